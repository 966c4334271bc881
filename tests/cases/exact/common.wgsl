// The functions that round, limit and blend.

fn exercise(a: vec4f, b: vec4f, c: vec4f, words: vec4u) {
    keep4(vec4f(abs(a.x), sign(a.x), floor(a.x), ceil(a.x)));
    keep4(vec4f(round(a.x), trunc(a.x), fract(a.x), saturate(a.x)));
    keep4(vec4f(min(a.x, b.x), max(a.x, b.x), clamp(a.x, b.x, c.x), step(a.x, b.x)));
    keep4(vec4f(mix(a.x, b.x, c.x), smoothstep(a.x, b.x, c.x), fma(a.x, b.x, c.x), degrees(a.x)));
    keep2(vec2f(radians(a.x), round(0.5 * floor(b.x))));
    keep4(abs(b));
    keep4(sign(b));
    keep3(floor(b.xyz));
    keep3(ceil(b.xyz));
    keep2(round(b.xy));
    keep2(trunc(b.xy));
    keep4(fract(b));
    keep4(saturate(b));
    keep4(min(a, c));
    keep4(max(a, c));
    keep3(clamp(a.yzw, -abs(b.yzw), abs(c.yzw)));
    keep3(step(b.xyz, c.xyz));
    keep4(mix(a, b, c));
    keep3(mix(a.xyz, b.xyz, c.w));
    keep2(smoothstep(a.zw, b.zw, c.zw));
    keep4(fma(c, b, a));
    keep2(degrees(c.xy));
    keep2(radians(c.zw));
}
