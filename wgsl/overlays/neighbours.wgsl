// Draws the neighbours that a fish's rule is given. This file is itself a rule, so the search gives
// it exactly the same neighbours, even when those are only the nearest or a sample of a crowd.

// @include overlays/subjects.wgsl
// @include sim/flock.wgsl

struct Sums {
    count: u32,
    // The remaining sums cover only the neighbours that the fish can see.
    weight: f32,
    offset: vec3f,
    heading: vec3f,
}

// The selected fish's position, relative to the eye.
var<private> selected_from_eye: vec3f;
// The most lines that have been written. A search that exceeds its budget starts again with a
// sample, and the lines of its first attempt must then be erased.
var<private> lines_written: u32;

fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {
    (*sums).count++;
    if DRAWS_NEIGHBOUR_LINES && (*sums).count < STROKES_EACH {
        let end = selected_from_eye + other.offset - view.lag * (other.velocity - fish.velocity);
        let colour = select(vec4f(GREY, 0.9), vec4f(YELLOW, 0.8), other.visible);
        write_stroke(0u, (*sums).count, line_stroke(PIN | ON_TOP, selected_from_eye, end, colour, 1.25));
        lines_written = max(lines_written, (*sums).count);
    }
    let weight = select(0.0, other.weight, other.visible);
    (*sums).weight += weight;
    (*sums).offset += weight * other.offset;
    (*sums).heading += weight * unit(other.velocity);
}

// Every rule must define this, but the overlays do not use the result.
fn steer(sums: Sums, fish: Fish) -> vec3f {
    return fish.velocity;
}

// Draws a line from the selected fish to each neighbour, and a circle at the range of the search.
@compute @workgroup_size(1)
fn draw_neighbours() {
    let slot = slot_of_subject(0u);
    if slot == NO_FISH {
        return;
    }
    selected_from_eye = position_from_eye(slot);
    accumulate_neighbours(slot, true);
    for (var stale = own_sums.count + 1u; stale <= lines_written; stale++) {
        write_stroke(0u, stale, Stroke());
    }
    write_stroke(0u, 0u, round_stroke(BUBBLE | ON_TOP, selected_from_eye, world.range, 0.0, vec4f(YELLOW, 0.6), 1.25));
}

// Draws arrows to the centroid of each subject's neighbours and along their mean heading. The
// second is twice as long as the fish when all the headings agree.
@compute @workgroup_size(WORKGROUP_SIZE)
fn draw_flockmates(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of_subject(invocation.x);
    if slot == NO_FISH {
        return;
    }
    accumulate_neighbours(slot, true);
    let sums = own_sums;
    if sums.weight > 0.0 {
        let start = position_from_eye(slot);
        let heading = 2.0 * body_at(slot).length * sums.heading / sums.weight;
        write_stroke(invocation.x, 0u, line_stroke(ARROW, start, start + sums.offset / sums.weight, vec4f(GREEN, 0.8), 1.5));
        write_stroke(invocation.x, 1u, line_stroke(ARROW, start, start + heading, vec4f(mix(BLUE, CYAN, 0.15), 1.0), 2.0));
    }
}
