// The bounding boxes of blocks of consecutive sorted fish. Blocks come in three aligned sizes, and
// each holds eight of the next size down, so they form a shallow tree. `gather.wgsl` writes it, and
// `descent.wgsl` descends it. The boxes are tight in a crowded cell, which is in Morton order.

// @include spatial/cells.wgsl

// These are base 2 logarithms: of the slots in the smallest block and in the largest, and of the
// children of a block.
const LEAF_SHIFT = 4u;
const ROOT_SHIFT = 10u;
const CHILD_SHIFT = 3u;
const_assert 1u << ROOT_SHIFT == SLOTS_PER_ROOT && 1u << (ROOT_SHIFT - LEAF_SHIFT) == DEFAULT_WORKGROUP_SIZE;

struct Bounds {
    centre: vec3f,
    // Half the box's size, padded against rounding.
    half_size: vec3f,
    // The highest place in the food chain, as the lowest level, of any hunter in the block.
    top_level: u32,
    flags: u32,
}

// Every slot of the block holds a fish that is not a pellet.
const FULL_OF_FISH = 1u;
// Every slot of the block is in use, and all are at one point.
const AT_ONE_POINT = 2u;
const NO_HUNTER = 0xffffffffu;

// Returns a fish's level if it can hunt, and otherwise NO_HUNTER.
fn hunter_level(motion: Motion) -> u32 {
    let level = all_species[species_of(motion)].level;
    return select(NO_HUNTER, level, FOOD_CHAIN && level != 0u && !is_pellet(species_of(motion)));
}

// Returns the first of the two elements of `broad_phase_data` that hold the block around a slot.
// They follow the quantised positions, because a search has no binding to spare. Each root is
// stored after its 64 leaves and its 8 children.
fn bounds_element(slot: u32, shift: u32) -> u32 {
    let level_start = select(select(72u, 64u, shift < ROOT_SHIFT), 0u, shift == LEAF_SHIFT);
    let node = (slot >> ROOT_SHIFT) * NODES_PER_ROOT + level_start + ((slot % SLOTS_PER_ROOT) >> shift);
    return (census.fish + 3u) / 4u + 2u * node;
}

fn bounds_at(slot: u32, shift: u32) -> Bounds {
    let element = bounds_element(slot, shift);
    let first = broad_phase_at(element);
    let second = broad_phase_at(element + 1u);
    return Bounds(bitcast<vec3f>(first.xyz), bitcast<vec3f>(second.xyz), first.w, second.w);
}

fn store_bounds(slot: u32, shift: u32, bounds: Bounds) {
    let element = bounds_element(slot, shift);
    store_broad_phase(element, vec4u(bitcast<vec3u>(bounds.centre), bounds.top_level));
    store_broad_phase(element + 1u, vec4u(bitcast<vec3u>(bounds.half_size), bounds.flags));
}
