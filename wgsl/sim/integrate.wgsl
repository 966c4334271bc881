// Turns the wanted velocity into motion: wander, the limits on turning and speed, then the walls.

// @include sim/orient.wgsl

@group(0) @binding(10) var<storage, read> sorted_bodies: array<Body>;
@group(0) @binding(11) var<storage, read_write> positions: array<Position>;
@group(0) @binding(12) var<storage, read_write> motions: array<Motion>;
@group(0) @binding(13) var<storage, read_write> bodies: array<Body>;

// Small enough that a squared length stays finite.
const FASTEST = 1e15;

// Glides from one random direction to the next. Each fish changes direction at its own time.
fn wander(id: u32) -> vec3f {
    let clock = census.step + mix_bits(id) % world.wander_steps;
    let knot = clock / world.wander_steps;
    let behind = to_direction(random_bits(STREAM_WANDER, id, knot), FLAT);
    let ahead = to_direction(random_bits(STREAM_WANDER, id, knot + 1u), FLAT);
    return mix(behind, ahead, f32(clock % world.wander_steps) / f32(world.wander_steps));
}

// `wanted`, or as far towards it as `turn` (a cosine and a sine) allows.
fn limit_turn(heading: vec3f, wanted: vec3f, turn: vec2f) -> vec3f {
    let along = dot(heading, wanted);
    let across = wanted - along * heading;
    let sine = length(across);
    // The sine of the angle by which the turn is too sharp: precise for small limits, unlike a cosine.
    let excess = sine * turn.x - along * turn.y;
    let side = select(sideways(heading), unit(across), sine > 1e-6);
    return select(wanted, turn.x * heading + turn.y * side, excess > 0.0);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn integrate(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let position = position_at(slot);
    let motion = motion_at(slot);
    var body = sorted_bodies[slot];
    let species = all_species[species_of(motion)];
    let old_heading = unit(motion.velocity);

    var wanted = motions[slot].velocity;
    wanted = clamp(select(motion.velocity, wanted, is_finite(wanted)), vec3f(-FASTEST), vec3f(FASTEST));
    if WANDERING {
        wanted += world.dt * species.wander * wander(position.id);
    }
    if FLAT {
        wanted.y = 0.0;
    }
    var heading = unit(wanted);
    if TURN_LIMITED && any(old_heading != vec3f()) {
        heading = limit_turn(old_heading, heading, species.turn);
    }
    let speed = clamp(length(wanted), species.min_speed, species.max_speed);
    var velocity = heading * speed;
    var centre = position.centre + world.dt * velocity;

    let half_size = 0.5 * world.size;
    if REFLECTING {
        velocity = select(velocity, -velocity, abs(centre) > half_size);
    }
    if REFLECTING || WRAPPED {
        centre = clamp(shortest(centre), -half_size, half_size);
    }

    let orientation = orient(orientation_of(body), old_heading, unit(velocity), species.agility);
    body.orientation = pack_orientation(orientation);
    positions[slot] = Position(centre, position.id);
    motions[slot] = Motion(velocity, advance_tail(motion.traits, world.dt * tail_rate(speed, body.length)));
    bodies[slot] = body;
}
