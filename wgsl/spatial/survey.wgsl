// Sizes up a crowd before `crowd.wgsl` reads it: how many candidates there are, and how far away
// the nearest fish can be.

// @include spatial/descent.wgsl

// The most blocks that one descent opens, which bounds its work. Only a pile-up needs more.
const MAX_OPENED = 1024u;
const UNBOUNDED = 1e18;

struct Nearest {
    // The fish within this radius can all be read. They include the 32 nearest, unless a pile-up
    // cut the radius short.
    radius: f32,
    is_cut_short: bool,
}

// Tests whether a search of a hashed table exceeds the budget even without the fish of other rows
// that share its entries. A block that may have some of those is counted fish by fish.
fn own_rows_exceed_budget(own_slot: u32, centre: vec3f, reach: vec2f) -> bool {
    var candidates = 0u;
    var opened = 0u;
    for (var layer = 0u; layer < LAYERS; layer++) {
        let query = query_layer(layer, own_slot, centre, reach);
        var descent = start_descent(query);
        while candidates <= world.budget && has_block(query, &descent) {
            let bounds = bounds_at(descent.slot, descent.shift);
            let is_in_reach = distances_to(bounds, centre).near < query.radius;
            let is_mixed = !is_in_cells(descent.run, bounds.centre - bounds.half_size)
                || !is_in_cells(descent.run, bounds.centre + bounds.half_size);
            let opens = is_in_reach && is_mixed && opened < MAX_OPENED;
            opened += u32(opens);
            if opens && descent.shift > LEAF_SHIFT {
                open_block(&descent);
                continue;
            }
            let end = block_end(descent);
            candidates += select(0u, end - descent.slot, is_in_reach);
            for (var slot = descent.slot; opens && slot < end; slot++) {
                candidates -= u32(!is_in_cells(descent.run, position_at(slot).centre));
            }
            skip_to(&descent, end);
        }
    }
    return candidates > world.budget;
}

// `two_leaves` has the far distances of the two nearest leaves so far, so 32 fish lie within the
// second. This narrows it by one block. Only fish that a rule would be given count, so a block that
// holds a pellet or reaches the searching fish is left out. So is an equal distance, which may be
// the same leaf again.
fn narrowed(two_leaves: vec2f, bounds: Bounds, distances: Distances, shift: u32) -> vec2f {
    let far = select(distances.far, UNBOUNDED, distances.near == 0.0 || (bounds.flags & FULL_OF_FISH) == 0u);
    if shift > LEAF_SHIFT {
        return vec2f(two_leaves.x, min(two_leaves.y, far));
    }
    let second = select(max(two_leaves.x, far), UNBOUNDED, far == two_leaves.x);
    return vec2f(min(two_leaves.x, far), min(two_leaves.y, second));
}

// Returns a radius that holds 32 fish, from the leaves on either side of a fish's own. Those are
// usually near it. Their boxes give a loose radius, and their fish are then counted within eight
// smaller ones.
fn first_radius(own_slot: u32, centre: vec3f) -> f32 {
    let first = (max(own_slot >> LEAF_SHIFT, 3u) - 3u) << LEAF_SHIFT;
    let end = min(first + (7u << LEAF_SHIFT), census.fish);
    var two_leaves = vec2f(UNBOUNDED);
    for (var slot = first; slot < end; slot += 1u << LEAF_SHIFT) {
        let bounds = bounds_at(slot, LEAF_SHIFT);
        two_leaves = narrowed(two_leaves, bounds, distances_to(bounds, centre), LEAF_SHIFT);
    }

    let outer = two_leaves.y * vec4f(0.84, 0.71, 0.59, 0.5);
    let inner = 0.5 * outer;
    var within_outer = vec4u();
    var within_inner = vec4u();
    for (var slot = first; slot < end; slot++) {
        let gap = 1.00001 * length(shortest(position_at(slot).centre - centre));
        let counted_gap = select(gap, UNBOUNDED, gap == 0.0 || is_pellet(species_of(motion_at(slot))));
        within_outer += vec4u(vec4f(counted_gap) < outer);
        within_inner += vec4u(vec4f(counted_gap) < inner);
    }
    let enough = vec4u(2u << LEAF_SHIFT);
    let radii = select(select(vec4f(two_leaves.y), outer, within_outer >= enough), inner, within_inner >= enough);
    return min(min(radii.x, radii.y), min(radii.z, radii.w));
}

// This is a branch-and-bound search over the boxes. It matters most for a fish outside the crowd,
// whose first radius may hold all of it.
fn find_nearest(own_slot: u32, centre: vec3f, reach: vec2f) -> Nearest {
    var two_leaves = vec2f(UNBOUNDED, first_radius(own_slot, centre));
    // The distance to the nearest block that cannot be read in full.
    var limit = UNBOUNDED;
    var opened = 0u;
    for (var layer = 0u; layer < LAYERS; layer++) {
        let query = query_layer(layer, own_slot, centre, min(reach, vec2f(two_leaves.y)));
        var descent = start_descent(query);
        while limit > 0.0 && has_block(query, &descent) {
            let bounds = bounds_at(descent.slot, descent.shift);
            let distances = distances_to(bounds, centre);
            two_leaves = narrowed(two_leaves, bounds, distances, descent.shift);
            if distances.near < min(query.radius, min(two_leaves.y, limit)) {
                let is_pile = descent.shift == ROOT_SHIFT && (bounds.flags & AT_ONE_POINT) != 0u;
                opened++;
                if is_pile || opened > MAX_OPENED {
                    limit = distances.near;
                } else if descent.shift > LEAF_SHIFT {
                    open_block(&descent);
                    continue;
                }
            }
            skip_to(&descent, block_end(descent));
        }
    }
    return Nearest(min(two_leaves.y, limit), limit < two_leaves.y);
}
