// The functions of vectors and matrices.

fn exercise(a: vec4f, b: vec4f, c: vec4f, words: vec4u) {
    keep3(vec3f(dot(a.xy, b.xy), dot(a.xyz, b.xyz), dot(a, b)));
    keep4(vec4f(length(a.x), length(a.xy), length(a.xyz), length(a)));
    keep4(vec4f(distance(b.x, c.x), distance(b.xy, c.xy), distance(b.xyz, c.xyz), distance(b, c)));
    keep3(cross(a.xyz, b.xyz));
    keep2(normalize(c.xy));
    keep3(normalize(c.xyz));
    keep4(normalize(c));
    keep2(reflect(a.xy, b.xy));
    keep3(reflect(a.xyz, b.xyz));
    keep3(refract(normalize(a.xyz), normalize(b.xyz), c.x));
    keep4(refract(a, b, c.y));
    keep3(faceForward(a.xyz, b.xyz, c.xyz));
    keep2(faceForward(c.zw, a.zw, b.zw));
    keep(determinant(mat2x2f(a.xy, b.xy)));
    keep(determinant(mat3x3f(a.xyz, b.xyz, c.xyz)));
    keep(determinant(mat4x4f(a, b, c, a.wzyx)));
    keep2(transpose(mat2x4f(a, b)) * c);
}
