// Maps an invocation to a fish's slot, for kernels that run one invocation for each fish.

// @include common/fish.wgsl

var<uniform> census: Census;

// Returns an invocation's slot. A dispatch that is too wide for one dimension is folded into rows.
// The caller must skip slots from `census.fish` on, which hold no fish.
fn slot_of(invocation: vec3u) -> u32 {
    if WORKGROUP_SIZE != DEFAULT_WORKGROUP_SIZE {
        return invocation.x + invocation.y * census.chosen_groups_x * WORKGROUP_SIZE;
    }
    return invocation.x + invocation.y * census.groups.x * WORKGROUP_SIZE;
}

// An invocation of a kernel that searches, which may not return before the search.
struct Lane {
    // An invocation past the last fish gets that fish's slot, so that its reads are in bounds.
    slot: u32,
    has_fish: bool,
}

fn lane_of(invocation: vec3u) -> Lane {
    let slot = slot_of(invocation);
    return Lane(min(slot, max(census.fish, 1u) - 1u), slot < census.fish);
}
