// The neighbour search. A shader that includes this defines `fn visit(found: Found)`.

// @include sim/walk.wgsl
// @include sim/tally.wgsl

@group(0) @binding(6) var<storage, read> sketches: array<u32>;
@group(0) @binding(7) var<storage, read> sorted_positions: array<Position>;

struct Found {
    slot: u32,
    id: u32,
    // From the centre of the search to the fish, the short way round.
    offset: vec3f,
    distance_squared: f32,
    // How many fish this one stands for: 1, unless the search was sampled.
    weight: f32,
}

fn count_candidates(start: Walk) -> u32 {
    var walk = start;
    var total = 0u;
    loop {
        let run = next_run(&walk);
        total += run.end - run.first;
        continuing {
            break if is_finished(walk);
        }
    }
    return total;
}

// Visits each fish with 0 < distance < radius, in a repeatable order. With more candidates than the
// budget it reads every n-th from a random start, so each is equally likely, and returns true.
fn search(centre: vec3f, radius: f32, searcher_id: u32) -> bool {
    // A few units in the last place, of the coordinates and of the radius.
    let rounding = min(4e-7 * largest(abs(centre)), 0.5 * radius) + 1e-5 * radius;
    var walk = start_walk(centre, radius + rounding);

    let candidates = count_candidates(walk);
    let sampled = candidates > world.budget;
    let stride = select(1u, (candidates + world.sample - 1u) / world.sample, sampled);
    var slot = random_bits(STREAM_SAMPLE, searcher_id, census.step) % stride;

    let phase = phase_of(centre);
    let phase_length = grid.sketch_period / 4294967296.0;
    let sketch_limit = square(radius + rounding + length(grid.sketch_period * SKETCH_QUANTUM));

    var run = Run();
    var read = 0u;
    var neighbours = 0u;
    loop {
        if slot >= run.end {
            let overshoot = slot - run.end;
            run = next_run(&walk);
            slot = run.first + overshoot;
        }

        // Sift up to 32 candidates by their sketches...
        let first = slot;
        var near = 0u;
        for (var bit = 1u; slot < run.end && bit != 0u; bit <<= 1u) {
            let offset = vec3f(vec3i(phase_of_sketch(sketches[slot]) - phase)) * phase_length;
            near |= select(0u, bit, dot(offset, offset) < sketch_limit);
            slot += stride;
            read += 1u;
        }

        // ...then do the exact work in a loop of its own, where lanes do not idle through misses.
        for (; near != 0u; near &= near - 1u) {
            let other_slot = first + firstTrailingBit(near) * stride;
            let other = sorted_positions[other_slot];
            let offset = shortest(other.centre - centre);
            let distance_squared = dot(offset, offset);
            if distance_squared > 0.0 && distance_squared < square(radius) && belongs_to(run, other.centre) {
                visit(Found(other_slot, other.id, offset, distance_squared, f32(stride)));
                neighbours += 1u;
            }
        }

        continuing {
            break if slot >= run.end && is_finished(walk);
        }
    }

    if COUNT_CANDIDATES {
        atomicAdd(&tally.candidates, read);
        atomicAdd(&tally.neighbours, neighbours);
    }
    return sampled;
}
