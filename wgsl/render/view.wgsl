// The camera and the water, as every drawing pass sees them.

// @include common/maths.wgsl

struct View {
    // From offsets to the eye, so that a scene far from the origin loses no digits.
    to_clip: mat4x4f,
    eye: vec3f,
    // Seconds by which the picture trails the last step.
    lag: f32,
    // `right` and `up` reach the picture's edges from one unit along `forward`.
    right: vec3f,
    // Pixels that a unit covers at a distance of one.
    pixel_scale: f32,
    up: vec3f,
    // The share of light that the water scatters over a unit of distance.
    murk: f32,
    forward: vec3f,
    // The slow drift of the light, in radians within ±π.
    drift: f32,
}

@group(0) @binding(1) var<uniform> view: View;

const TO_SUN = vec3f(0.26, 0.93, -0.26);

// The light that arrives from far off along a unit ray, in linear RGB.
fn water_light(ray: vec3f) -> vec3f {
    let deep = vec3f(0.001, 0.014, 0.05);
    let level = vec3f(0.006, 0.12, 0.27);
    let shallow = vec3f(0.09, 0.52, 0.72);
    let below = mix(deep, level, square(clamp(1.0 + 1.1 * ray.y, 0.0, 1.0)));
    let glow = square(square(max(dot(ray, TO_SUN), 0.0)));
    return mix(below, shallow, smoothstep(-0.1, 0.9, ray.y)) + vec3f(0.5, 0.8, 0.75) * glow;
}

// Light on a matt surface.
fn daylight(normal: vec3f) -> vec3f {
    let sun = vec3f(0.75, 0.95, 0.9) * max(dot(normal, TO_SUN), 0.0);
    return sun + vec3f(0.1, 0.17, 0.21) * (1.0 + 0.7 * normal.y);
}

// What is left of `light` after `distance` along a unit ray. Water takes red first.
fn through_water(light: vec3f, ray: vec3f, distance: f32) -> vec3f {
    return mix(water_light(ray), light, exp(-view.murk * distance * vec3f(1.5, 1.0, 0.9)));
}

// Rolls highlights off instead of clipping them.
fn tone_map(light: vec3f) -> vec4f {
    return vec4f(1.0 - exp(-1.25 * light), 1.0);
}
