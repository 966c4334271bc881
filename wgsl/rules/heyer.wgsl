// Heyer's grouped boids: three urges of unit length, for a boid's own group and for all others.
// A group is a species. Weights are turns for a frame at 60 a second, whatever the time step.
//
// @weight alignment = 0.0125
// @weight cohesion = 0.08
// @weight separation = 0.08
// @weight other_alignment = 0.0
// @weight other_cohesion = 0.0
// @weight other_separation = 0.0
// @weight closeness = 1.0    // 1: nearer boids push harder, as meant. 0: all alike, as printed

struct Urges {
    align: vec3f,
    cohere: vec3f,
    separate: vec3f,
}

struct Sums {
    own: Urges,
    others: Urges,
}

const FRAMES_A_SECOND = 60.0;

fn plus(urges: Urges, more: Urges) -> Urges {
    return Urges(urges.align + more.align, urges.cohere + more.cohere, urges.separate + more.separate);
}

fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {
    let count = select(0.0, other.weight, other.visible);
    let push = pow(other.distance_squared, -0.5 - 0.5 * fish.weights.closeness);
    let urges = Urges(count * other.velocity, count * other.offset, -count * push * other.offset);
    if other.species == fish.species {
        (*sums).own = plus((*sums).own, urges);
    } else {
        (*sums).others = plus((*sums).others, urges);
    }
}

fn weigh(urges: Urges, weights: vec3f) -> vec3f {
    return mat3x3f(unit(urges.align), unit(urges.cohere), unit(urges.separate)) * weights;
}

fn steer(sums: Sums, fish: Fish) -> vec3f {
    let w = fish.weights;
    let turn = weigh(sums.own, vec3f(w.alignment, w.cohesion, w.separation))
        + weigh(sums.others, vec3f(w.other_alignment, w.other_cohesion, w.other_separation));
    return fish.speed * unit_or(fish.heading + FRAMES_A_SECOND * world.dt * turn, fish.heading);
}
