// The functions of vectors that have one formula for every size. The loader includes this file
// three times, with `vecN` standing for `vec2`, `vec3` and `vec4`.

fn exact_vecN_length(v: vecN<f32>) -> f32 {
    return sqrt(dot(v, v));
}

fn exact_vecN_distance(a: vecN<f32>, b: vecN<f32>) -> f32 {
    return length(a - b);
}

fn exact_vecN_normalize(v: vecN<f32>) -> vecN<f32> {
    return v / length(v);
}

fn exact_vecN_faceForward(v: vecN<f32>, incident: vecN<f32>, normal: vecN<f32>) -> vecN<f32> {
    return v * select(-1.0, 1.0, dot(incident, normal) < 0.0);
}

fn exact_vecN_reflect(incident: vecN<f32>, normal: vecN<f32>) -> vecN<f32> {
    return incident - 2.0 * dot(normal, incident) * normal;
}

fn exact_vecN_refract(incident: vecN<f32>, normal: vecN<f32>, ratio: f32) -> vecN<f32> {
    let cosine = dot(normal, incident);
    let k = 1.0 - ratio * ratio * (1.0 - cosine * cosine);
    return select(ratio * incident - (ratio * cosine + sqrt(k)) * normal, vecN<f32>(), k < 0.0);
}
