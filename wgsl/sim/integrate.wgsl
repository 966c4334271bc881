// Integrates each fish's wanted velocity into motion. It applies wander, the limits on
// acceleration, turning and speed, the current, and then collisions with obstacles and walls.

// @include sim/obstacles.wgsl
// @include sim/orient.wgsl
// @include sim/steering.wgsl

var<storage, read_write> positions: array<Position>;
var<storage, read_write> bodies: array<Body>;

struct Kinematics {
    centre: vec3f,
    velocity: vec3f,
}

// The limit on each component of a wanted velocity, which keeps its squared length finite.
const MAX_SPEED_COMPONENT = 1e15;

// Interpolates from one random direction to the next. Each fish has its own offset in time, so that
// they do not all change direction together.
fn wander(id: u32) -> vec3f {
    let clock = census.step + mix_bits(id) % world.wander_steps;
    let knot = clock / world.wander_steps;
    let previous = to_direction(random_bits(STREAM_WANDER, id, knot), FLAT);
    let upcoming = to_direction(random_bits(STREAM_WANDER, id, knot + 1u), FLAT);
    return mix(previous, upcoming, f32(clock % world.wander_steps) / f32(world.wander_steps));
}

// Turns `heading` towards `wanted` by at most the angle whose cosine and sine are in `turn`.
fn limit_turn(heading: vec3f, wanted: vec3f, turn: vec2f) -> vec3f {
    let along = dot(heading, wanted);
    let across = wanted - along * heading;
    let sine = length(across);
    // This is the sine of the angle by which the turn exceeds the limit. Unlike a cosine, it stays
    // precise for small limits.
    let excess = sine * turn.x - along * turn.y;
    // A fish that wants to reverse exactly turns to its left.
    let side = select(-right_of(heading), unit(across), sine > 1e-6);
    return select(wanted, turn.x * heading + turn.y * side, excess > 0.0);
}

// Returns the velocity nearest to the requested one, with wander added, that the species' limits
// allow. A request that is not finite is ignored.
fn limit_velocity(id: u32, species: Species, velocity: vec3f, requested: vec3f) -> vec3f {
    let swimming = species.swimming;
    var wanted = clamp(select(velocity, requested, is_finite(requested)), vec3f(-MAX_SPEED_COMPONENT), vec3f(MAX_SPEED_COMPONENT));
    if WANDERING {
        wanted += world.dt * swimming.wander * wander(id);
    }
    if FLAT {
        wanted.y = 0.0;
    }
    if ACCELERATION_LIMITED && distance(wanted, velocity) > species.max_change {
        wanted = velocity + species.max_change * unit(wanted - velocity);
    }
    var heading = unit(wanted);
    if TURN_LIMITED && any(velocity != vec3f()) {
        heading = limit_turn(unit(velocity), heading, species.turn);
    }
    return heading * clamp(length(wanted), swimming.min_speed, swimming.max_speed);
}

// Returns the axes on which a hit sphere would cross a wall if it kept its velocity for a step.
fn blocked_axes(sphere: vec3f, radius: f32, velocity: vec3f) -> vec3<bool> {
    let next = sphere + world.dt * velocity;
    return (abs(next) + radius > 0.5 * world.size) & (next * velocity > vec3f());
}

// Pushes a hit sphere out of the obstacles, and turns it along their surfaces at the same speed.
fn slide_round_obstacles(start: Kinematics, offset: vec3f, radius: f32) -> Kinematics {
    var state = start;
    for (var index = 0u; index < OBSTACLES; index++) {
        let surface = surface_of(obstacles[index], state.centre + offset);
        if surface.distance < radius {
            state.centre += surface.normal * (radius - surface.distance);
            if dot(state.velocity, surface.normal) < 0.0 {
                state.velocity = length(state.velocity) * along_surface(unit(state.velocity), surface.normal);
            }
        }
    }
    return state;
}

fn move_fish(slot: u32, position: Position, motion: Motion, body: Body) -> Kinematics {
    let species = all_species[species_of(motion)];
    var velocity = limit_velocity(position.id, species, motion.velocity, wanted_velocity(slot, motion));
    let offset = hit_offset(motion, body);
    if SPHERE_WALLS {
        let blocked = blocked_axes(position.centre + offset, body.radius, motion.velocity);
        velocity = select(velocity, select(motion.velocity, -motion.velocity, blocked), any(blocked));
    }
    let centre = position.centre + world.dt * (velocity + species.fields.current * world.current);
    var state = slide_round_obstacles(Kinematics(centre, velocity), offset, body.radius);
    if REFLECTING {
        state.velocity = select(state.velocity, -state.velocity, abs(state.centre) > 0.5 * world.size);
    }
    return state;
}

// A pellet sinks at its species' speed, and rests on the bottom of the box whatever the boundary.
fn move_pellet(position: Position, motion: Motion, body: Body) -> Kinematics {
    let species = all_species[species_of(motion)];
    let bottom = min(body.radius - 0.5 * world.size.y, 0.0);
    let velocity = vec3f(0.0, select(-species.swimming.speed, 0.0, FLAT), 0.0);
    let drift = select(species.fields.current, 0.0, !FLAT && position.centre.y <= bottom);
    let sunk = position.centre + world.dt * (velocity + drift * world.current);
    let centre = slide_round_obstacles(Kinematics(sunk, vec3f()), vec3f(), body.radius).centre;
    if centre.y <= bottom {
        return Kinematics(vec3f(centre.x, bottom, centre.z), vec3f());
    }
    return Kinematics(centre, velocity);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn integrate(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = slot_of(invocation);
    if slot >= census.fish {
        return;
    }
    let position = position_at(slot);
    let motion = motion_at(slot);
    var body = body_at(slot);

    var state: Kinematics;
    if is_pellet(species_of(motion)) {
        state = move_pellet(position, motion, body);
    } else {
        state = move_fish(slot, position, motion, body);
    }

    let orientation_blend = all_species[species_of(motion)].orientation_blend;
    let orientation = orient(orientation_of(body), unit(motion.velocity), unit(state.velocity), orientation_blend);
    body.orientation = pack_orientation(orientation);
    let beats = world.dt * tail_rate(length(state.velocity), body.length);
    positions[slot] = Position(into_world(state.centre), position.id);
    motions[slot] = Motion(state.velocity, advance_tail(motion.traits, beats));
    bodies[slot] = body;
}
