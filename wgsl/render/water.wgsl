// What lies behind everything else: the surface, the floor, a tank's walls and the shafts of light.
// It is one triangle at infinite distance, and each pixel follows its own ray.

// @include common/shapes.wgsl
// @include render/medium.wgsl
// @include render/shade_volume.wgsl

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

@vertex
fn place_backdrop(@builtin(vertex_index) corner: u32) -> Backdrop {
    let at = vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0;
    return Backdrop(vec4f(at, 0.0, 1.0), view.forward + at.x * view.right + at.y * view.up);
}

const SAND = vec3f(0.27, 0.235, 0.17);

// The width of a pixel on a level plane.
fn footprint(ray: vec3f, distance: f32) -> f32 {
    return distance / (view.pixel_scale * sqrt(max(abs(ray.y), 1e-4)));
}

// From below, a wave that faces the eye lets the sky through, and the rest mirror the deep.
fn surface(ray: vec3f, distance: f32) -> vec3f {
    let tiles = (view.eye.xz + distance * ray.xz) / water.grain;
    let sharp = 1.0 - smoothstep(0.01, 0.09, footprint(ray, distance) / water.grain);
    let slope = 0.2 * ripple_at(0.36 * tiles).yz + 0.15 * sharp * ripple_at(1.3 * tiles.yx).zy;
    let normal = normalize(vec3f(slope.x, 1.0, slope.y));
    let window = smoothstep(0.42, 0.78, dot(ray, normal));
    let glare = pow(saturate(dot(normalize(ray + vec3f(slope.x, 0.0, slope.y)), TO_SUN)), 28.0);
    let mirrored = water_light(vec3f(ray.x, dot(ray, normal) - 0.1, ray.z));
    return mirrored + window * vec3f(0.9, 1.25, 1.3) + glare * vec3f(7.0, 6.5, 5.0);
}

// The share of the light that obstacles leave to the floor round them.
fn clearance(point: vec3f) -> f32 {
    var left = 1.0;
    for (var index = 0u; index < OBSTACLES; index++) {
        let obstacle = obstacles[index];
        let size = max(obstacle.radius + min(obstacle.half_size.x, obstacle.half_size.z), 1e-9);
        let gap = nearest_surface(obstacle, point + 0.3 * size * TO_SUN - obstacle.centre).distance;
        left *= 0.15 + 0.85 * smoothstep(-0.25, 0.5, gap / size);
    }
    return left;
}

fn sand(ray: vec3f, distance: f32) -> vec3f {
    let point = view.eye + distance * ray;
    let tiles = point.xz / water.grain;
    let width = footprint(ray, distance);
    let sharp = 1.0 - smoothstep(0.003, 0.022, width / water.grain);
    let patches = ripple_at(0.13 * tiles).w;
    let ridges = wave(dot(tiles, vec2f(7.0, 15.0)) + 14.0 * patches + 1.2 * ripple_at(0.6 * tiles).w);
    let albedo = SAND * (0.45 + 1.1 * patches) * (1.0 + 0.5 * sharp * (ripple_at(5.0 * tiles).w - 0.5));
    let light = light_at(point) * clearance(point);
    let sun = SUN * (0.62 + 0.11 * sharp * ridges) * caustics(point, width) * light.x;
    return albedo * (sun + 0.5 * skylight(UP) * light.y) * fading(point.y);
}

// Sunlight that the surface has gathered into sheets. Each of those is taken to stand on a cylinder
// round the eye whose axis points at the sun, so it costs one sample, and nearer ones pass faster.
fn shafts(ray: vec3f, nearest: f32, farthest: f32) -> vec3f {
    let outwards = max(length(cross(ray, TO_SUN)), 1e-3);
    var sum = 0.0;
    for (var sheet = 0u; sheet < SHAFTS; sheet++) {
        let share = (f32(sheet) + 0.5) / f32(SHAFTS);
        let radius = select(water.depth * (0.35 + share), length(view.eye) + water.half_size.x * (share - 0.3), TANK);
        let distance = radius / outwards;
        let point = view.eye + distance * ray;
        let below = (surface_height() - point.y) / water.depth;
        let ends = saturate(4.0 * vec2f(distance - nearest, farthest - distance) / water.depth);
        let gathered = ripple_at(0.3 * under_sun(point) + share).y;
        sum += (square(saturate(0.45 + 0.4 * gathered)) - 0.2) * exp(-3.0 * max(below, 0.0)) * ends.x * ends.y;
    }
    return vec3f(0.16, 0.62, 0.75) * sum * inverseSqrt(f32(SHAFTS));
}

fn open_water(ray: vec3f) -> vec3f {
    let above_floor = view.eye.y + water.half_size.y;
    var distance = 1e3 / water.murk;
    var light = vec3f();
    if ray.y > 0.0 {
        distance = min((surface_height() - view.eye.y) / ray.y, distance);
        light = surface(ray, distance);
    } else if SEA && above_floor > 0.0 {
        distance = min(above_floor / max(-ray.y, 1e-9), distance);
        light = sand(ray, distance);
    }
    return through_water(light, ray, distance) + shafts(ray, 0.0, distance);
}

// A dim room, and the far side of the box.
fn tank(ray: vec3f) -> vec3f {
    let room = vec3f(0.008, 0.013, 0.022) * (1.0 + 3.0 * pow(saturate(dot(ray, -unit(view.eye))), 12.0));
    let span = through_box(ray);
    if span.y <= span.x {
        return room;
    }
    let exit = (view.eye + span.y * ray) / water.half_size;
    var light: vec3f;
    if abs(exit.y) < max(abs(exit.x), abs(exit.z)) {
        let side = select(1.0, 0.8, abs(exit.x) > abs(exit.z));
        let streaks = 1.0 + 0.14 * ripple_at(under_sun(exit * water.half_size)).y * (0.5 + 0.5 * exit.y);
        light = side * streaks * mix(vec3f(0.004, 0.05, 0.1), vec3f(0.04, 0.3, 0.4), square(0.5 + 0.5 * exit.y));
    } else if ray.y > 0.0 {
        light = 0.7 * surface(ray, span.y);
    } else {
        light = sand(ray, span.y);
    }
    light = through_water(light, ray, span.y) + 0.4 * shafts(ray, span.x, span.y);
    // Seen from above, the surface glints.
    let entry = view.eye + span.x * ray;
    let glints = smoothstep(0.1, 1.4, ripple_at(0.6 * entry.xz / water.grain).z);
    return light + select(0.0, 0.03 + 0.16 * glints, span.x > 0.0 && entry.y > 0.9999 * water.half_size.y) * vec3f(0.6, 0.9, 1.0);
}

@fragment
fn shade_water(backdrop: Backdrop) -> @location(0) vec4f {
    let ray = normalize(backdrop.ray);
    var light = PLAIN_WATER;
    if TANK {
        light = tank(ray);
    } else if !PLAIN {
        light = open_water(ray);
    }
    return vec4f(tone_map(max(light, vec3f())), 1.0);
}
