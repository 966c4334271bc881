// Draws the centroid and the mean heading of all the fish except pellets.

// @include overlays/output.wgsl
// @include render/centroid.wgsl

// The length of the heading's arrow at a polarisation of 1, as a fraction of the picture's height.
const FULL_HEADING = 0.3;

fn is_member(slot: u32) -> bool {
    return !is_pellet(species_of(motions[slot]));
}

fn centroid_from_eye(means: MemberMeans) -> vec3f {
    return select(means.offset, drawn_at(shortest(sum_origin() + means.offset)) - view.eye, WRAPPED);
}

// A thin line continues to where the arrow of a fully polarised school would end.
@compute @workgroup_size(1)
fn draw_heading() {
    let means = member_means();
    let start = centroid_from_eye(means);
    let full = FULL_HEADING * picture_height_at(start);
    if means.any_members {
        write_stroke(0u, 0u, line_stroke(LINE | ON_TOP, start, start + full * unit(means.heading), vec4f(WHITE, 0.6), 1.0));
        write_stroke(0u, 1u, line_stroke(ARROW | ON_TOP, start, start + full * means.heading, vec4f(BLUE, 1.0), 6.0));
    }
}

@compute @workgroup_size(1)
fn draw_centroid() {
    let means = member_means();
    if means.any_members {
        write_stroke(0u, 0u, round_stroke(BULLSEYE | ON_TOP, centroid_from_eye(means), 0.0, 11.0, vec4f(GREEN, 1.0), 3.0));
    }
}
