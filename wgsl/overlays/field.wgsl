// Draws a slice of the signed distance to the nearest obstacle or wall, from the queries that the
// fish use. It is one full-screen triangle in front of everything, so it shows the inside of a hull.

// @include overlays/slice.wgsl
// @include sim/obstacles.wgsl
// @include sim/walls.wgsl

struct SliceVaryings {
    @builtin(position) clip: vec4f,
    @location(0) ray: vec3f,
}

// These have straight alpha.
const OPEN_WATER = vec4f(0.0, 0.02, 0.06, 0.35);
const BAND = vec4f(1.0, 0.5, 0.03, 0.4);
const SOLID = vec4f(0.8, 0.02, 0.04, 0.8);
const CONTOUR = vec4f(0.8, 0.9, 1.0, 0.45);
// There are between this many contours and half as many across the visible length.
const MAX_CONTOURS = 48.0;
// The slice shows this much of a wall, as a fraction of its longest side.
const WALL_DEPTH = 0.012;
const FAR_AWAY = 1e18;

struct Distances {
    to_obstacle: f32,
    to_anything: f32,
    // The distance to where no fish's centre can be. A mesh keeps centres off by its clearance, so
    // even a sheet with no thickness has some of that.
    to_solid: f32,
}

fn distances_at(point: vec3f) -> Distances {
    var to_obstacle = FAR_AWAY;
    var to_solid = FAR_AWAY;
    for (var index = 0u; index < OBSTACLES; index++) {
        let obstacle = obstacles[index];
        let distance = surface_of(obstacle, point + view.lag * obstacle.velocity).distance;
        to_obstacle = min(to_obstacle, distance);
        to_solid = min(to_solid, distance - obstacle.clearance);
    }
    var to_wall = FAR_AWAY;
    for (var wall = 0u; wall < WALLS; wall++) {
        if has_wall(wall) {
            to_wall = min(to_wall, wall_surface(wall, point).distance);
        }
    }
    return Distances(to_obstacle, min(to_obstacle, to_wall), min(to_solid, to_wall));
}

// Returns the share of a pixel in which a value is negative.
fn share_below_zero(value: f32) -> f32 {
    return saturate(0.5 - value / max(fwidth(value), NEGLIGIBLE));
}

// Returns the share of a pixel that lines at the whole values cover. They fade as they crowd.
fn share_on_lines(value: f32) -> f32 {
    let per_pixel = length(vec2f(dpdx(value), dpdy(value)));
    let half_width = 0.5 * max(view.size.y / 720.0, 1.0);
    let coverage = saturate(0.5 + half_width - abs(value - round(value)) / max(per_pixel, NEGLIGIBLE));
    // The distance to a wall that is parallel to the slice is the same all over, and has no line.
    return coverage * f32(per_pixel > 1e-4) * (1.0 - smoothstep(0.2, 0.5, per_pixel));
}

// Lays part of a colour over a premultiplied one.
fn lay_over(below: vec4f, colour: vec4f, share: f32) -> vec4f {
    return mix(below, vec4f(colour.rgb, 1.0), colour.a * share);
}

@vertex
fn vs_slice(@builtin(vertex_index) corner: u32) -> SliceVaryings {
    let at = vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0;
    return SliceVaryings(vec4f(at, 1.0, 1.0), view.forward + at.x * view.right + at.y * view.up);
}

@fragment
fn fs_slice(varyings: SliceVaryings) -> @location(0) vec4f {
    let centre = slice_centre();
    let approach = varyings.ray[SLICE_AXIS];
    let depth = (centre - view.eye)[SLICE_AXIS] * approach / max(square(approach), 1e-12);
    let point = select(view.eye + depth * varyings.ray, centre, ACROSS_SLICE);
    let distances = distances_at(point);

    // The spacing is the range times a power of two, so that a contour can follow the band's edge.
    let range = max(all_species[BAND_SPECIES].fields.obstacle_range, 1e-6 * visible_length());
    let spacing = range * exp2(ceil(log2(visible_length() / (MAX_CONTOURS * range))));
    let solid = share_below_zero(distances.to_solid);
    var colour = lay_over(vec4f(), OPEN_WATER, 1.0);
    colour = lay_over(colour, BAND, share_below_zero(distances.to_obstacle - range) * (1.0 - solid));
    colour = lay_over(colour, SOLID, solid);
    colour = lay_over(colour, CONTOUR, share_on_lines(distances.to_anything / spacing) * (1.0 - 0.6 * solid));
    let beyond = beyond_slice(point, WALL_DEPTH * slice_longest_side());
    return colour * share_below_zero(beyond) * f32(depth > 0.0 && beyond < 0.1 * slice_longest_side());
}
