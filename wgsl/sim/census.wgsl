// Closes a step on the GPU, so that any number of steps can be encoded without an upload between.

// @include common/fish.wgsl
// @include sim/tally.wgsl

@group(0) @binding(0) var<storage, read_write> census: Census;

@compute @workgroup_size(1)
fn close_step() {
    census.step += 1u;
    census.most_over_budget = max(census.most_over_budget, atomicExchange(&tally.over_budget, 0u));
    census.candidates = atomicExchange(&tally.candidates, 0u);
    census.neighbours = atomicExchange(&tally.neighbours, 0u);
}
