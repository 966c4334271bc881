// Steers each fish away from the collisions that it predicts. Either `predict_time.wgsl` or
// `predict_view.wgsl` supplies these functions:
//
//   fn prepare_prediction() -> f32
//       Prepares for `own`, and returns the distance to add to the search radius.
//   fn may_collide(other: OtherFish) -> bool
//       Makes a cheap first test, which reads no more of the other fish.
//   fn avoid_fish(other: OtherFish) -> Avoidance
//       Returns the response to one fish.
//   fn avoid_obstacles_ahead() -> Avoidance
//       Returns the response to all the obstacles.
//   fn far_corner(signs: vec2f) -> vec3f
//       Returns the offset to a far corner of the view, for drawing, or zero if there is no view.

// @include spatial/search.wgsl
// @include sim/diagnostics.wgsl
// @include sim/shortlist.wgsl
// @include sim/steering.wgsl

const SEARCH = SEARCH_PREDICT;

struct Observer {
    id: u32,
    species: u32,
    position: vec3f,
    velocity: vec3f,
    hit_offset: vec3f,
    radius: f32,
    params: PredictParams,
}

struct OtherFish {
    found: SearchHit,
    species: u32,
    motion: Motion,
}

struct Avoidance {
    // The acceleration, before it is multiplied by the species' `strength`.
    acceleration: vec3f,
    // The amount to add to the count of predicted collisions.
    collisions: f32,
}

var<private> own: Observer;
var<private> avoidance: Avoidance;

fn reset_visits() {
    avoidance = Avoidance();
}

fn add_avoidance(response: Avoidance, weight: f32) {
    avoidance.acceleration += weight * response.acceleration;
    avoidance.collisions += weight * response.collisions;
}

fn visit(found: SearchHit) {
    let species = species_of(found.motion);
    let other = OtherFish(found, species, found.motion);
    // A fish does not avoid pellets or its own prey.
    if may_collide(other) && !is_pellet(species) && !hunts(own.species, species) {
        add_avoidance(avoid_fish(other), found.weight);
    }
}

// Sets `own`, and accumulates its responses to fish and obstacles into `avoidance`. It searches the
// layers that `searches` marks.
fn predict_collisions(slot: u32, motion: Motion, searches: vec2<bool>) {
    let position = position_at(slot);
    let body = body_at(slot);
    let species = species_of(motion);
    let params = all_species[species].predict;
    let offset = hit_offset(motion, body);
    own = Observer(position.id, species, position.centre, motion.velocity, offset, body.radius, params);

    let reach = all_species[own.species].predict_reach + prepare_prediction();
    search(slot, position, select(vec2f(), reach, searches & vec2(params.strength > 0.0)));
    if params.strength > 0.0 {
        add_avoidance(avoid_obstacles_ahead(), 1.0);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn predict(@builtin(global_invocation_id) invocation: vec3u) {
    let lane = lane_of(invocation);
    let slot = lane.slot;
    let motion = motion_at(slot);
    let listed = select(INCOMPLETE, shortlists[select(0u, slot, SHORTLISTS)].count, SHORTLISTS);
    let has_list = listed < INCOMPLETE;
    predict_collisions(slot, motion, vec2(lane.has_fish && !has_list, lane.has_fish));
    if !lane.has_fish {
        return;
    }
    for (var index = 0u; has_list && own.params.strength > 0.0 && index < listed; index++) {
        let other = shortlists[slot].slots[index];
        visit(hit_of(own.position, other, position_at(other), motion_at(other), 1.0));
    }
    accelerate(slot, motion, own.params.strength * avoidance.acceleration);
    if avoidance.collisions > 0.0 {
        atomicAdd(&counters.predicted, u32(avoidance.collisions));
    }
    check_loops(slot);
}
