// Kernels whose TILES workgroups each take one stretch of the fish, a round of lanes at a time.
// What they add up is then in slot order, however the workgroups ran.

// @include common/dispatch.wgsl

fn rounds() -> u32 {
    return (census.fish + TILES * WORKGROUP_SIZE - 1u) / (TILES * WORKGROUP_SIZE);
}

// Slots from `census.fish` on are idle.
fn slot_in_tile(tile: u32, turn: u32, lane: u32) -> u32 {
    return (tile * rounds() + turn) * WORKGROUP_SIZE + lane;
}
