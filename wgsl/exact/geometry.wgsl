// The functions of vectors and matrices whose formula depends on the size. Sums run from left to
// right.

fn exact_length(x: f32) -> f32 {
    return abs(x);
}

fn exact_distance(a: f32, b: f32) -> f32 {
    return abs(a - b);
}

fn exact_vec2_dot(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.x + a.y * b.y;
}

fn exact_vec3_dot(a: vec3f, b: vec3f) -> f32 {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

fn exact_vec4_dot(a: vec4f, b: vec4f) -> f32 {
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

fn exact_cross(a: vec3f, b: vec3f) -> vec3f {
    return a.yzx * b.zxy - a.zxy * b.yzx;
}

fn exact_mat2_determinant(m: mat2x2f) -> f32 {
    return m[0].x * m[1].y - m[0].y * m[1].x;
}

fn exact_mat3_determinant(m: mat3x3f) -> f32 {
    return dot(m[0], cross(m[1], m[2]));
}

// This expands along the first column.
fn exact_mat4_determinant(m: mat4x4f) -> f32 {
    return dot(m[0], vec4f(
        determinant(mat3x3f(m[1].yzw, m[2].yzw, m[3].yzw)),
        -determinant(mat3x3f(m[1].xzw, m[2].xzw, m[3].xzw)),
        determinant(mat3x3f(m[1].xyw, m[2].xyw, m[3].xyw)),
        -determinant(mat3x3f(m[1].xyz, m[2].xyz, m[3].xyz)),
    ));
}
