// Counts that many invocations add to during a step. `census.wgsl` collects and clears them.

struct Tally {
    over_budget: atomic<u32>,
    candidates: atomic<u32>,
    neighbours: atomic<u32>,
}

@group(0) @binding(4) var<storage, read_write> tally: Tally;
