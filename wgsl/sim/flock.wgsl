// Runs the scene's rule over each fish's neighbours. A rule, in `wgsl/rules/`, supplies:
//
//   struct Sums                      what it gathers; starts as zeros
//   fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour)
//   fn steer(sums: Sums, fish: Fish) -> vec3f       the velocity that the fish wants next
//
// Each `// @weight NAME = DEFAULT` line in it makes a scene key and a field of `Weights`.

// @include sim/search.wgsl
// @include sim/steering.wgsl

const SEARCH = SEARCH_FLOCK;

struct Fish {
    id: u32,
    species: u32,
    // In the food chain, or 0.
    level: u32,
    position: vec3f,
    velocity: vec3f,
    heading: vec3f,
    // The species' usual speed.
    speed: f32,
    // Of the hit sphere.
    radius: f32,
    weights: Weights,
}

struct Neighbour {
    id: u32,
    species: u32,
    level: u32,
    // Other minus self, the short way round. Never zero.
    offset: vec3f,
    distance_squared: f32,
    velocity: vec3f,
    // Within the species' view angle.
    visible: bool,
    // How many fish this one stands for. Multiply each contribution by it.
    weight: f32,
}

@group(0) @binding(8) var<uniform> all_weights: array<Weights, MAX_SPECIES>;

var<private> flocker: Fish;
var<private> flocker_sums: Sums;
var<private> flocker_view_cosine: f32;

fn visit(found: Found) {
    let motion = motion_at(found.slot);
    let species = species_of(motion);
    if found.distance_squared == 0.0 || is_pellet(species) {
        return;
    }
    let visible = !VIEW_LIMITED
        || dot(flocker.heading, found.offset) >= flocker_view_cosine * sqrt(found.distance_squared);
    let other = Neighbour(
        found.id,
        species,
        all_species[species].level,
        found.offset,
        found.distance_squared,
        motion.velocity,
        visible,
        found.weight,
    );
    var sums = flocker_sums;
    add_neighbour(&sums, flocker, other);
    flocker_sums = sums;
}

fn forget_visits() {
    flocker_sums = Sums();
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn flock(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let position = position_at(slot);
    let motion = motion_at(slot);
    let species = species_of(motion);
    let heading = unit(motion.velocity);
    flocker = Fish(
        position.id,
        species,
        all_species[species].level,
        position.centre,
        motion.velocity,
        heading,
        all_species[species].speed,
        sorted_bodies[slot].radius,
        all_weights[species],
    );
    // A fish at rest faces nowhere, and sees all round.
    flocker_view_cosine = select(all_species[species].view_cosine, -2.0, all(heading == vec3f()));

    search(slot, position, vec2f(select(world.range, 0.0, is_pellet(species))));
    motions[slot].velocity = steer(flocker_sums, flocker);
}
