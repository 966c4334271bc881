// Declares the selected fish, as `picking.wgsl` found it for this picture.

// @include render/view.wgsl

struct Selection {
    // These fields are copied from the fish's position, motion and body. If the fish is not present
    // only the id is valid, and that is NO_FISH when nothing is selected.
    centre: vec3f,
    id: u32,
    velocity: vec3f,
    traits: u32,
    orientation: vec2u,
    length: f32,
    radius: f32,
    // `eye` and `camera_target` are the camera's position and target, which the CPU reads back.
    eye: vec3f,
    meals: u32,
    camera_target: vec3f,
    // Half the longest side of the fish's bounding box, in world units.
    size: f32,
    is_present: u32,
    // This is 1 if this picture carried out a pick.
    is_answer: u32,
    // The floats that the rule keeps for the fish.
    rule_state: array<vec4f, 4>,
}

var<uniform> selection: Selection;

// Returns the selected fish's position relative to the eye, at the time of the picture.
fn selected_position() -> vec3f {
    return drawn_at(selection.centre) - view.eye - view.lag * selection.velocity;
}
