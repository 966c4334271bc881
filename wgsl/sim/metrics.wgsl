// Polarisation, rotation and the sum of overlaps. Rotation is measured about the centroid, so there
// are two reductions. Each adds the sorted fish in a fixed tree, and so repeats bit for bit.

// @include sim/world.wgsl

struct Totals {
    centroid: vec3f,
    polarisation: f32,
    rotation: f32,
    overlaps: f32,
}

@group(0) @binding(8) var<storage, read> overlap_counts: array<f32>;
// Two vectors for each workgroup.
@group(0) @binding(10) var<storage, read_write> partial_sums: array<vec4f>;
@group(0) @binding(11) var<storage, read_write> totals: Totals;

var<workgroup> lane_values: array<vec4f, WORKGROUP_SIZE>;

// Only lane 0 gets the sum.
fn sum_lanes(lane: u32, value: vec4f) -> vec4f {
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

fn lanes() -> u32 {
    return workgroups() * WORKGROUP_SIZE;
}

fn store_partial(group: u32, lane: u32, which: u32, value: vec4f) {
    let sum = sum_lanes(lane, value);
    if lane == 0u {
        partial_sums[2u * group + which] = sum;
    }
}

fn sum_partials(lane: u32, which: u32) -> vec4f {
    var sum = vec4f();
    for (var group = lane; group < workgroups(); group += WORKGROUP_SIZE) {
        sum += partial_sums[2u * group + which];
    }
    return sum_lanes(lane, sum);
}

fn mean(sum: vec4f) -> vec3f {
    return sum.xyz / f32(max(census.fish, 1u));
}

// Positions are summed relative to one fish, so that a school far from the origin loses no digits.
fn datum() -> vec3f {
    return select(vec3f(), position_at(0u).centre, census.fish > 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sum_fish(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let origin = datum();
    var centres = vec4f();
    var headings = vec3f();
    for (var slot = group.x * WORKGROUP_SIZE + lane; slot < census.fish; slot += lanes()) {
        centres += vec4f(position_at(slot).centre - origin, overlap_counts[slot]);
        headings += unit(motion_at(slot).velocity);
    }
    store_partial(group.x, lane, 0u, centres);
    store_partial(group.x, lane, 1u, vec4f(headings, 0.0));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_means(@builtin(local_invocation_index) lane: u32) {
    let centres = sum_partials(lane, 0u);
    let headings = sum_partials(lane, 1u);
    if lane == 0u {
        totals = Totals(datum() + mean(centres), length(mean(headings)), 0.0, centres.w);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sum_turning(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let centroid = totals.centroid;
    var turning = vec3f();
    for (var slot = group.x * WORKGROUP_SIZE + lane; slot < census.fish; slot += lanes()) {
        turning += cross(unit(position_at(slot).centre - centroid), unit(motion_at(slot).velocity));
    }
    store_partial(group.x, lane, 0u, vec4f(turning, 0.0));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_rotation(@builtin(local_invocation_index) lane: u32) {
    let turning = mean(sum_partials(lane, 0u));
    if lane == 0u {
        totals.rotation = length(turning);
    }
}
