// The scene's parameters, as every pass of the simulation sees them.

// @include common/dispatch.wgsl
// @include common/maths.wgsl
// @include common/random.wgsl

struct World {
    // In 2D the world has no height: Y is zero in both of these.
    size: vec3f,
    dt: f32,
    inverse_size: vec3f,
    range: f32,
    seed: u32,
    // The most candidates that a search reads, and how many it samples when there are more.
    budget: u32,
    sample: u32,
    // Steps between the random directions that wander blends.
    wander_steps: u32,
}

struct Species {
    min_speed: f32,
    max_speed: f32,
    // Cosine and sine of the most that a heading turns in one step.
    turn: vec2f,
    // Cosine of half the view angle.
    view_cosine: f32,
    wander: f32,
    // The share of the way that a body swings towards its heading in one step.
    agility: f32,
    speed: f32,
}

@group(0) @binding(1) var<uniform> world: World;
@group(0) @binding(2) var<uniform> all_species: array<Species, MAX_SPECIES>;

// Each use of randomness hashes its own stream, so that no two are correlated.
const STREAM_SAMPLE = 16u;
const STREAM_WANDER = 17u;

fn random_bits(stream: u32, id: u32, counter: u32) -> u32 {
    return hash(hash(hash(world.seed, stream), id), counter);
}

// The short way round, in a wrapped world.
fn shortest(offset: vec3f) -> vec3f {
    if WRAPPED {
        return offset - world.size * round(offset * world.inverse_size);
    }
    return offset;
}
