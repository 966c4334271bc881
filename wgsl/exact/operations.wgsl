// Runs single operations on many inputs. `src/gpu/exact/operations.rs` writes the function
// `evaluate`, which uses the helpers here to turn each result into bits.

var<storage, read> inputs: array<array<vec4u, 3>>;
var<storage, read_write> outputs: array<vec4u>;

fn bits(v: vec4f) -> vec4u {
    return bitcast<vec4u>(v);
}

fn one(x: f32) -> vec4u {
    return vec4u(bitcast<u32>(x));
}

fn matrix(v: vec4f) -> mat2x2f {
    return mat2x2f(v.xy, v.zw);
}

fn square(m: mat2x2f) -> vec4u {
    return bits(vec4f(m[0], m[1]));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn run_operations(@builtin(global_invocation_id) invocation: vec3u) {
    if invocation.x < arrayLength(&inputs) {
        evaluate(invocation.x, inputs[invocation.x]);
    }
}
