// Draws a stroke as two triangles, and cuts its shape out of them by distance.

// @include render/stroke.wgsl

struct Inked {
    @builtin(position) clip: vec4f,
    // In pixels from the picture's top left. A round shape has its radius in Z.
    @location(0) @interpolate(flat) ends: vec4f,
    @location(1) @interpolate(flat) colour: vec4f,
    @location(2) @interpolate(flat) style: u32,
}

// In half widths: an arrow's head, a pin's dot, and the dark edge of what is on top.
const HEAD = vec2f(8.0, 3.4);
const PIN_HEAD = 3.6;
const EDGE_PIXELS = 1.2;

// Strokes keep their share of a large picture.
fn pen_scale() -> f32 {
    return max(picture_size().y / 720.0, 1.0);
}

fn half_width_of(style: u32) -> f32 {
    return f32(style >> 8u) / 8.0 * pen_scale();
}

fn to_pixel(clip: vec4f) -> vec2f {
    return (0.5 + vec2f(0.5, -0.5) * clip.xy / clip.w) * picture_size();
}

// The part of a segment that is in front of the eye and near the picture, as shares of its length.
fn part_in_view(a: vec4f, b: vec4f) -> vec2f {
    var part = vec2f(0.0, 1.0);
    for (var plane = 0u; plane < 5u; plane++) {
        let sense = select(1.0, -1.0, plane % 2u == 0u);
        let axis = vec4f(sense * vec3f(vec3u(plane / 2u) == vec3u(0u, 1u, 2u)), select(1.5, 1.0, plane == 4u));
        let inside = vec2f(dot(axis, a), dot(axis, b));
        if all(inside < vec2f()) {
            return vec2f(1.0, 0.0);
        } else if inside.x < 0.0 {
            part.x = max(part.x, inside.x / (inside.x - inside.y));
        } else if inside.y < 0.0 {
            part.y = min(part.y, inside.x / (inside.x - inside.y));
        }
    }
    return part;
}

fn ink(stroke: Stroke, vertex: u32) -> Inked {
    let shape = stroke.style & 15u;
    let is_round = shape >= BUBBLE;
    let whole = mat2x4f(to_clip(stroke.start), to_clip(select(stroke.end, stroke.start, is_round)));
    var part = vec2f(1.0, 0.0);
    if stroke.colour != 0u && is_round {
        part = select(part, vec2f(), whole[0].w > max(stroke.end.x, whole[0].z));
    } else if stroke.colour != 0u {
        part = part_in_view(whole[0], whole[1]);
    }
    if part.x > part.y {
        return Inked(vec4f(2.0, 2.0, 0.0, 1.0), vec4f(), vec4f(), 0u);
    }
    let a = mix(whole[0], whole[1], part.x);
    let b = mix(whole[0], whole[1], part.y);
    var ends = vec4f(to_pixel(a), to_pixel(b));
    let corner = vec2f((vec2u(0x32u, 0x2cu) >> vec2u(vertex % 6u)) & vec2u(1u));
    let along = unit_or(vec3f(ends.zw - ends.xy, 0.0), vec3f(1.0, 0.0, 0.0)).xy;
    var pixel = select(ends.xy, ends.zw, corner.x > 0.0);
    var depth = select(a.z / a.w, b.z / b.w, corner.x > 0.0);
    var margin = half_width_of(stroke.style) * select(PIN_HEAD, 1.0, shape == LINE) + 0.5;
    if (stroke.style & ON_TOP) != 0u {
        margin += EDGE_PIXELS * pen_scale();
        depth = 1.0;
    }
    if is_round {
        // The outline of a sphere is a little wider than its middle.
        let seen = stroke.end.x * view.pixel_scale * inverseSqrt(max(square(a.w) - square(stroke.end.x), NEGLIGIBLE));
        ends.z = max(seen, stroke.end.y * pen_scale());
        margin += ends.z;
    }
    pixel += margin * mat2x2f(along, vec2f(-along.y, along.x)) * (2.0 * corner - 1.0);
    let clip = vec4f((pixel / picture_size() - 0.5) * vec2f(2.0, -2.0), min(depth, 1.0), 1.0);
    return Inked(clip, ends, unpack4x8unorm(stroke.colour), stroke.style);
}

// Pixels outside a line, an arrow or a pin, from `offset` beside its start.
fn gap_to_line(shape: u32, offset: vec2f, span: vec2f, half_width: f32) -> f32 {
    let along = unit_or(vec3f(span, 0.0), vec3f(1.0, 0.0, 0.0)).xy;
    let at = vec2f(dot(offset, along), abs(dot(offset, vec2f(-along.y, along.x))));
    let end = length(span);
    // A short arrow is mostly head.
    let head = select(vec2f(), HEAD * min(half_width, 0.7 * end / HEAD.x), shape == ARROW);
    let shaft = length(at - vec2f(clamp(at.x, 0.0, end - head.x), 0.0)) - half_width;
    if shape == ARROW {
        let flank = dot(at - vec2f(end, 0.0), normalize(HEAD.yx));
        return min(shaft, max(max(flank, at.x - end), end - head.x - at.x));
    }
    return select(shaft, min(shaft, distance(offset, span) - PIN_HEAD * half_width), shape == PIN);
}

fn gap_to_round(shape: u32, offset: vec2f, radius: f32, half_width: f32) -> f32 {
    let out = length(offset);
    let ring = abs(out - radius) - half_width;
    switch shape {
        case DOT: { return out - radius; }
        case BULLSEYE: { return min(ring, out - 0.4 * radius); }
        case BRACKETS: { return max(ring, 0.3 * radius - min(abs(offset.x), abs(offset.y))); }
        default: { return ring; }
    }
}

@fragment
fn shade_stroke(inked: Inked) -> @location(0) vec4f {
    let shape = inked.style & 15u;
    let offset = inked.clip.xy - inked.ends.xy;
    let half_width = half_width_of(inked.style);
    var gap = gap_to_line(shape, offset, inked.ends.zw - inked.ends.xy, half_width);
    if shape >= BUBBLE {
        gap = gap_to_round(shape, offset, inked.ends.z, half_width);
    }
    var cover = saturate(0.5 - gap);
    if shape == BUBBLE && length(offset) < inked.ends.z {
        cover = max(cover, 0.1 * square(square(square(length(offset) / inked.ends.z))));
    }
    let edge = select(0.0, 0.7 * saturate(0.5 - gap + EDGE_PIXELS * pen_scale()), (inked.style & ON_TOP) != 0u);
    return inked.colour.a * vec4f(cover * inked.colour.rgb, max(cover, edge));
}
