// Marks the fish that leave at this step, for `life.wgsl` to remove as it does the eaten.

// @include common/dispatch.wgsl
// @include sim/member.wgsl
// @include sim/tally.wgsl

@group(0) @binding(8) var<storage, read> positions: array<Position>;
@group(0) @binding(9) var<storage, read_write> eaters: array<u32>;
// By berth: the last step that a member takes.
@group(0) @binding(10) var<storage, read> last_steps: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn depart(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let leaves = last_steps[berth_of(positions[slot].id)] <= census.step;
    eaters[slot] = select(NOBODY, slot, leaves);
    if leaves {
        atomicAdd(&tally.deaths, 1u);
    }
}
