// Counts the pairs whose hit spheres overlap, each at the fish in the lower slot.

// @include sim/search.wgsl

const SEARCH = SEARCH_OVERLAPS;

@group(0) @binding(8) var<storage, read> sorted_bodies: array<Body>;
@group(0) @binding(9) var<storage, read_write> overlap_counts: array<f32>;

var<private> own_slot: u32;
// The hit sphere's offset, and its radius.
var<private> own_sphere: vec4f;
var<private> overlaps: f32;

fn forget_visits() {
    overlaps = 0.0;
}

fn visit(found: Found) {
    if found.slot > own_slot {
        let body = sorted_bodies[found.slot];
        let between = found.offset + hit_offset(motion_at(found.slot), body) - own_sphere.xyz;
        overlaps += select(0.0, found.weight, length(between) < own_sphere.w + body.radius);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count_overlaps(@builtin(global_invocation_id) invocation: vec3u) {
    own_slot = slot_of(invocation);
    if own_slot >= census.fish {
        return;
    }
    let motion = motion_at(own_slot);
    let body = sorted_bodies[own_slot];
    own_sphere = vec4f(hit_offset(motion, body), body.radius);
    search(own_slot, position_at(own_slot), all_species[species_of(motion)].overlap_reach);
    overlap_counts[own_slot] = overlaps;
}
