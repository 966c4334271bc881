// What a flocking rule sees, built in or a user's. `docs/rules.md` promises all of this. A rule supplies:
//
//   struct Sums                      what it gathers; starts as zeros
//   fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour)
//   fn steer(sums: Sums, fish: Fish) -> vec3f       the velocity that the fish wants next
//
// Each `// @weight NAME = DEFAULT` line in it makes a scene key and a field of `Weights`, and each
// `// @state NAME = AT_BIRTH` line a field of `State`.

// @include sim/world.wgsl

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
    state: State,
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
    state: State,
}

// The fish's state at the next step. It starts as `fish.state`.
var<private> next_state: State;

// Each `draw` is independent of the others, and new for each fish and step.
fn drawn_bits(fish: Fish, draw: u32) -> u32 {
    return hash(random_bits(STREAM_RULE, fish.id, census.step), draw);
}

// Uniform in [0, 1).
fn random(fish: Fish, draw: u32) -> f32 {
    return to_fraction(drawn_bits(fish, draw));
}

// A unit vector, which is level in 2D.
fn random_direction(fish: Fish, draw: u32) -> vec3f {
    return to_direction(drawn_bits(fish, draw), FLAT);
}

// A standard normal number on each of the world's axes, by the Box-Muller transform.
fn random_normal(fish: Fish, draw: u32) -> vec3f {
    let bits = drawn_bits(fish, draw);
    let uniforms = to_fractions(bits);
    let radii = sqrt(max(-2.0 * log(1.0 - uniforms.xy), vec2f()));
    let level = radii.x * round_circle(uniforms.z);
    let height = radii.y * round_circle(to_fraction(hash(bits, 3u))).x;
    return vec3f(level.x, select(height, 0.0, FLAT), level.y);
}
