// Runs the scene's rule over each fish's neighbours, and writes the velocity that the fish wants.
// If NEAREST is not 0, the rule sees only that many of the nearest neighbours.

// @include sim/rule.wgsl
// @include spatial/search.wgsl
// @include sim/steering.wgsl

const SEARCH = SEARCH_FLOCK;

struct NearestEntry {
    distance_squared: f32,
    id: u32,
    slot: u32,
}

var<uniform> all_weights: array<Weights, MAX_SPECIES>;

var<private> own_slot: u32;
var<private> own_fish: Fish;
var<private> own_sums: Sums;
// The cosine of half the view angle, times the speed. A fish at rest sees in every direction.
var<private> own_view_limit: f32;
// The nearest neighbours so far, in no order. A nearer fish replaces the one at `farthest_index`.
var<private> nearest_entries: array<NearestEntry, max(NEAREST, 1u)>;
var<private> nearest_count: u32;
var<private> farthest_index: u32;

fn accumulate_neighbour(found: SearchHit) {
    let species = species_of(found.motion);
    let visible = !VIEW_LIMITED
        || dot(own_fish.velocity, found.offset) >= own_view_limit * sqrt(found.distance_squared);
    let other = Neighbour(
        found.id,
        species,
        all_species[species].level,
        found.offset,
        found.distance_squared,
        found.motion.velocity,
        visible,
        found.weight,
        state_at(found.slot),
    );
    var sums = own_sums;
    add_neighbour(&sums, own_fish, other);
    own_sums = sums;
}

// Ties are broken by id, so that the result does not depend on the order of the visits.
fn is_nearer(a: NearestEntry, b: NearestEntry) -> bool {
    return a.distance_squared < b.distance_squared || (a.distance_squared == b.distance_squared && a.id < b.id);
}

fn keep_if_nearest(entry: NearestEntry) {
    if nearest_count < NEAREST {
        nearest_entries[nearest_count] = entry;
        nearest_count++;
    } else if is_nearer(entry, nearest_entries[farthest_index]) {
        nearest_entries[farthest_index] = entry;
    } else {
        return;
    }
    for (var index = 0u; index < nearest_count; index++) {
        farthest_index = select(farthest_index, index, is_nearer(nearest_entries[farthest_index], nearest_entries[index]));
    }
}

fn visit(found: SearchHit) {
    add_to_shortlist(own_slot, own_fish, found);
    if found.distance_squared == 0.0 || is_pellet(species_of(found.motion)) {
        return;
    }
    if NEAREST == 0u {
        accumulate_neighbour(found);
    } else {
        keep_if_nearest(NearestEntry(found.distance_squared, found.id, found.slot));
    }
}

fn reset_visits() {
    own_sums = Sums();
    next_state = own_fish.state;
    nearest_count = 0u;
    farthest_index = 0u;
}

// Sets `own_fish`, and accumulates its neighbours into `own_sums`. Returns whether the search was
// within the budget.
fn accumulate_neighbours(slot: u32, searches: bool) -> bool {
    own_slot = slot;
    let position = position_at(slot);
    let motion = motion_at(slot);
    let species = species_of(motion);
    own_fish = Fish(
        position.id,
        species,
        all_species[species].level,
        position.centre,
        motion.velocity,
        unit(motion.velocity),
        all_species[species].swimming.speed,
        body_at(slot).radius,
        all_weights[species],
        state_at(slot),
    );
    own_view_limit = all_species[species].view_cosine * length(motion.velocity);

    reset_visits();
    let is_within_budget = search(slot, position, vec2f(select(0.0, world.range, searches && !is_pellet(species))));
    for (var index = 0u; NEAREST > 0u && index < nearest_count; index++) {
        let other = nearest_entries[index].slot;
        accumulate_neighbour(hit_of(position.centre, other, position_at(other), motion_at(other), 1.0));
    }
    return is_within_budget;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn flock(@builtin(global_invocation_id) invocation: vec3u) {
    let lane = lane_of(invocation);
    let is_within_budget = accumulate_neighbours(lane.slot, lane.has_fish);
    if lane.has_fish {
        motions[lane.slot].velocity = steer(own_sums, own_fish);
        store_state(lane.slot, next_state);
        finish_shortlist(lane.slot, own_fish, is_within_budget);
    }
}
