// The search in which each lane reads its own candidates. It needs no subgroups.

fn in_any_lane(condition: bool) -> bool {
    return condition;
}

fn begin_search() {}

// The broad phase tests up to 32 quantised positions from the even slot `base` on, and sets a bit for
// each that passes.
fn survivors_from(query: Query, run: Run, base: u32) -> u32 {
    // Building this for each call keeps it out of the registers while neighbours are visited.
    let broad_phase = broad_phase_of(query.centre, padded_radius(query));
    let end_pair = (base + min(run.end - base, 32u) + 1u) / 2u;
    var survivors = 0u;
    var bit = 1u;
    // Keep the condition at the top: SwiftShader miscompiles a short loop that breaks at its end.
    for (var pair = base / 2u; pair < end_pair; pair++) {
        let passes = may_be_inside(broad_phase_at(pair), broad_phase);
        survivors |= select(0u, bit, passes.x) | select(0u, 2u * bit, passes.y);
        bit <<= 2u;
    }
    return survivors & run_mask(query, run, base);
}

fn search_run(query: Query, run: Run) {
    if run.first == run.end {
        return;
    }
    var base = run.first & ~1u;
    loop {
        var survivors = survivors_from(query, run, base);
        // The narrow phase is a separate loop, so that lanes do not idle through rejected
        // candidates. Its condition is at the end, which spares lavapipe a last iteration with
        // every lane masked.
        if survivors != 0u {
            loop {
                let slot = base + firstTrailingBit(survivors);
                visit_if_near(query, run, slot, position_at(slot), motion_at(slot), 1.0);
                survivors &= survivors - 1u;
                if survivors == 0u {
                    break;
                }
            }
        }
        base += 32u;
        if base >= run.end {
            break;
        }
    }
}
