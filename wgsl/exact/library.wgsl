// The functions that an exact shader calls in place of WGSL's float operations. `src/gpu/exact/`
// puts the calls in, and makes the vector and matrix forms. It finds the replacement of a built-in
// by its name: `exact_vec3_length` if there is one for that size, and otherwise `exact_length`.
//
// Only the first two files use the adapter's own float operations. Their functions are inlined into
// each other, so each is one expression of scalars. The others are ordinary WGSL, which is rewritten
// like any other shader.

// @include exact/primitives.wgsl
// @include exact/division.wgsl
// @include exact/numeric.wgsl
// @include exact/exponential.wgsl
// @include exact/trigonometric.wgsl
// @include exact/geometry.wgsl
// @include exact/packing.wgsl
