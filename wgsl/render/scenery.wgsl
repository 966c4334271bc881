// Obstacles, and the frame of a tank. Each is a cube of squares that is made from the vertex index.

// @include common/shapes.wgsl
// @include render/medium.wgsl
// @include render/shade_volume.wgsl

struct Solid {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(perspective, centroid) from_eye: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
}

// A point on the cube from -1 to 1 whose faces are `squares` across. Triangles face outwards.
fn on_cube(vertex: u32, squares: u32) -> vec3f {
    let face = vertex / (6u * squares * squares);
    let tile = vertex / 6u % (squares * squares);
    let corner = (vec2u(0x16u, 0x34u) >> vec2u(vertex % 6u)) & vec2u(1u);
    let at = 2.0 * vec2f(vec2u(tile % squares, tile / squares) + corner) / f32(squares) - 1.0;
    let point = select(vec3f(at, 1.0), vec3f(at.yx, -1.0), face >= 3u);
    return select(select(point, point.zxy, face % 3u == 1u), point.yzx, face % 3u == 2u);
}

// From 0 to 1: the still noise, laid on from the three sides that a surface faces.
fn roughness(tiles: vec3f, normal: vec3f) -> f32 {
    let sides = vec3f(ripple_at(tiles.yz).w, ripple_at(tiles.zx).w, ripple_at(tiles.xy).w);
    return dot(sides, normal * normal);
}

// The cube is fitted round the shape, and drawn in to the surface that the fish feel. In the sea
// that is then worn into a rock, inwards only, so that no fish swims through it.
@vertex
fn place_obstacle(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Solid {
    var obstacle = obstacles[index];
    // In 2D it has no top, so it is drawn as flat as it can be.
    obstacle.half_size.y = select(obstacle.half_size.y, 0.0, FLAT);
    let along = unit_or(obstacle.half_axis, vec3f(0.0, 0.0, 1.0));
    let axes = mat3x3f(sideways(along), cross(along, sideways(along)), along);
    let half_size = obstacle.half_size + obstacle.radius + vec3f(0.0, 0.0, length(obstacle.half_axis));
    let outside = axes * (on_cube(vertex, OBSTACLE_SQUARES) * (half_size + 1e-3 * largest(half_size)));
    let surface = nearest_surface(obstacle, outside);
    var offset = outside - surface.distance * surface.normal;
    if !(TANK || PLAIN) {
        let worn = roughness((obstacle.centre + offset) / (9.0 * max(obstacle.radius, 1e-9)), surface.normal);
        offset -= 0.3 * obstacle.radius * smoothstep(0.2, 0.85, worn) * surface.normal;
    }
    if SEA || TANK {
        offset.y = max(offset.y, -water.half_size.y - obstacle.centre.y);
    }
    let from_eye = obstacle.centre - view.eye + offset;
    return Solid(to_clip(from_eye), from_eye, surface.normal);
}

const ROCK = vec3f(0.13, 0.105, 0.085);
const WEED = vec3f(0.085, 0.08, 0.03);

@fragment
fn shade_obstacle(solid: Solid) -> @location(0) vec4f {
    let point = view.eye + solid.from_eye;
    let distance = length(solid.from_eye);
    let plain = unit(solid.normal);
    let tiles = point / water.grain;
    let rough = 0.65 * roughness(0.45 * tiles, plain) + 0.35 * roughness(2.1 * tiles, plain);
    // The slope of the roughness across the pixel tilts the normal.
    let across = cross(dpdy(solid.from_eye), plain);
    let down = cross(plain, dpdx(solid.from_eye));
    let area = dot(dpdx(solid.from_eye), across);
    let tilt = sign(area) * (dpdx(rough) * across + dpdy(rough) * down);
    if PLAIN {
        return vec4f(tone_map(vec3f(0.1, 0.14, 0.17) * (0.7 + 0.3 * plain.y)), 1.0);
    }
    let normal = unit_or(abs(area) * plain - 0.07 * water.grain * tilt, plain);
    let albedo = mix(ROCK, WEED, smoothstep(0.7, 1.2, 0.4 * normal.y + 1.2 * rough)) * (0.2 + 3.2 * rough * rough);
    let light = light_at(point);
    let sun = SUN * saturate(dot(normal, TO_SUN)) * saturate(2.5 * dot(plain, TO_SUN)) * caustics(point, distance / view.pixel_scale) * light.x;
    let lit = albedo * (sun + 0.6 * skylight(normal) * light.y) * fading(point.y);
    return vec4f(tone_map(through_water(lit, solid.from_eye / distance, distance)), 1.0);
}

// A bar along each of the box's twelve edges, on the outside.
@vertex
fn place_frame(@builtin(vertex_index) vertex: u32, @builtin(instance_index) edge: u32) -> Solid {
    let is_along = vec3u(0u, 1u, 2u) == vec3u(edge / 4u);
    let ends = 2.0 * vec2f(vec2u(edge, edge >> 1u) & vec2u(1u)) - 1.0;
    let side = select(vec3f(ends.x, select(ends.y, ends.x, is_along.x), ends.y), vec3f(), is_along);
    let thickness = 0.007 * largest(water.half_size);
    let corner = on_cube(vertex, 1u);
    let half_size = select(vec3f(thickness), water.half_size + 2.0 * thickness, is_along);
    let from_eye = side * (water.half_size + thickness) + corner * half_size - view.eye;
    return Solid(to_clip(from_eye), from_eye, select(corner, vec3f(), is_along));
}

@fragment
fn shade_frame(solid: Solid) -> @location(0) vec4f {
    return vec4f(tone_map(vec3f(0.07, 0.11, 0.13) * skylight(unit(solid.normal))), 1.0);
}
