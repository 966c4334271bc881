// Roots, powers and trigonometry. Each scalar is in its function's domain, unless it is an edge,
// and a vector may be outside it.

fn exercise(a: vec4f, b: vec4f, c: vec4f, words: vec4u) {
    let size = abs(a.x);
    let small = a.y / 16.0;
    keep4(vec4f(sqrt(size), inverseSqrt(size), log(size), log2(size)));
    keep4(vec4f(exp(a.z), exp2(a.z), pow(size, a.z), pow(size, 2.0)));
    keep4(vec4f(sin(a.w), cos(a.w), tan(a.w), atan2(a.z, a.w)));
    keep4(vec4f(asin(small), acos(small), atan(a.w), atanh(small)));
    keep4(vec4f(sinh(a.z), cosh(a.z), tanh(a.z), asinh(a.z)));
    keep(acosh(1.0 + size));
    keep4(sqrt(b));
    keep3(inverseSqrt(b.xyz));
    keep4(vec4f(log(b.xy), log2(b.zw)));
    keep4(vec4f(exp(8.0 * c.xy), exp2(10.0 * c.zw)));
    keep4(vec4f(pow(b.xy, c.xy), atan2(b.zw, c.zw)));
    keep4(vec4f(sin(1e3 * b.xy), cos(1e6 * b.zw)));
    keep4(vec4f(tan(c.xy), atan(c.zw)));
    keep4(vec4f(asin(b.xy), acos(b.zw)));
    keep4(vec4f(sinh(c.xy), cosh(c.zw)));
    keep4(vec4f(tanh(b.xy), asinh(b.zw)));
    keep4(vec4f(acosh(c.xy), atanh(c.zw)));
}
