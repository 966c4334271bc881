// Reads the subjects, the fish that overlays are drawn for, as `sample.wgsl` listed them.

// @include common/dispatch.wgsl
// @include overlays/output.wgsl

// Each component is a slot in the sorted arrays, or NO_FISH. The first is the selected fish's. This
// is a uniform because a rule that keeps state leaves `neighbours.wgsl` no storage binding to
// spare.
var<uniform> subjects: array<vec4u, (SUBJECTS + 3u) / 4u>;

fn slot_of_subject(subject: u32) -> u32 {
    let index = min(subject, SUBJECTS - 1u);
    return select(NO_FISH, subjects[index / 4u][index % 4u], subject < SUBJECTS);
}

// Returns a sorted fish's position relative to the eye, at the time of the picture.
fn position_from_eye(slot: u32) -> vec3f {
    return drawn_at(position_at(slot).centre) - view.eye - view.lag * motion_at(slot).velocity;
}

// Returns the colour of a stroke that carries no warning. In 3D it is fainter far away and among
// many, so that a crowd keeps its depth and the red strokes stand out.
fn muted(colour: vec3f, opacity: f32, from_eye: vec3f) -> vec4f {
    let sparseness = clamp(sqrt(100.0 / f32(min(census.fish, SUBJECTS))), 0.4, 1.0);
    let nearness = clamp(pow(0.9 * view.distance / max(length(from_eye), 1e-9), 4.0), 0.3, 1.0);
    return vec4f(colour, opacity * select(sparseness * nearness, 1.0, FLAT));
}
