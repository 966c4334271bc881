// Proposes a manoeuvre for each orbiting fish. A fish predicts collisions on its shell, and
// proposes a dive if it is the one to give way. `avoid_resolve.wgsl` then grants or refuses each
// proposal.

// @include dataviz/course.wgsl
// @include spatial/search.wgsl
// @include sim/steering.wgsl

const SEARCH = SEARCH_PREDICT;
// The faster fish of a pair normally gives way. If less than this fraction of the horizon is left,
// it is taken to be blocked, and the slower fish tries to dive too.
const LATE_FRACTION = 0.7;

var<private> own: Course;
var<private> own_id: u32;
var<private> own_centre: vec3f;
// The radii of the shells on either side. A fish outside them cannot be heading for this shell.
var<private> radius_band: vec2f;
// The time to the earliest predicted collision, as a fraction of the horizon, or NEVER.
var<private> time_left: f32;
var<private> gives_way: bool;

fn reset_visits() {
    time_left = NEVER;
    gives_way = false;
}

fn visit(found: SearchHit) {
    let radius = length(own_centre + found.offset);
    if radius < radius_band.x || radius > radius_band.y {
        return;
    }
    let state = state_of(found.motion);
    let orbit = orbits[entity_of(found.id)];
    if !is_in_service(state) || orbit.next_shell != own.shell {
        return;
    }
    let other = course_of(orbit);
    let horizon = horizon_of(own, other);
    let fraction = (other.arrival + time_on_shell(own, other, horizon)) / horizon;
    if fraction <= 1.0 {
        let is_faster = own.speed > other.speed || (own.speed == other.speed && own_id < found.id);
        gives_way |= is_faster || fraction < LATE_FRACTION || state == RESIZING;
        time_left = min(time_left, fraction);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn avoid_propose(@builtin(global_invocation_id) invocation: vec3u) {
    let lane = lane_of(invocation);
    let slot = lane.slot;
    let position = position_at(slot);
    let motion = motion_at(slot);
    let orbit = orbits[entity_of(position.id)];
    let searches = is_in_service(state_of(motion)) && is_on_shell(orbit) && orbit.shell > 0u;
    own = course_of(orbit);
    own_id = position.id;
    own_centre = position.centre;
    radius_band = vec2f(radius_of(max(orbit.shell, 1u) - 1u), radius_of(orbit.shell + 1u));

    reset_visits();
    search(slot, position, vec2f(select(0.0, world.range, searches && lane.has_fish)));
    if !lane.has_fish {
        return;
    }

    var kind = routine_manoeuvre(orbit, motion);
    // A fish below its home shell that must give way proposes a climb and a dive on alternate
    // steps.
    let tries_climbing = kind == MANOEUVRE_CLIMB && census.step % 2u == 0u;
    if searches && (gives_way || orbit.must_reavoid != 0u) && !tries_climbing {
        kind = MANOEUVRE_DIVE;
    }
    manoeuvres[slot] = Manoeuvre(kind, time_left, 0u, 0u);
    accelerate(slot, motion, vec3f());
    if time_left <= 1.0 {
        atomicAdd(&counters.predicted, 1u);
    }
}
