// A whole rule, which makes denormals, infinities and NaN by arithmetic. It keeps them in its state,
// gathers them from its neighbours, and now and then returns one.
//
// @state tiny = 1.0
// @state huge = 1.0
// @state undefined = 0.0
// @state gathered = 0.0

struct Sums {
    pull: vec3f,
    tiny: f32,
    most: f32,
}

fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {
    (*sums).pull += other.velocity * other.state.tiny;
    (*sums).tiny += other.state.tiny;
    (*sums).most = max((*sums).most, min(other.state.undefined, other.state.huge));
}

fn steer(sums: Sums, fish: Fish) -> vec3f {
    let factor = exp2(24.0 * random(fish, 0u)) * select(1.0, -1.0, random(fish, 1u) < 0.5);
    next_state.tiny = fish.state.tiny / factor;
    next_state.huge = fish.state.huge * factor;
    next_state.undefined = next_state.huge * next_state.tiny + (next_state.huge - fish.state.huge);
    next_state.gathered = sums.most + sums.tiny / fish.state.tiny;
    let scale = array(1.0, next_state.tiny, next_state.huge, next_state.undefined)[fish.id % 4u];
    return scale * (fish.heading + normalize(sums.pull));
}
