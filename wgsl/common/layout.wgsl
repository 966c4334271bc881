// A fish is one element of each of three arrays, split by who reads them. At 16 bytes an element,
// one 128 MiB binding holds eight million. A fish's slot changes every step; its id never does.

struct Position {
    centre: vec3f,
    id: u32,
}

struct Motion {
    velocity: vec3f,
    // Bits 0-7: species. 8-11: state. 12-15: its phase. 16-31: tail phase, in 65,536ths of a beat,
    // so it never loses precision.
    traits: u32,
}

struct Body {
    // A quaternion in four 16-bit fractions. It turns +Z to the nose and +Y to the back.
    orientation: vec2u,
    length: f32,
    radius: f32,
}

// What the GPU alone knows. Kernels read it as a uniform, and are dispatched from `groups`.
struct Census {
    groups: vec3u,
    fish: u32,
    step: u32,
    // The largest level that any fish has now, or 0.
    bottom_level: u32,
    // Totals since the start. `fish` is always `born` - `eaten`.
    born: u32,
    eaten: u32,
    refused: u32,
    // The most fish that one search found past the neighbour budget in any step.
    most_over_budget: u32,
    // Totals of the last step. The search's two are kept only under COUNT_CANDIDATES.
    predicted: u32,
    candidates: u32,
    neighbours: u32,
}
