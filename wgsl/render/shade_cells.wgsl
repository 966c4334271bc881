// The coarse grid of SHADE_CELLS in which fish shade each other.

// @include render/view.wgsl

// A point's place in the grid, where the cells' centres are whole numbers. The grid is centred on
// the box, or in an open world on what the camera looks at.
fn in_cells(point: vec3f) -> vec3f {
    let middle = round((view.eye + view.distance * view.forward) / SHADE_CELL);
    return point / SHADE_CELL - select(middle, vec3f(), REFLECTING || WRAPPED) + 0.5 * vec3f(SHADE_CELLS - 1u);
}

fn cell_index(cell: vec3u) -> u32 {
    return (cell.y * SHADE_CELLS.z + cell.z) * SHADE_CELLS.x + cell.x;
}

struct Corner {
    index: u32,
    share: f32,
}

// One of the eight cells round a place in the grid.
fn corner_of(place: vec3f, corner: u32) -> Corner {
    let step = (vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u);
    let share = mix(1.0 - fract(place), fract(place), vec3f(step));
    return Corner(cell_index(min(vec3u(place) + step, SHADE_CELLS - 1u)), share.x * share.y * share.z);
}
