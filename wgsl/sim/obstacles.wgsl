// Obstacles as fish meet them.

// @include common/shapes.wgsl
// @include sim/world.wgsl

fn surface_of(obstacle: Obstacle, point: vec3f) -> Nearest {
    return nearest_surface(obstacle, shortest(point - obstacle.centre));
}

// The direction along a surface that is nearest to `heading`. Met squarely, it goes sideways.
fn along_surface(heading: vec3f, normal: vec3f) -> vec3f {
    let along = heading - dot(heading, normal) * normal;
    return select(sideways(normal), unit(along), dot(along, along) > 1e-8);
}
