// The open water behind everything else.

// @include render/backdrop.wgsl

fn ripple(angle: f32) -> f32 {
    return sin(angle - TAU * round(angle / TAU));
}

// Shafts of light fan out from the sun, so their brightness depends on the bearing round it.
fn shafts(ray: vec3f) -> f32 {
    let across = sideways(TO_SUN);
    let bearing = atan2(dot(ray, across), dot(ray, cross(TO_SUN, across)) + 1e-6);
    let bands = ripple(23.0 * bearing + view.drift) + ripple(37.0 * bearing - 2.0 * view.drift)
        + 0.6 * ripple(71.0 * bearing + 3.0 * view.drift);
    let height = dot(ray, TO_SUN);
    return bands * smoothstep(-0.3, 0.7, height) * (1.0 - smoothstep(0.85, 1.0, height));
}

@fragment
fn shade_water(backdrop: Backdrop) -> @location(0) vec4f {
    let ray = normalize(backdrop.ray);
    return tone_map(water_light(ray) * (1.0 + 0.07 * shafts(ray)));
}
