// Writes the lists of `shortlist.wgsl` while `flock` searches. A scene that passes no lists has
// empty functions in place of this file.

// @include sim/shortlist.wgsl

var<private> listed: u32;

fn add_to_shortlist(slot: u32, fish: Fish, found: SearchHit) {
    let is_near = found.distance_squared < square(world.shortlist_reach) && layer_of(found.motion) == 0u;
    let widest_miss = SAFETY_MARGIN * world.shortlist_touching;
    if is_near && is_on_course(found.offset, fish.velocity - found.motion.velocity, widest_miss) {
        if listed < SHORTLIST_SLOTS {
            shortlists[slot].slots[listed] = found.slot;
        }
        listed++;
    }
}

fn finish_shortlist(slot: u32, fish: Fish, has_seen_all: bool) {
    let is_covered = has_seen_all && all_species[fish.species].predict_reach.x <= world.shortlist_reach;
    shortlists[slot].count = select(INCOMPLETE, listed, is_covered);
}
