// Which way a body faces. It follows the velocity and never feeds back into motion.

// @include sim/world.wgsl

// The tangent of half the steepest bank, which is 44°.
const STEEPEST_BANK = 0.4;
// Seconds. A turn of one radian in this time banks half as far as the steepest.
const BANK_TIME = 0.8;

// The orientation with its nose along `heading`, its back up and a bank into the turn.
// Built from yaw, pitch and roll, so that a reversal goes round the side and never over the top.
fn upright(heading: vec3f, current: vec4f, turn_rate: f32) -> vec4f {
    // Straight up or down, the heading says nothing of yaw: keep what the body has.
    let held = cross(rotate(current, vec3f(1.0, 0.0, 0.0)), UP);
    let level = vec3f(heading.x, 0.0, heading.z);
    let compass = unit_or(level + 0.02 * held, vec3f(0.0, 0.0, 1.0));
    // Two forms of the same half angle. Each is exact where the other vanishes.
    let yaw = select(vec2f(1.0 - compass.z, compass.x), vec2f(compass.x, 1.0 + compass.z), compass.z > 0.0);
    let lean = turn_rate * BANK_TIME;
    let roll = -STEEPEST_BANK * lean / (1.0 + abs(lean));
    let pitched = compose(vec4f(0.0, yaw.x, 0.0, yaw.y), vec4f(-heading.y, 0.0, 0.0, 1.0 + length(level)));
    return normalize(compose(pitched, vec4f(0.0, 0.0, roll, 1.0)));
}

// One step of easing from `current` towards the new heading. A fish at rest stays as it is.
fn orient(current: vec4f, old_heading: vec3f, heading: vec3f, agility: f32) -> vec4f {
    let wanted = upright(heading, current, cross(old_heading, heading).y / world.dt);
    let nearer = select(wanted, -wanted, dot(wanted, current) < 0.0);
    return normalize(mix(current, nearer, select(agility, 0.0, all(heading == vec3f()))));
}
