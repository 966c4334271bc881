// Fish fall into step with their neighbours' phases, and swim with those that they are in step with.
//
// @weight coupling = 3.0
// @state phase = 0.5
// @state density = 0.0

struct Sums {
    pull: vec3f,
    lead: f32,
    density: f32,
}

fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {
    let lead = other.state.phase - fish.state.phase;
    let closeness = other.weight / (0.1 + other.distance_squared);
    (*sums).pull += closeness * (other.velocity - abs(lead) * other.offset);
    (*sums).lead += closeness * lead;
    (*sums).density += closeness;
}

fn steer(sums: Sums, fish: Fish) -> vec3f {
    let lead = sums.lead / max(sums.density, 1.0);
    let phase = fish.state.phase + world.dt * fish.weights.coupling * sin(lead) + random(fish, 0u);
    next_state.phase = fract(phase);
    next_state.density = log(1.0 + sums.density);
    let heading = unit(fish.heading + 0.3 * unit(sums.pull) + 0.1 * random_normal(fish, 1u));
    return heading * fish.speed * pow(1.0 + next_state.phase, 1.5);
}
