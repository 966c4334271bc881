// The search in which each lane reads its own candidates. It needs no subgroups.

// Up to 32 consecutive slots, with a bit set for each that has passed the broad phase.
struct Survivors {
    base: u32,
    mask: u32,
}

// Survivors that wait for those of the opposite row, so that one loop can visit both.
var<private> held: Survivors;

fn in_any_lane(condition: bool) -> bool {
    return condition;
}

fn begin_search() {}

// The broad phase tests up to 32 slots of a run, and sets a bit for each that passes. `base` is a
// multiple of four.
fn survivors_from(query: Query, run: Run, base: u32) -> u32 {
    // Building this for each call keeps it out of the registers while neighbours are visited.
    let broad_phase = broad_phase_of(query.centre, padded_radius(query));
    let count = select(0u, min(run.end - base, 32u), run.first < run.end);
    var survivors = 0u;
    var index = 0u;
    // The loops here test their conditions at the end, which spares lavapipe a last iteration with
    // every lane masked. Keep the `if`: without one, SwiftShader loses a lane's last result.
    loop {
        if index < count {
            let bits = select(vec4u(), vec4u(1u, 2u, 4u, 8u), may_be_inside(broad_phase_at((base + index) / 4u), broad_phase));
            survivors |= (bits.x | bits.y | bits.z | bits.w) << index;
        }
        index += 4u;
        if index >= count {
            break;
        }
    }
    return survivors & run_mask(query, run, base);
}

// The narrow phase is a separate loop, so that lanes do not idle through rejected candidates.
fn visit_survivors(query: Query, run: Run, first: Survivors, second: Survivors) {
    var current = first;
    var waiting = second.mask;
    if (current.mask | waiting) != 0u {
        loop {
            if current.mask == 0u {
                current = Survivors(second.base, waiting);
                waiting = 0u;
            }
            let slot = current.base + firstTrailingBit(current.mask);
            visit_if_near(query, run, slot, position_at(slot), motion_at(slot), 1.0);
            current.mask &= current.mask - 1u;
            if (current.mask | waiting) == 0u {
                break;
            }
        }
    }
}

fn search_run(query: Query, run: Run) {
    var base = run.first & ~3u;
    loop {
        let mask = survivors_from(query, run, base);
        let is_last = base + 32u >= run.end;
        // In a hashed table a survivor is tested against its own run, so it cannot wait.
        if HASHED {
            visit_survivors(query, run, Survivors(base, mask), Survivors(base, 0u));
        } else {
            let waits = is_last & run.precedes_opposite;
            visit_survivors(query, run, held, Survivors(base, select(mask, 0u, waits)));
            held = Survivors(base, select(0u, mask, waits));
        }
        if is_last {
            break;
        }
        base += 32u;
    }
}
