// Measures the schools. Each row of workgroups takes one: row 0 takes all the fish except pellets,
// and the later rows take one species each. There are two reductions, because rotation and extent
// need the centroid. A wrapped world has another before them, for the circular mean. Each adds the
// sorted fish in a fixed tree, so its result repeats bit for bit.

// @include sim/circular_mean.wgsl

struct Totals {
    // In a wrapped world, this holds the circular mean until `finish_means` replaces it.
    centroid: vec3f,
    // Only row 0 counts these, and it includes pellets.
    overlaps: f32,
    // The number of fish in the school, but at least 1, so that it can divide a sum.
    fish: f32,
    // The rest are the measures, in the order of the table in src/sim/measurements.rs.
    polarisation: f32,
    rotation: f32,
    // This is negative when no fish found another.
    nearest_neighbour: f32,
    mean_speed: f32,
    extent: f32,
}

var<storage, read> overlap_counts: array<f32>;
var<storage, read> nearest_distances: array<f32>;
// Each workgroup stores PARTIALS vectors here.
var<storage, read_write> partial_sums: array<vec4f>;
var<storage, read_write> totals: array<Totals>;

var<workgroup> lane_values: array<vec4f, WORKGROUP_SIZE>;

// Sums `value` over the workgroup. Only lane 0 gets the result.
fn sum_lanes(lane: u32, value: vec4f) -> vec4f {
    lane_values[lane] = value;
    for (var stride = WORKGROUP_SIZE / 2u; stride > 0u; stride /= 2u) {
        workgroupBarrier();
        if lane < stride {
            lane_values[lane] += lane_values[lane + stride];
        }
    }
    workgroupBarrier();
    return lane_values[lane];
}

// Returns the number of workgroups that measure one school.
fn workgroups() -> u32 {
    return arrayLength(&partial_sums) / (PARTIALS * SCHOOLS);
}

fn lanes() -> u32 {
    return workgroups() * WORKGROUP_SIZE;
}

// Sums `value` over the workgroup, and stores it as partial sum number `which`, below PARTIALS.
fn store_partial(group: vec3u, lane: u32, which: u32, value: vec4f) {
    let sum = sum_lanes(lane, value);
    if lane == 0u {
        partial_sums[PARTIALS * (group.y * workgroups() + group.x) + which] = sum;
    }
}

// Adds up partial sum number `which` over a school's workgroups. Only lane 0 gets the result.
fn sum_partials(school: u32, lane: u32, which: u32) -> vec4f {
    var sum = vec4f();
    for (var group = lane; group < workgroups(); group += WORKGROUP_SIZE) {
        sum += partial_sums[PARTIALS * (school * workgroups() + group) + which];
    }
    return sum_lanes(lane, sum);
}

fn is_in(school: u32, motion: Motion) -> bool {
    return select(school == species_of(motion) + 1u, !is_pellet(species_of(motion)), school == 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sum_phases(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    var phases = mat2x3f();
    for (var slot = group.x * WORKGROUP_SIZE + lane; slot < census.fish; slot += lanes()) {
        if is_in(group.y, motion_at(slot)) {
            phases += phases_of(position_at(slot).centre);
        }
    }
    store_partial(group, lane, 0u, vec4f(phases[0], 0.0));
    store_partial(group, lane, 1u, vec4f(phases[1], 0.0));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_phases(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let cosines = sum_partials(group.y, lane, 0u);
    let sines = sum_partials(group.y, lane, 1u);
    if lane == 0u {
        totals[group.y].centroid = circular_mean(mat2x3f(cosines.xyz, sines.xyz));
    }
}

// Positions are summed as offsets from this point. In a wrapped world it is the circular mean, so
// that the offsets do not split the school. Otherwise it is one fish, so that a school far from the
// origin loses no digits.
fn sum_origin(school: u32) -> vec3f {
    if WRAPPED {
        return totals[school].centroid;
    }
    return select(vec3f(), position_at(0u).centre, census.fish > 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sum_fish(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let origin = sum_origin(group.y);
    var centres = vec4f(); // Position, overlaps.
    var headings = vec4f(); // Heading, number of fish.
    var spacing = vec4f(); // Speed, nearest distance, number of fish that have a nearest.
    for (var slot = group.x * WORKGROUP_SIZE + lane; slot < census.fish; slot += lanes()) {
        let motion = motion_at(slot);
        centres.w += select(0.0, overlap_counts[slot], group.y == 0u);
        if is_in(group.y, motion) {
            let nearest = nearest_distances[slot];
            centres += vec4f(shortest(position_at(slot).centre - origin), 0.0);
            headings += vec4f(unit(motion.velocity), 1.0);
            spacing += vec4f(length(motion.velocity), max(nearest, 0.0), f32(nearest >= 0.0), 0.0);
        }
    }
    store_partial(group, lane, 0u, centres);
    store_partial(group, lane, 1u, headings);
    store_partial(group, lane, 2u, spacing);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_means(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let centres = sum_partials(group.y, lane, 0u);
    let headings = sum_partials(group.y, lane, 1u);
    let spacing = sum_partials(group.y, lane, 2u);
    if lane == 0u {
        let fish = max(headings.w, 1.0);
        let nearest = select(-1.0, spacing.y / max(spacing.z, 1.0), spacing.z > 0.0);
        let centroid = shortest(sum_origin(group.y) + centres.xyz / fish);
        totals[group.y].centroid = select(vec3f(), centroid, headings.w > 0.0);
        totals[group.y].overlaps = centres.w;
        totals[group.y].fish = fish;
        totals[group.y].polarisation = length(headings.xyz / fish);
        totals[group.y].nearest_neighbour = nearest;
        totals[group.y].mean_speed = spacing.x / fish;
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sum_turning(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let centroid = totals[group.y].centroid;
    var turning = vec4f(); // Normalised angular momentum, squared distance from the centroid.
    for (var slot = group.x * WORKGROUP_SIZE + lane; slot < census.fish; slot += lanes()) {
        let motion = motion_at(slot);
        if is_in(group.y, motion) {
            let arm = shortest(position_at(slot).centre - centroid);
            turning += vec4f(cross(unit(arm), unit(motion.velocity)), dot(arm, arm));
        }
    }
    store_partial(group, lane, 0u, turning);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_rotation(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let sum = sum_partials(group.y, lane, 0u);
    if lane == 0u {
        let mean = sum / totals[group.y].fish;
        // A lone fish is at its own centroid, so its arm would be nothing but rounding error.
        let is_school = totals[group.y].fish > 1.0;
        totals[group.y].rotation = select(0.0, length(mean.xyz), is_school);
        totals[group.y].extent = select(0.0, sqrt(mean.w), is_school);
    }
}
