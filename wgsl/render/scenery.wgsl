// The obstacles, traced through the same distances that the fish feel.

// @include common/shapes.wgsl
// @include render/backdrop.wgsl

const ROCK = vec3f(0.2, 0.19, 0.15);
const FAR = 1e30;

struct Rock {
    @builtin(frag_depth) depth: f32,
    @location(0) colour: vec4f,
}

// The distance along a unit ray to an obstacle, and the normal there. Once a ray draws away from a
// convex shape, it has missed.
fn trace(shape: Obstacle, ray: vec3f) -> Nearest {
    // In 2D it has no top, so it is drawn as flat as it can be.
    var obstacle = shape;
    obstacle.half_size.y = select(shape.half_size.y, 0.0, FLAT);
    var travelled = 0.0;
    for (var tries = 0u; tries < 16u; tries++) {
        let surface = nearest_surface(obstacle, view.eye - obstacle.centre + travelled * ray);
        let closing = -dot(surface.normal, ray);
        if closing <= 0.0 || (tries == 0u && surface.distance <= 0.0) {
            break;
        }
        if surface.distance < 0.25 * travelled / view.pixel_scale {
            return Nearest(surface.normal, travelled);
        }
        // The whole shape lies behind its tangent plane, so the ray can go that far.
        travelled += surface.distance / max(closing, 1e-3);
    }
    return Nearest(UP, FAR);
}

@fragment
fn shade_scenery(backdrop: Backdrop) -> Rock {
    let ray = normalize(backdrop.ray);
    var hit = Nearest(UP, FAR);
    for (var index = 0u; index < OBSTACLES; index++) {
        let next = trace(obstacles[index], ray);
        if next.distance < hit.distance {
            hit = next;
        }
    }
    if hit.distance == FAR {
        discard;
    }
    let clip = view.to_clip * vec4f(ray * hit.distance, 1.0);
    return Rock(min(clip.z / clip.w, 1.0), tone_map(through_water(ROCK * daylight(hit.normal), ray, hit.distance)));
}
