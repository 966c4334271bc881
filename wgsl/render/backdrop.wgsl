// One triangle over the whole picture, at infinite distance, that gives each pixel its ray.

// @include render/view.wgsl

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn place_backdrop(@builtin(vertex_index) corner: u32) -> Backdrop {
    let at = vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0;
    return Backdrop(vec4f(at, 0.0, 1.0), view.forward + at.x * view.right + at.y * view.up);
}
