// The functions that take a float apart, put one together, or store it in fewer bits.

fn exercise(a: vec4f, b: vec4f, c: vec4f, words: vec4u) {
    let parts = frexp(a.x);
    keep(parts.fract);
    keep_bits(u32(parts.exp));
    let many_parts = frexp(b);
    keep4(many_parts.fract);
    keep_words(vec4u(many_parts.exp));
    let halves = modf(a.y);
    keep2(vec2f(halves.fract, halves.whole));
    let many_halves = modf(c.xyz);
    keep3(many_halves.fract);
    keep3(many_halves.whole);
    // These exponents run from -256 to 255, so some results overflow and some underflow.
    let exponents = vec4i(words) >> vec4u(23u);
    keep(ldexp(a.z, exponents.x));
    keep3(ldexp(b.xyz, exponents.yzw));

    keep(quantizeToF16(a.w));
    keep4(quantizeToF16(b * vec4f(1.0, 1e4, 1e-4, 1e-7)));
    keep_words(vec4u(pack4x8snorm(a), pack4x8unorm(b), pack2x16snorm(c.xy), pack2x16unorm(c.zw)));
    keep_bits(pack2x16float(a.xy));
    keep_bits(pack2x16float(a.zw * vec2f(1e4, 1e-5)));
    keep4(unpack4x8snorm(words.x));
    keep4(unpack4x8unorm(words.y));
    keep2(unpack2x16snorm(words.z));
    keep2(unpack2x16unorm(words.w));
    keep2(unpack2x16float(words.x));
}
