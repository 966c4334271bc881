// Finds the distance to each fish's nearest neighbour, and counts the pairs whose hit spheres
// overlap. Each pair is counted by the fish in the lower slot.

// @include spatial/search.wgsl

const SEARCH = SEARCH_OVERLAPS;

var<storage, read_write> overlap_counts: array<f32>;
// The distance to each fish's nearest neighbour, which is negative if it found none.
var<storage, read_write> nearest_distances: array<f32>;

// The radii, in cell heights, that are tried after the search for overlaps until one finds a fish.
const WIDER_SEARCHES = array(0.5, 1.5, 4.0, 10.0);
// A fish that has still found no neighbour tests every other fish, unless there are more than this.
const MAX_TO_SCAN = 16384u;
const FAR = 3e38;

var<private> own_slot: u32;
// The hit sphere's offset in xyz, and its radius in w.
var<private> own_sphere: vec4f;
var<private> is_own_pellet: bool;
var<private> overlaps: f32;
var<private> nearest_squared: f32;

fn reset_visits() {
    overlaps = 0.0;
}

// A pellet is no fish's neighbour.
fn consider_nearest(motion: Motion, distance_squared: f32) {
    let is_neighbour = is_own_pellet || !is_pellet(species_of(motion));
    nearest_squared = min(nearest_squared, select(FAR, distance_squared, is_neighbour));
}

fn visit(found: SearchHit) {
    consider_nearest(found.motion, found.distance_squared);
    if found.slot > own_slot {
        let body = body_at(found.slot);
        let between = found.offset + hit_offset(found.motion, body) - own_sphere.xyz;
        overlaps += select(0.0, found.weight, length(between) < own_sphere.w + body.radius);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure_spacing(@builtin(global_invocation_id) invocation: vec3u) {
    own_slot = slot_of(invocation);
    if own_slot >= census.fish {
        return;
    }
    let position = position_at(own_slot);
    let motion = motion_at(own_slot);
    let body = body_at(own_slot);
    own_sphere = vec4f(hit_offset(motion, body), body.radius);
    is_own_pellet = is_pellet(species_of(motion));
    nearest_squared = FAR;

    var reach = all_species[species_of(motion)].overlap_reach;
    var is_certain = false;
    // In a hashed table, the two widest searches read more fish from shared rows than a scan does.
    let attempts = select(5u, 3u, HASHED && census.fish <= MAX_TO_SCAN);
    for (var attempt = 0u; attempt < attempts && !is_certain; attempt++) {
        if attempt > 0u {
            reach = vec2f(WIDER_SEARCHES[attempt - 1u] * layers[0].cell_size.z);
        }
        search(own_slot, position, reach);
        if attempt == 0u {
            overlap_counts[own_slot] = overlaps;
        }
        is_certain = nearest_squared < square(select(reach.x, min(reach.x, reach.y), LAYERS > 1u));
    }
    for (var slot = 0u; !is_certain && census.fish <= MAX_TO_SCAN && slot < census.fish; slot++) {
        let offset = shortest(position_at(slot).centre - position.centre);
        consider_nearest(motion_at(slot), select(dot(offset, offset), FAR, slot == own_slot));
    }
    nearest_distances[own_slot] = select(-1.0, sqrt(nearest_squared), nearest_squared < FAR);
}
