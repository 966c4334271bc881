// Vector and quaternion helpers. None of them can produce a NaN from finite input.

const PI = 3.14159265;
const TAU = 6.28318531;
const UP = vec3f(0.0, 1.0, 0.0);

// A vector whose squared length is below this is treated as having no direction.
const NEGLIGIBLE = 1e-30;

fn square(x: f32) -> f32 {
    return x * x;
}

// Normalises `v`, but returns zero for a zero vector.
fn unit(v: vec3f) -> vec3f {
    return unit_or(v, vec3f());
}

fn unit_or(v: vec3f, fallback: vec3f) -> vec3f {
    let length_squared = dot(v, v);
    return select(fallback, v / sqrt(max(length_squared, NEGLIGIBLE)), length_squared > NEGLIGIBLE);
}

// Tests the exponent bits, because a compiler may assume that comparisons never meet a NaN.
fn is_finite(v: vec3f) -> bool {
    let exponent = vec3u(0x7f800000u);
    return all((bitcast<vec3u>(v) & exponent) != exponent);
}

fn largest(v: vec3f) -> f32 {
    return max(v.x, max(v.y, v.z));
}

// Returns the periodic image of `point` that is nearest to `middle`. An axis whose period is zero
// does not repeat.
fn nearest_image(point: vec3f, middle: vec3f, period: vec3f) -> vec3f {
    return point - period * round((point - middle) / select(period, vec3f(1.0), period == vec3f()));
}

// Returns a horizontal unit vector at right angles to `heading`, or +X if that is vertical.
fn sideways(heading: vec3f) -> vec3f {
    return unit_or(cross(UP, heading), vec3f(1.0, 0.0, 0.0));
}

// Returns the direction to a fish's right, which is level unless the fish is all but vertical. It
// reverses with the heading, so two fish that meet head-on along any line turn to opposite sides.
fn right_of(forward: vec3f) -> vec3f {
    let is_vertical = dot(forward.xz, forward.xz) < 1e-6;
    return unit(cross(forward, select(UP, vec3f(0.0, 0.0, -1.0), is_vertical)));
}

// Returns the rotation by `b` and then by `a`. Quaternions are stored as (x, y, z, w).
fn quat_multiply(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(a.w * b.xyz + b.w * a.xyz + cross(a.xyz, b.xyz), a.w * b.w - dot(a.xyz, b.xyz));
}

fn rotate(q: vec4f, v: vec3f) -> vec3f {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}
