// Predicts the time to collision τ between hit spheres, and applies the anticipatory force of
// Karamouzas, Skinner and Guy (2014), which is the gradient of the energy exp(-τ/τ₀)/τ².

// @include sim/shortlist.wgsl

// The squared contact distance is capped at NEARLY_TOUCHING times the squared separation, because τ
// is undefined for spheres that already touch.
const NEARLY_TOUCHING = 0.98;
// These are in contact radii. A miss below HEAD_ON_MISS gives no side to steer to, so it is
// replaced by SUBSTITUTE_MISS.
const HEAD_ON_MISS = 1e-3;
const SUBSTITUTE_MISS = 0.25;

// For each layer, the largest distance at which two centres can pass and still collide.
var<private> widest_miss: vec2f;

fn prepare_prediction() -> f32 {
    widest_miss = SAFETY_MARGIN * all_species[own.species].overlap_reach;
    return 0.0;
}

fn may_collide(other: OtherFish) -> bool {
    let widest = select(widest_miss.x, widest_miss.y, layer_of(other.motion) > 0u);
    return is_on_course(other.found.offset, own.velocity - other.motion.velocity, widest);
}

fn avoid_fish(other: OtherFish) -> Avoidance {
    let theirs = all_species[other.species].predict;
    let w = own.velocity - other.motion.velocity;
    let a = dot(w, w);
    if other.found.distance_squared >= square(max(own.params.range, theirs.range)) || a < 1e-12 {
        return Avoidance();
    }
    let body = body_at(other.found.slot);
    let x = own.hit_offset - other.found.offset - hit_offset(other.motion, body);
    let contact = SAFETY_MARGIN * (own.radius + body.radius);
    let contact_squared = min(square(contact), NEARLY_TOUCHING * dot(x, x));
    let b = -dot(x, w);
    // `miss` is x at the closest approach. Computing the discriminant b² - a(|x|² - R²) from it
    // loses fewer digits.
    var miss = x + w * (b / a);
    let discriminant = a * (contact_squared - dot(miss, miss));
    if b <= 0.0 || discriminant <= NEGLIGIBLE {
        return Avoidance();
    }

    // In a head-on meeting, both fish use the sideways axis of the lower id, in opposite senses.
    let is_lower = own.id < other.found.id;
    if dot(miss, miss) < square(HEAD_ON_MISS) * contact_squared {
        let sense = select(-1.0, 1.0, is_lower);
        miss = sense * SUBSTITUTE_MISS * sqrt(contact_squared) * sideways(unit(sense * w));
    }
    let root = sqrt(discriminant);
    let time = max((dot(x, x) - contact_squared) / (b + root), 1e-6);
    let horizon = own.params.horizon;
    let urgency = exp(-time / horizon) / (a * time * time) * (2.0 / time + 1.0 / horizon);
    // Each pair is counted once: by the lower id, or by this fish if the other does not avoid it.
    let is_counted = is_lower || theirs.strength == 0.0 || hunts(other.species, own.species);
    return Avoidance(urgency * (a * miss / root - w), f32(is_counted));
}

// This method ignores obstacles, because the obstacle field already steers by a sphere's distance.
fn avoid_obstacles_ahead() -> Avoidance {
    return Avoidance();
}

fn far_corner(signs: vec2f) -> vec3f {
    return vec3f();
}
