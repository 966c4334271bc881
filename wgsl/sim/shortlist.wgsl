// The short list that `flock` passes on to `predict`, which spares it a search of its own. A fish's
// list has the neighbours in the first layer that it is on course to hit, which are few even in a
// dense school. A fish whose list is incomplete searches as if it had none.

// @include sim/world.wgsl

struct Shortlist {
    // A count above SHORTLIST_SLOTS marks the list as incomplete.
    count: u32,
    slots: array<u32, SHORTLIST_SLOTS>,
}

// By sorted slot. In a scene that passes no lists, it is one element long.
var<storage, read_write> shortlists: array<Shortlist>;

const INCOMPLETE = SHORTLIST_SLOTS + 1u;
// `predict_time.wgsl` enlarges hit spheres by this factor.
const SAFETY_MARGIN = 1.15;

// Tests whether two fish will pass within `widest_miss` of each other. `offset` leads to the other
// fish, and `closing` is this one's velocity relative to it.
fn is_on_course(offset: vec3f, closing: vec3f, widest_miss: f32) -> bool {
    let approach = dot(offset, closing);
    // This is Pythagoras' theorem at the closest approach. The factor covers its cancellation.
    let slack = 0.99999 * dot(offset, offset) - square(widest_miss);
    return (ANY_OFFSETS | (approach > 0.0)) & (slack * dot(closing, closing) <= square(approach));
}
