// The operators and conversions, on scalars, vectors, both together, and matrices.

fn exercise(a: vec4f, b: vec4f, c: vec4f, words: vec4u) {
    keep4(vec4f(a.x + b.x, a.x - b.x, a.x * b.x, a.x / b.x));
    keep4(vec4f(a.x % b.x, -a.x, a.x * b.x + c.x, a.x + b.x + c.x - a.x));
    // A compiler that assumes real arithmetic would simplify these.
    keep4(vec4f(a.y * 0.0, a.y + 0.0, a.y - a.y, a.y / a.y));
    keep4(vec4f(a.z / 3.0, 1.0 / a.z, a.z * 0.1 * 10.0, a.z * b.z + a.z * c.z));
    keep4(a * b - c);
    keep3(a.xyz / b.xyz + -c.xyz);
    keep2(a.xy % b.xy);
    keep3((a.xyz + b.w) * c.w - a.w);
    keep2(b.w / (a.w - c.xy) / c.w);
    keep2(a.zw % c.x + c.y % b.zw);

    var v = a;
    v += b;
    v *= c.x;
    v -= c;
    v.y /= b.y;
    v[2] %= c.z;
    keep4(v);

    keep_words(vec4u(a < b) + 2u * vec4u(a <= c) + 4u * vec4u(b > c) + 8u * vec4u(a >= b));
    keep_words(vec4u(a == b) + 2u * vec4u(a != c) + 4u * vec4u(a == vec4f()) + 8u * vec4u(b != b));
    keep_bits(u32(a.x < b.y) + 2u * u32(!(a.y >= b.z)) + 4u * u32(a.z > 0.0) + 8u * u32(bool(a.w)));
    keep4(select(a, b, c > vec4f()));

    keep_words(vec4u(1e8 * a));
    keep_words(vec4u(vec4i(1e8 * b)));
    keep_bits(u32(c.x) + 256u * u32(i32(c.y)));
    keep4(vec4f(words));
    keep4(vec4f(vec4i(words)));
    keep2(vec2f(f32(words.x >> 4u), f32(i32(words.y) >> 4u)));

    let m = mat3x3f(a.xyz, b.xyz, c.xyz);
    let wide = mat3x2f(a.zw, b.zw, c.zw);
    keep3(m * c.wzy);
    keep3(c.wzy * m);
    keep2(wide * a.wzy);
    keep3(b.wx * wide);
    var product = wide * m;
    product += a.w * wide - wide * b.w;
    product *= m;
    keep2((product + wide)[0]);
    keep2(product[1]);
    keep2(product[2]);
    keep4(mat4x4f(a, b, c, a.wzyx) * b.wzyx);
}
