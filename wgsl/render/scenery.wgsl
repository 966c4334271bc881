// The obstacles, traced through the same distances that the fish feel.

// @include common/random.wgsl
// @include common/shapes.wgsl
// @include render/backdrop.wgsl

const ROCK = vec3f(0.11, 0.12, 0.09);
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

// Smooth noise from 0 to 1, with one bump a unit.
fn noise(point: vec3f) -> f32 {
    let blend = smoothstep(vec3f(), vec3f(1.0), fract(point));
    var sum = 0.0;
    for (var corner = 0u; corner < 8u; corner++) {
        let step = (vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u);
        let cell = vec3u(vec3i(floor(point))) + step;
        let share = mix(1.0 - blend, blend, vec3f(step));
        sum += share.x * share.y * share.z * to_fraction(hash(hash(cell.x, cell.y), cell.z));
    }
    return sum;
}

// Patches of weed, the largest about a GRAIN across.
fn mottling(point: vec3f) -> f32 {
    let scaled = point / GRAIN;
    return 2.0 * square(0.6 * noise(scaled) + 0.4 * noise(2.7 * scaled) + 0.25 * noise(7.1 * scaled));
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
    let light = ROCK * mottling(view.eye + ray * hit.distance) * daylight(hit.normal);
    return Rock(min(clip.z / clip.w, 1.0), tone_map(through_water(light, ray, hit.distance)));
}
