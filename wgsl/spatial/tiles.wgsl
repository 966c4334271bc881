// The search in which lanes share their reads. A cluster of TILE_SLOTS lanes holds consecutive
// sorted fish, so their runs mostly overlap. The cluster loads a tile of candidates, one in each
// lane, from the lowest slot that any lane still needs, and the lanes pass them round with
// shuffles.
//
//   slots   |0 1 2 3|4 5 6 7|8 9 . .|   Three tiles of four serve these runs.
//   lane 0   - - - - - -
//   lane 1       - - - - - -
//   lane 2           - - - - - -
//
// Every lane tests every candidate of a tile, so a wide subgroup is split into several clusters. A
// shuffle from an inactive lane is undefined, so every branch around one is uniform in its cluster.

// This lane's index in its subgroup.
var<private> lane: u32;

// Returns the largest value in the cluster. It is written out because older compilers would not
// unroll a loop, and it is cheaper than `subgroupMax` on lavapipe even when the two are the same.
fn cluster_max(value: u32) -> u32 {
    const_assert TILE_SLOTS == 4u || TILE_SLOTS == 8u;
    var most = max(value, subgroupShuffleXor(value, 1u));
    most = max(most, subgroupShuffleXor(most, 2u));
    if TILE_SLOTS == 8u {
        most = max(most, subgroupShuffleXor(most, 4u));
    }
    return most;
}

fn in_any_lane(condition: bool) -> bool {
    return cluster_max(u32(condition)) != 0u;
}

fn begin_search() {
    // The built-in `subgroup_invocation_id` would need each kernel to have a second signature.
    lane = subgroupExclusiveAdd(1u);
}

// Returns the lowest slot from `slot` on that is in any lane's run, or NO_FISH.
fn next_tile(run: Run, slot: u32) -> u32 {
    let needed = max(run.first, slot);
    return ~cluster_max(select(0u, ~needed, needed < run.end));
}

fn search_tile(query: Query, run: Run, tile: u32) {
    let first_lane = lane - lane % TILE_SLOTS;
    let loaded = min(tile + lane % TILE_SLOTS, census.fish - 1u);
    let position = position_at(loaded);
    let motion = motion_at(loaded);

    // Each lane tests every candidate, and sets a bit for those in its sphere and its run. The
    // margin leaves it to `visit_if_near` alone to round a distance at the very edge.
    var hits = 0u;
    for (var index = 0u; index < TILE_SLOTS; index++) {
        let offset = shortest(subgroupShuffle(position.centre, first_lane + index) - query.centre);
        hits |= select(0u, 1u << index, dot(offset, offset) < square(1.00001 * query.radius));
    }
    hits &= run_mask(query, run, tile);

    // Each lane then fetches only its own hits, so the cluster waits just for its busiest lane. As
    // in `walk.wgsl`, the loops test their conditions at the end.
    var left = cluster_max(countOneBits(hits));
    loop {
        let index = firstTrailingBit(hits) % TILE_SLOTS;
        let holder = first_lane + index;
        let other = Position(subgroupShuffle(position.centre, holder), subgroupShuffle(position.id, holder));
        let its_motion = Motion(subgroupShuffle(motion.velocity, holder), subgroupShuffle(motion.traits, holder));
        if hits != 0u {
            visit_if_near(query, run, tile + index, other, its_motion, 1.0);
        }
        hits &= hits - 1u;
        if left <= 1u {
            break;
        }
        left--;
    }
}

fn search_run(query: Query, run: Run) {
    var tile = next_tile(run, 0u);
    if tile != NO_FISH {
        loop {
            // Finding the next tile first lets its shuffles overlap this one's loads.
            let next = next_tile(run, tile + TILE_SLOTS);
            search_tile(query, run, tile);
            tile = next;
            if tile == NO_FISH {
                break;
            }
        }
    }
}
