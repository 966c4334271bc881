// Turns floats into bits and back by casting. Exact mode rewrites a rule that does so in another way.

fn bits_of(x: f32) -> u32 {
    return bitcast<u32>(x);
}

fn float_of(fish: Fish, bits: u32) -> f32 {
    return bitcast<f32>(bits);
}
