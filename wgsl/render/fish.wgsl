// Draws the fish straight from the simulation's buffers, one instance each.

// @include common/fish.wgsl
// @include common/random.wgsl
// @include render/view.wgsl

struct Look {
    // Of the back, in linear RGB.
    colour: vec3f,
}

@group(0) @binding(2) var<storage, read> positions: array<Position>;
@group(0) @binding(3) var<storage, read> motions: array<Motion>;
@group(0) @binding(4) var<storage, read> bodies: array<Body>;
@group(0) @binding(5) var<uniform> all_looks: array<Look, MAX_SPECIES>;

// The mesh is one unit long about the origin, with its nose along +Z and its back along +Y.
struct Vertex {
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    // From -1 on the belly to 1 on the back. Fins count as back.
    @location(2) height: f32,
    @location(3) slot: u32,
}

// Centroid sampling: extrapolated past a triangle smaller than a pixel, these would sparkle.
struct Surface {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(perspective, centroid) from_eye: vec3f,
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    // Along the body, up it, and the vertex's `height`.
    @location(2) @interpolate(perspective, centroid) skin: vec3f,
    @location(3) @interpolate(flat) colour: vec3f,
}

// In body lengths, at the tip of the tail.
const TAIL_SWING = 0.1;
const WAVES_PER_BODY = 0.9;
// The proportions of the body.
const PELLET_SQUEEZE = vec3f(0.055, 0.105, 0.43);

@vertex
fn place_fish(vertex: Vertex) -> Surface {
    let motion = motions[vertex.slot];
    let body = bodies[vertex.slot];

    let position = positions[vertex.slot];
    let centre = position.centre - view.eye - view.lag * motion.velocity;
    if is_pellet(species_of(motion)) {
        // The body's rings, blown up to a sphere. Fins have no width, and fold into its middle.
        let is_fin = vertex.normal.x == 1.0;
        let outwards = select(unit(vertex.point / PELLET_SQUEEZE), vec3f(), is_fin);
        let from_eye = centre + body.radius * outwards;
        let colour = 0.15 + 1.6 * to_fractions(position.id) * vec3f(1.0, 0.7, 0.35);
        return Surface(view.to_clip * vec4f(from_eye, 1.0), from_eye, outwards, vec3f(0.0, 0.0, 1.0), colour);
    }

    // A wave runs from nose to tail, growing as it goes.
    let aft = 0.5 - vertex.point.z;
    let beats = tail_phase(motion) - view.lag * tail_rate(length(motion.velocity), body.length);
    let angle = TAU * (fract(beats - WAVES_PER_BODY * aft) - 0.5);
    let swing = TAIL_SWING * (0.1 + 0.9 * aft * aft);
    let point = vertex.point + vec3f(swing * sin(angle), 0.0, 0.0);
    let slope = swing * TAU * WAVES_PER_BODY * cos(angle);
    let normal = vertex.normal - vec3f(0.0, 0.0, slope * vertex.normal.x);

    let orientation = orientation_of(body);
    let from_eye = centre + body.length * rotate(orientation, point);
    return Surface(
        view.to_clip * vec4f(from_eye, 1.0),
        from_eye,
        rotate(orientation, normal),
        vec3f(vertex.point.zy, vertex.height),
        all_looks[species_of(motion)].colour,
    );
}

const EYE = vec2f(0.41, 0.012);
const EYE_RADIUS = 0.014;

@fragment
fn shade_fish(surface: Surface) -> @location(0) vec4f {
    let distance = length(surface.from_eye);
    let ray = surface.from_eye / distance;
    // Fins are single sheets, seen from either side.
    let normal = faceForward(unit(surface.normal), ray, surface.normal);

    // Counter-shading: a dark back over silver flanks, which mirror the water.
    let back = smoothstep(-0.15, 0.55, surface.skin.z);
    let silver = mix(vec3f(0.85), sqrt(surface.colour), 0.55);
    let albedo = mix(silver, surface.colour * 0.7, back);
    let mirrored = reflect(ray, normal);
    let glint = pow(max(dot(mirrored, TO_SUN), 0.0), 12.0);
    var light = albedo * (daylight(normal) + (1.0 - back) * (0.5 * water_light(mirrored) + 5.0 * glint));
    light *= smoothstep(0.8 * EYE_RADIUS, EYE_RADIUS, length(surface.skin.xy - EYE));
    return tone_map(through_water(light, ray, distance));
}
