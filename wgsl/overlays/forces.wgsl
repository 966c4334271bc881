// Draws an arrow for what each steering pass of the next step adds to the selected fish's wanted
// velocity. A dry run of those passes is dispatched between these kernels, on scratch copies of
// `motions` and the census.

// @include overlays/subjects.wgsl
// @include sim/steering.wgsl

var<storage, read_write> census_out: Census;
// Each element is the change that one pass made, except the last, which is the wanted velocity so
// far.
var<storage, read_write> changes: array<vec4f, STROKES_EACH + 1u>;
// The index of the pass whose kernel has just run.
var<uniform> arrow: u32;

// The longest arrow approaches this fraction of the picture's height as its force grows.
const MAX_ARROW_LENGTH = 0.3;
// An arrow has half that length when its acceleration is this fraction of the species' speed each
// second.
const HALF_LENGTH_ACCELERATION = 0.25;

// A dry run dispatches two rows of one workgroup each. This sets the row width that `slot_of` uses,
// so that the two rows include the selected fish's workgroup.
@compute @workgroup_size(1)
fn aim_dry_run() {
    let slot = select(slot_of_subject(0u), 0u, slot_of_subject(0u) == NO_FISH);
    census_out.groups.x = max(slot / WORKGROUP_SIZE, 1u);
    census_out.chosen_groups_x = max(slot / CHOSEN_WORKGROUP_SIZE, 1u);
    changes = array<vec4f, STROKES_EACH + 1u>();
    changes[STROKES_EACH] = vec4f(motion_at(slot).velocity, 0.0);
}

// Adds the change that the last kernel made to its pass's arrow.
@compute @workgroup_size(1)
fn add_change() {
    let slot = slot_of_subject(0u);
    if slot != NO_FISH && is_finite(motions[slot].velocity) {
        let wanted = vec4f(motions[slot].velocity, 0.0);
        changes[arrow] += wanted - changes[STROKES_EACH];
        changes[STROKES_EACH] = wanted;
    }
}

@compute @workgroup_size(1)
fn draw_forces() {
    let slot = slot_of_subject(0u);
    // Steering does not affect a pellet.
    if slot == NO_FISH || is_pellet(species_of(motion_at(slot))) {
        return;
    }
    let axes = vec3f(1.0, f32(!FLAT), 1.0);
    var strongest = 0.0;
    for (var index = 0u; index < STROKES_EACH; index++) {
        strongest = max(strongest, length(changes[index].xyz * axes));
    }
    let half_length_change = HALF_LENGTH_ACCELERATION * all_species[species_of(motion_at(slot))].swimming.speed * world.dt;
    let start = position_from_eye(slot);
    let scale = MAX_ARROW_LENGTH * picture_height_at(start) / max(strongest + half_length_change, 1e-15);
    var colours = ARROW_COLOURS;
    for (var index = 0u; index < STROKES_EACH; index++) {
        let force = changes[index].xyz * axes;
        if any(force != vec3f()) {
            write_stroke(0u, index, line_stroke(ARROW | ON_TOP, start, start + scale * force, vec4f(colours[index], 1.0), 4.0));
        }
    }
}
