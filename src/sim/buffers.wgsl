// The layout of the fish on the GPU. A fish is one element of each of three arrays, which are split
// by the passes that read them. At 16 bytes an element, one 128 MiB binding holds eight million. A
// fish's slot, its index in the arrays, changes every step, but its id never does.

struct Position {
    centre: vec3f,
    id: u32,
}

struct Motion {
    velocity: vec3f,
    // Bits 0-7 hold the species, 8-11 the state, and 12-15 the phase of that state. Bits 16-31 hold
    // the tail phase in 65,536ths of a beat, so that it never loses precision.
    traits: u32,
}

struct Body {
    // A quaternion in four 16-bit signed fractions. It turns +Z to the nose and +Y to the back.
    orientation: vec2u,
    length: f32,
    // The radius of the hit sphere, in world units like the length.
    radius: f32,
}

// The counts that the GPU maintains. Kernels read them as a uniform.
struct Census {
    // The workgroup counts of an indirect dispatch with one invocation for each fish.
    groups: vec3u,
    // The number of living fish, which fill the slots from 0.
    fish: u32,
    step: u32,
    // The largest food-chain level of any living fish, or 0 if none is in the food chain.
    bottom_level: u32,
    // These three are totals since the start. `fish` always equals `born` - `eaten`, and `refused`
    // counts the fish that were not spawned for lack of room.
    born: u32,
    eaten: u32,
    refused: u32,
    // The largest number of fish that exceeded the neighbour budget in one search of any step.
    most_over_budget: u32,
    // These three are totals for the last step: predicted collisions, candidates read and
    // neighbours found. The last two are counted only when COUNT_CANDIDATES is set.
    predicted: u32,
    candidates: u32,
    neighbours: u32,
}
