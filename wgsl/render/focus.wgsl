// Puts the eye at the camera's distance from the centroid of the fish that it follows.

// @include render/centroid.wgsl

// The first element is the eye. The second is the last centroid that was found, and its W is 1 once
// there has been one.
var<storage, read_write> focus: array<vec4f, 2>;

// Below this concentration, the fish fill a wrapped world along an axis. Their centroid then jumps
// about, so the camera keeps its place on that axis.
const MIN_CONCENTRATION = 0.1;

fn is_member(slot: u32) -> bool {
    let species = species_of(motions[slot]);
    if view.follow == FOLLOW_FISH {
        return positions[slot].id == view.followed;
    }
    return select(!is_pellet(species), species == view.followed, view.follow == FOLLOW_SPECIES);
}

// When the followed fish are gone, the camera keeps looking at where they last were.
@compute @workgroup_size(1)
fn place_eye() {
    let means = member_means();
    if means.any_members {
        let centroid = shortest(sum_origin() + means.offset);
        focus[1] = vec4f(select(focus[1].xyz, centroid, concentration() >= vec3f(MIN_CONCENTRATION)), 1.0);
    }
    focus[0] = vec4f(select(view.eye, focus[1].xyz - view.distance * view.forward, focus[1].w > 0.0), 0.0);
}
