// Lists the subjects, the fish that overlays are drawn for. The selected fish is first. It is
// followed by the SAMPLE_SIZE fish in view whose ids have the lowest hashes, so a fish keeps its
// overlay from one picture to the next.

// @include common/dispatch.wgsl
// @include common/random.wgsl
// @include render/selection.wgsl

// These are the number of eligible fish, the number of candidates, and the selected fish's slot
// plus one. They are cleared before each picture.
var<storage, read_write> sample_counts: array<atomic<u32>, 3>;
// Each candidate is a hash and a slot. Their order depends on atomics, so they are ranked
// afterwards.
var<storage, read_write> shortlist: array<vec2u>;
var<storage, read_write> new_subjects: array<u32>;

fn is_eligible(slot: u32) -> bool {
    let position = position_at(slot);
    // A fish that is out of view may still have strokes in view, so all are eligible when the
    // sample has room for them.
    let is_seen = SAMPLES_UNSEEN || census.fish <= SAMPLE_SIZE
        || is_in_view(drawn_at(position.centre) - view.eye, body_at(slot).length);
    return is_seen && position.id != selection.id;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_eligible(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    if is_eligible(slot) {
        atomicAdd(&sample_counts[0], 1u);
    } else if position_at(slot).id == selection.id {
        atomicStore(&sample_counts[2], slot + 1u);
    }
}

// Keeps the fish whose hashes are below a threshold. The expected number is halfway between
// SAMPLE_SIZE and MAX_CANDIDATES, which is many standard deviations from both.
@compute @workgroup_size(WORKGROUP_SIZE)
fn gather_candidates(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish || !is_eligible(slot) {
        return;
    }
    let bits = hash(0u, position_at(slot).id);
    let eligible = atomicLoad(&sample_counts[0]);
    if eligible <= MAX_CANDIDATES || to_fraction(bits) * f32(eligible) < 0.5 * f32(SAMPLE_SIZE + MAX_CANDIDATES) {
        let index = atomicAdd(&sample_counts[1], 1u);
        if index < MAX_CANDIDATES {
            shortlist[index] = vec2u(bits, slot);
        }
    }
}

// Sorts the candidates by hash, with one invocation for each of the MAX_CANDIDATES entries. No two
// ids have the same hash, so the ranks are unique.
@compute @workgroup_size(WORKGROUP_SIZE)
fn rank_candidates(@builtin(global_invocation_id) invocation: vec3u) {
    let count = min(atomicLoad(&sample_counts[1]), MAX_CANDIDATES);
    var rank = invocation.x;
    var slot = NO_FISH;
    if invocation.x < count {
        let own = shortlist[invocation.x];
        rank = 0u;
        slot = own.y;
        for (var other = 0u; other < count; other++) {
            rank += u32(shortlist[other].x < own.x);
        }
    }
    if rank < SAMPLE_SIZE {
        new_subjects[1u + rank] = slot;
    }
    if invocation.x == 0u {
        // If the selected fish was not found, zero wraps round to NO_FISH.
        new_subjects[0] = atomicLoad(&sample_counts[2]) - 1u;
    }
}
