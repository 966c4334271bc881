// The frame of a rule. It is joined with `by-bits.wgsl` or `by-value.wgsl`, and with a file that
// defines `exercise`. Every bit that this passes to `keep` reaches the fish's state and velocity.
//
// @weight edges = 0.15   // the share of the inputs that are zero, tiny, huge, infinite or NaN
// @state low = 0.0
// @state high = 0.0

struct Sums {
    pull: vec3f,
}

const EDGES = array(
    0x00000000u, 0x00000001u, 0x00400000u, 0x007fffffu, 0x00800000u, 0x00800001u, 0x1f800000u, 0x33800000u,
    0x3f000000u, 0x3f800000u, 0x40200000u, 0x4f000000u, 0x5f800000u, 0x7f7fffffu, 0x7f800000u, 0x7fc00000u,
);

var<private> digest: u32;
// Results are hashed in one loop, which keeps the rule quick to compile.
var<private> results: array<f32, 128>;
var<private> result_count: u32;

fn keep_bits(bits: u32) {
    digest = (digest ^ bits) * 0x9e3779b1u;
    digest ^= digest >> 15u;
}

fn keep(x: f32) {
    results[result_count] = x;
    result_count++;
}

fn keep2(v: vec2f) {
    keep(v.x);
    keep(v.y);
}

fn keep3(v: vec3f) {
    keep2(v.xy);
    keep(v.z);
}

fn keep4(v: vec4f) {
    keep2(v.xy);
    keep2(v.zw);
}

fn keep_words(v: vec4u) {
    keep_bits(v.x);
    keep_bits(v.y);
    keep_bits(v.z);
    keep_bits(v.w);
}

// Returns a number of either sign, which is between 1/64 and 16 in size unless it is an edge.
fn input(fish: Fish, draw: u32) -> f32 {
    let bits = u32(random(fish, 3u * draw) * 16777216.0);
    let choice = u32(random(fish, 3u * draw + 1u) * 160.0);
    let usual = ((121u + choice % 10u) << 23u) | (bits >> 1u);
    let is_edge = random(fish, 3u * draw + 2u) < fish.weights.edges;
    return float_of(fish, (bits << 31u) | select(usual, EDGES[choice / 10u], is_edge));
}

fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {
    (*sums).pull += other.weight * other.velocity;
}

fn steer(sums: Sums, fish: Fish) -> vec3f {
    var inputs: array<vec4f, 3>;
    for (var draw = 0u; draw < 12u; draw++) {
        inputs[draw / 4u][draw % 4u] = input(fish, draw);
    }
    digest = (u32(fish.state.high) << 16u) | u32(fish.state.low);
    let words = (vec4u(u32(16777216.0 * random(fish, 36u))) + vec4u(0u, 1u, 2u, 3u)) * 0x9e3779b1u;
    exercise(inputs[0], inputs[1], inputs[2], words);
    for (var index = 0u; index < result_count; index++) {
        keep_bits(bits_of(results[index]));
    }
    next_state.low = f32(digest & 0xffffu);
    next_state.high = f32(digest >> 16u);
    let turn = vec3f(vec3u(digest, digest >> 11u, digest >> 22u) & vec3u(1023u)) / 512.0 - 1.0;
    return fish.speed * unit(fish.heading + unit(sums.pull) + turn);
}
