// Polarisation and rotation. Rotation is measured about the centroid, so there are two reductions.
// Each adds in a fixed tree, with no atomics, and so repeats bit for bit.

// @include sim/world.wgsl

struct Totals {
    centroid: vec3f,
    polarisation: f32,
    mean_heading: vec3f,
    rotation: f32,
    step: u32,
    alive: u32,
    spare: vec2u,
}

@group(0) @binding(8) var<storage, read> positions: array<Position>;
@group(0) @binding(9) var<storage, read> motions: array<Motion>;
// Two vectors for each workgroup.
@group(0) @binding(10) var<storage, read_write> partial_sums: array<vec4f>;
@group(0) @binding(11) var<storage, read_write> totals: Totals;

var<workgroup> lane_values: array<vec3f, WORKGROUP_SIZE>;

// Only lane 0 gets the sum.
fn sum_lanes(lane: u32, value: vec3f) -> vec3f {
    lane_values[lane] = value;
    for (var reach = WORKGROUP_SIZE / 2u; reach > 0u; reach /= 2u) {
        workgroupBarrier();
        if lane < reach {
            lane_values[lane] += lane_values[lane + reach];
        }
    }
    workgroupBarrier();
    return lane_values[lane];
}

fn workgroups() -> u32 {
    return arrayLength(&partial_sums) / 2u;
}

fn store_partial(group: u32, lane: u32, which: u32, value: vec3f) {
    let sum = sum_lanes(lane, value);
    if lane == 0u {
        partial_sums[2u * group + which] = vec4f(sum, 0.0);
    }
}

fn mean_of_partials(lane: u32, which: u32) -> vec3f {
    var sum = vec3f();
    for (var group = lane; group < workgroups(); group += WORKGROUP_SIZE) {
        sum += partial_sums[2u * group + which].xyz;
    }
    return sum_lanes(lane, sum) / f32(max(census.fish, 1u));
}

// Positions are summed relative to one fish, so that a school far from the origin loses no digits.
fn datum() -> vec3f {
    return positions[0].centre;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sum_fish(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let origin = datum();
    var centres = vec3f();
    var headings = vec3f();
    for (var slot = group.x * WORKGROUP_SIZE + lane; slot < census.fish; slot += workgroups() * WORKGROUP_SIZE) {
        centres += positions[slot].centre - origin;
        headings += unit(motions[slot].velocity);
    }
    store_partial(group.x, lane, 0u, centres);
    store_partial(group.x, lane, 1u, headings);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_means(@builtin(local_invocation_index) lane: u32) {
    let centroid = datum() + mean_of_partials(lane, 0u);
    let heading = mean_of_partials(lane, 1u);
    if lane == 0u {
        totals = Totals(centroid, length(heading), heading, 0.0, census.step, census.fish, vec2u());
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sum_turning(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let centroid = totals.centroid;
    var turning = vec3f();
    for (var slot = group.x * WORKGROUP_SIZE + lane; slot < census.fish; slot += workgroups() * WORKGROUP_SIZE) {
        turning += cross(unit(positions[slot].centre - centroid), unit(motions[slot].velocity));
    }
    store_partial(group.x, lane, 0u, turning);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_rotation(@builtin(local_invocation_index) lane: u32) {
    let turning = mean_of_partials(lane, 0u);
    if lane == 0u {
        totals.rotation = length(turning);
    }
}
