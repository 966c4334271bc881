// Counts what goes wrong in a step without stopping it, for `src/sim/diagnostics.rs` to report. That
// file declares a constant for each kind of diagnostic.

// @include sim/counters.wgsl
// @include sim/world.wgsl

// Counts one occurrence, for the fish in a sorted slot. The fish that is named is the lowest id of
// the earliest step, so it does not depend on the order of the atomics.
fn report_diagnostic(kind: u32, slot: u32) {
    // Only this kind needs the species, whose register would cost `ocean`'s search an eighth of its
    // occupancy.
    if kind == SPEED_OVERRIDDEN {
        let species = species_of(motion_at(slot));
        atomicOr(&counters.diagnostics[kind].species[species / 32u], 1u << (species % 32u));
    }
    if atomicLoad(&counters.diagnostics[kind].count) < MAX_DIAGNOSTIC_COUNT {
        atomicAdd(&counters.diagnostics[kind].count, 1u);
    }
    if atomicMax(&counters.diagnostics[kind].inverse_step, ~census.step) <= ~census.step {
        atomicMax(&counters.diagnostics[kind].inverse_id, ~position_at(slot).id);
    }
}

// Tests whether the driver has ended any loop of this invocation early. lavapipe 22.3 allows 65,535
// iterations over all the loops of a subgroup, and from then on runs each loop only once. This loop
// asks for two iterations, by a count that the compiler cannot know.
fn were_loops_cut_short() -> bool {
    var iterations = 0u;
    while iterations < world.canary_iterations {
        iterations++;
    }
    return iterations < world.canary_iterations;
}

// A kernel that searches calls this last.
fn check_loops(slot: u32) {
    if were_loops_cut_short() {
        report_diagnostic(LOOP_CUT_SHORT, slot);
    }
}
