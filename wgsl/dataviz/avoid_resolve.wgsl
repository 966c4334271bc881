// Grants each proposed manoeuvre whose course is clear. An avoiding fish also finds out here
// whether it blocks another's dive, which later sets its `must_reavoid` flag. Each fish writes only
// its own results, so there are no races.

// @include dataviz/course.wgsl
// @include spatial/search.wgsl

const SEARCH = SEARCH_HUNT;
// The fractions of the horizon that must be free of collisions once the fish is on a shell again,
// after a dive and after any other manoeuvre.
const CLEAR_AFTER_DIVE = 0.6;
const CLEAR_AFTER_OTHERS = 1.1;
// With less than this fraction of the horizon left before a collision, a dive needs to be clear for
// little more than its link.
const URGENT_FRACTION = 0.45;
// The most poses that are tested for one pair of fish.
const MAX_SAMPLES = 48.0;

var<private> own: Course;
var<private> proposed_course: Course;
var<private> proposal: Manoeuvre;
var<private> own_priority: u32;
var<private> own_centre: vec3f;
var<private> is_avoiding: bool;
// The distances from the origin between which another fish can conflict with this one.
var<private> radius_band: vec2f;
var<private> is_blocked: bool;
var<private> is_in_the_way: bool;

fn reset_visits() {
    is_blocked = false;
    is_in_the_way = false;
}

// Returns a fish's priority. Of two conflicting manoeuvres, the one with the higher priority goes
// ahead. Priorities are random in each step, so that no fish waits for ever.
fn priority_of(id: u32) -> u32 {
    return random_bits(STREAM_ESCAPE, id, census.step);
}

// Tests whether two fish touch while either is on a link. It uses conservative advancement: each
// step in time is the least in which the gap could close, subject to MAX_SAMPLES.
fn touch_on_links(a: Course, b: Course) -> bool {
    let end = max(a.arrival, b.arrival);
    let half_lengths = 0.5 * vec2f(a.length, b.length);
    let touching = orbit_params.thickness * (half_lengths.x + half_lengths.y);
    // The factor allows for the ends of a turning fish, which move faster than its centre.
    let closing = 1.6 * (a.link_speed + b.link_speed);
    for (var time = 0.0; time < end;) {
        let gap = spine_distance(pose_after(a, time), pose_after(b, time), half_lengths) - touching;
        if gap < orbit_params.margin {
            // Two fish that already overlap must be free to move apart.
            return time > 0.0 || gap > 0.0;
        }
        time += max(gap / closing, end / MAX_SAMPLES);
    }
    return false;
}

fn conflicts(course: Course, proposal: Manoeuvre, other: Course) -> bool {
    let after_dive = select(CLEAR_AFTER_DIVE, 0.1, proposal.time_left < URGENT_FRACTION);
    let fraction = select(CLEAR_AFTER_OTHERS, after_dive, proposal.kind == MANOEUVRE_DIVE);
    return time_on_shell(course, other, fraction * horizon_of(course, other)) < NEVER || touch_on_links(course, other);
}

fn visit(found: SearchHit) {
    let radius = length(own_centre + found.offset);
    if radius < radius_band.x || radius > radius_band.y {
        return;
    }
    let orbit = orbits[entity_of(found.id)];
    let theirs = Manoeuvre(manoeuvres[found.slot].kind, manoeuvres[found.slot].time_left, 0u, 0u);
    let is_pending = proposal.kind != MANOEUVRE_NONE && !is_blocked;
    // There are three tests: this fish's proposal against the other's current course, that proposal
    // against the other's if it has priority, and this fish's current course against the other's
    // dive. They run in a loop so that `conflicts` is compiled only once.
    let is_needed = vec3(
        is_pending && is_in_service(state_of(found.motion)),
        is_pending && theirs.kind != MANOEUVRE_NONE && priority_of(found.id) > own_priority,
        is_avoiding && theirs.kind == MANOEUVRE_DIVE && orbit.shell == own.shell + 1u,
    );
    for (var tests = dot(vec3u(is_needed), vec3u(1u, 2u, 4u)); tests != 0u; tests &= tests - 1u) {
        let test = firstTrailingBit(tests);
        let other = course_of(apply_manoeuvre(orbit, select(theirs.kind, MANOEUVRE_NONE, test == 0u), orbit.length));
        var course = proposed_course;
        var manoeuvre = proposal;
        if test == 2u {
            course = own;
            manoeuvre = theirs;
        }
        let conflict = conflicts(course, manoeuvre, other);
        is_blocked |= conflict && test < 2u;
        is_in_the_way |= conflict && test == 2u;
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn avoid_resolve(@builtin(global_invocation_id) invocation: vec3u) {
    let lane = lane_of(invocation);
    let slot = lane.slot;
    let position = position_at(slot);
    let orbit = orbits[entity_of(position.id)];
    proposal = manoeuvres[slot];
    own = course_of(orbit);
    proposed_course = course_of(apply_manoeuvre(orbit, proposal.kind, orbit.length));
    own_priority = priority_of(position.id);
    own_centre = position.centre;
    is_avoiding = state_of(motion_at(slot)) == AVOIDING;
    let lowest = max(min(orbit.shell, proposed_course.shell), 1u) - 1u;
    radius_band = vec2f(radius_of(lowest), radius_of(max(orbit.shell, proposed_course.shell) + 1u)) + vec2f(-1.0, 1.0) * orbit_params.margin;

    reset_visits();
    let searches = lane.has_fish && (proposal.kind != MANOEUVRE_NONE || is_avoiding);
    search(slot, position, vec2f(select(0.0, world.range, searches)));
    if lane.has_fish {
        manoeuvres[slot].is_granted = u32(!is_blocked);
        manoeuvres[slot].is_in_the_way = u32(is_in_the_way);
    }
}
