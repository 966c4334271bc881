// The speed-dependent field of view of Abdullasim et al.: a triangle in 2D and a pyramid in 3D, in
// which faster fish see farther and narrower. Points are in its own frame: right, up and forward.

// @include sim/obstacles.wgsl

struct Cone {
    // From the world's axes.
    to_local: mat3x3f,
    depth: f32,
    // Half the width, over the depth.
    slope: f32,
}

// Where a path enters. The first four are also planes of `clip`.
const RIGHT = 0u;
const LEFT = 1u;
const TOP = 2u;
const BOTTOM = 3u;
const FRONT = 4u;
const INSIDE = 5u;
const MISSED = 6u;

struct Entry {
    side: u32,
    point: vec3f,
}

// `view_speed` is the speed at which the half angle is 45°. A fixed view is always that one.
fn cone_of(velocity: vec3f, look_ahead: f32, view_speed: f32) -> Cone {
    let speed = length(velocity);
    let forward = unit(velocity);
    let right = -sideways(forward);
    let seen_at = select(speed, view_speed * sign(speed), FIXED_VIEW);
    let slope = min(square(view_speed / max(seen_at, 1e-6 * view_speed)), WIDEST_VIEW);
    return Cone(transpose(mat3x3f(right, cross(right, forward), forward)), look_ahead * seen_at, slope);
}

// A far corner. `signs` picks it.
fn corner_of(cone: Cone, signs: vec2f) -> vec3f {
    return cone.depth * vec3f(cone.slope * signs * vec2f(1.0, f32(!FLAT)), 1.0);
}

// The direction out through one of the four sides, across the view.
fn outwards(side: u32) -> vec2f {
    return select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), side >= TOP) * select(1.0, -1.0, side % 2u == 1u);
}

// Clips the segment from `start` along `path` against each plane in turn.
fn clip(cone: Cone, start: vec3f, path: vec3f) -> Entry {
    var side = INSIDE;
    var enter = 0.0;
    var leave = 1.0;
    for (var plane = RIGHT; plane <= FRONT; plane++) {
        if FLAT && (plane == TOP || plane == BOTTOM) {
            continue;
        }
        let normal = select(vec3f(outwards(plane), -cone.slope), vec3f(0.0, 0.0, 1.0), plane == FRONT);
        let before = dot(normal, start) - select(0.0, cone.depth, plane == FRONT);
        let after = before + dot(normal, path);
        if before > 0.0 && after > 0.0 {
            leave = -1.0;
        } else if before > 0.0 && before / (before - after) > enter {
            enter = before / (before - after);
            side = plane;
        } else if after > 0.0 {
            leave = min(leave, before / (before - after));
        }
    }
    return Entry(select(MISSED, side, enter <= leave && cone.depth > 0.0), start + enter * path);
}

// Whether the view from `eye` comes within `clearance` of an obstacle. Both are convex, so by
// Gilbert's algorithm a point of the view walks towards its corners until it arrives, or a plane
// parts the two. What is still undecided after that is a graze, and counts.
fn sees(cone: Cone, eye: vec3f, obstacle: Obstacle, clearance: f32) -> bool {
    var point = vec3f();
    for (var tries = 0u; tries < 24u; tries++) {
        let surface = surface_of(obstacle, eye + point * cone.to_local);
        let gap = surface.distance - clearance;
        let normal = cone.to_local * surface.normal;
        let corner = corner_of(cone, select(vec2f(1.0), vec2f(-1.0), normal.xy > vec2f()));
        let towards = select(vec3f(), corner, dot(normal, corner) < 0.0) - point;
        let descent = -dot(normal, towards);
        if gap <= 0.01 * cone.depth || descent < gap {
            return gap <= 0.01 * cone.depth;
        }
        point += towards * min(surface.distance * descent / dot(towards, towards), 1.0);
    }
    return true;
}
