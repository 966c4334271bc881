// Pulls each fish's velocity back towards the one that it was born with.

// @include sim/memory.wgsl
// @include sim/steering.wgsl

@compute @workgroup_size(WORKGROUP_SIZE)
fn hold_course(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot < census.fish {
        let motion = motion_at(slot);
        let weight = all_species[species_of(motion)].fields.course;
        accelerate(slot, motion, weight * (sorted_memories[slot].course - motion.velocity));
    }
}
