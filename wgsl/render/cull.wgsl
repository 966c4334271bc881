// Lists the fish that the camera sees by level of detail, and counts them into the indirect draws.

// @include common/dispatch.wgsl
// @include render/view.wgsl

struct Draw {
    index_count: u32,
    instance_count: atomic<u32>,
    first_index: u32,
    base_vertex: i32,
    first_instance: u32,
}

@group(0) @binding(2) var<storage, read> positions: array<Position>;
@group(0) @binding(3) var<storage, read> bodies: array<Body>;
@group(0) @binding(4) var<storage, read_write> draws: array<Draw, DETAIL_LEVELS>;
// One list of slots for each level, each with room for every fish.
@group(0) @binding(5) var<storage, read_write> visible: array<u32>;
@group(0) @binding(6) var<storage, read> motions: array<Motion>;

// The least length on screen, in pixels, of each level but the coarsest.
const DETAIL_PIXELS = vec2f(70.0, 18.0);
// A pellet needs the detail of a fish that is as thick as it is: one this many radii long.
const PELLET_DETAIL = 12.0;
const HIDDEN = DETAIL_LEVELS;

var<workgroup> group_counts: array<atomic<u32>, DETAIL_LEVELS>;
var<workgroup> group_starts: array<u32, DETAIL_LEVELS>;

fn detail_of(slot: u32) -> u32 {
    let offset = positions[slot].centre - view.eye;
    // A whole length is a generous radius: it covers the tail's swing and the lag.
    let size = max(bodies[slot].length, bodies[slot].radius);
    let depth = dot(offset, view.forward);
    let slope = vec2f(length(view.right), length(view.up));
    let aside = abs(vec2f(dot(offset, view.right), dot(offset, view.up))) / slope;
    if any(aside - depth * slope > size * sqrt(1.0 + slope * slope)) {
        return HIDDEN;
    }
    let detail = select(size, PELLET_DETAIL * bodies[slot].radius, is_pellet(species_of(motions[slot])));
    let too_small = vec2u(vec2f(detail * view.pixel_scale) < DETAIL_PIXELS * depth);
    return too_small.x + too_small.y;
}

// A workgroup counts among itself first, so each level's counter takes one addition from it.
@compute @workgroup_size(WORKGROUP_SIZE)
fn cull(@builtin(global_invocation_id) invocation: vec3u, @builtin(local_invocation_index) lane: u32) {
    if lane < DETAIL_LEVELS {
        atomicStore(&group_counts[lane], 0u);
    }
    workgroupBarrier();
    let slot = slot_of(invocation);
    var level = HIDDEN;
    var rank = 0u;
    if slot < census.fish {
        level = detail_of(slot);
    }
    if level != HIDDEN {
        rank = atomicAdd(&group_counts[level], 1u);
    }
    workgroupBarrier();
    if lane < DETAIL_LEVELS {
        group_starts[lane] = atomicAdd(&draws[lane].instance_count, atomicLoad(&group_counts[lane]));
    }
    workgroupBarrier();
    if level != HIDDEN {
        visible[level * (arrayLength(&visible) / DETAIL_LEVELS) + group_starts[level] + rank] = slot;
    }
}
