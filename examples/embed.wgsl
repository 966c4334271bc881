// The host's own shader: counts the fish above the middle of the world.

@group(0) @binding(0) var<uniform> census: Census;
@group(0) @binding(1) var<storage, read> positions: array<Position>;
@group(0) @binding(2) var<storage, read_write> high_fish: atomic<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn count(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = invocation.x + invocation.y * census.groups.x * WORKGROUP_SIZE;
    if slot < census.fish && positions[slot].centre.y > 0.0 {
        atomicAdd(&high_fish, 1u);
    }
}
