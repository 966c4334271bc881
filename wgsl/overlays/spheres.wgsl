// Outlines each subject's hit sphere, in red if another fish's overlaps it.

// @include overlays/subjects.wgsl
// @include spatial/search.wgsl

const SEARCH = SEARCH_OVERLAPS;

// XYZ is the sphere's centre relative to the fish's position, and W is its radius.
var<private> own_sphere: vec4f;
var<private> overlaps: bool;

fn reset_visits() {
    overlaps = false;
}

fn visit(found: SearchHit) {
    let body = body_at(found.slot);
    let between = found.offset + hit_offset(found.motion, body) - own_sphere.xyz;
    overlaps |= length(between) < own_sphere.w + body.radius;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn outline_spheres(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of_subject(invocation.x);
    if slot == NO_FISH {
        return;
    }
    let motion = motion_at(slot);
    own_sphere = vec4f(hit_offset(motion, body_at(slot)), body_at(slot).radius);
    search(slot, position_at(slot), all_species[species_of(motion)].overlap_reach);
    let colour = select(muted(WHITE, 0.8, position_from_eye(slot)), vec4f(RED, 1.0), overlaps);
    let width = select(1.25, 2.0, overlaps);
    write_stroke(invocation.x, 0u, round_stroke(BUBBLE, position_from_eye(slot) + own_sphere.xyz, own_sphere.w, 1.0, colour, width));
}
