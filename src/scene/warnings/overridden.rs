//! Settings that another setting, or single precision, cuts short.

use glam::{DVec3, Vec3};

use super::report::{Report, Typed};
use crate::document::text;
use crate::scene::boundary::Boundary;
use crate::scene::model::Model;
use crate::scene::rule::Code;
use crate::scene::species::{Abundance, Start};
use crate::scene::{population, precision};

/// A given speed may be this far outside the limits, as a fraction, since files round their numbers.
const SPEED_TOLERANCE: f64 = 0.02;
/// A start region may reach this far past a wall, as a fraction of the box.
const REGION_TOLERANCE: f64 = 0.005;

pub(super) fn check(model: &Model, report: &mut Report) {
    rule_weights(model, report);
    counts(model, report);
    start_regions(model, report);
    given_speeds(model, report);
    if let Some(coarse) = precision::at_start(model) {
        let place = model.given.as_ref().map_or(&report.root.node.place, |given| &given.file);
        report.warnings.push(format!("{place}: {coarse}. Keep nearer the origin, or raise `dt`"));
    }
}

/// Checks the weights at the start, and at each time that a ramp names. Ramps are linear between
/// those, so no extreme is missed.
fn rule_weights(model: &Model, report: &mut Report) {
    let mut moments = vec![model.clone()];
    moments.extend(model.ramps.times().iter().map(|&time| {
        let mut later = model.clone();
        later.set_time(time);
        later
    }));
    let rule = &model.flock.rule;
    for (index, (name, _)) in rule.weights.iter().enumerate() {
        let problem_with = |value: f64, range: f64| match name.as_str() {
            _ if rule.distances.contains(name) && value > range => Some(format!(
                "is {value}, but a fish has no neighbours beyond `flock.range`, which is {range}. \
                 Raise the range, or lower this"
            )),
            "momentum" if rule.code == Code::BuiltIn("vrfish") && !(0.0..=1.0).contains(&value) => {
                Some(format!("is {value}, and is clamped. Make it a number from 0 to 1"))
            }
            _ => None,
        };
        let first = moments.iter().find_map(|moment| {
            let mut swimmers = moment.species.iter().filter(|species| !species.is_pellet);
            swimmers
                .find_map(|own| Some((own, problem_with(own.weights[index], moment.flock.range)?)))
        });
        let Some((species, problem)) = first else { continue };
        let path = format!("flock.{name}");
        match report.species_key(&species.name, &path).or(report.root.get(&path)) {
            Some(key) => report.warn(&key, problem),
            None => {
                let cause = report.root.get("flock.range").or(report.root.get("flock.rule"));
                let cause = cause.expect("the default rule has no weight to check");
                report.warn_at(&cause, format!("by default `{path}` {problem}"));
            }
        }
    }
}

fn counts(model: &Model, report: &mut Report) {
    let fish = model.fish;
    if let Some(key) = report.root.get("max_fish").filter(|_| model.is_max_fish_raised) {
        let problem = format!("is below the {fish} fish at the start, and is raised to that");
        report.warn_unless_meant(&key, "fish", problem);
    }
    // A file that was laid out for another number of fish was saved with its counts as shares.
    let is_rescaled = report.root.get("world.laid_out_for").is_some();
    for (species, actual) in model.species.iter().zip(population::counts(model, fish)) {
        let key = report.species_key(&species.name, "count");
        if let (Abundance::Count(count), Some(key)) = (species.abundance, key)
            && count != actual
            && model.given.is_none()
            && (key.node.is_override || !is_rescaled)
        {
            let problem = format!(
                "is {count}, but the species starts with {actual}, because the counts are scaled \
                 to the scene's {fish} fish. Make `fish` their sum"
            );
            report.warn_unless_meant(&key, "fish", problem);
        }
    }
}

fn start_regions(model: &Model, report: &mut Report) {
    let (world, half_size) = (&model.world, 0.5 * model.world.size);
    let crosses_wall = |start: &Start| {
        let corner = start.centre.abs() + 0.5 * start.size.unwrap_or(model.world.size);
        let limit = half_size + REGION_TOLERANCE * model.world.size;
        let crosses_box = corner.cmpgt(limit) & world.boundary.axes(Boundary::Reflect);
        crosses_box.any() || crosses_round_wall(model, start)
    };
    let mut keys: Vec<Typed> = Vec::new();
    for species in model.species.iter().filter(|species| crosses_wall(&species.start)) {
        let is_used = model.given.is_none() || species.respawns;
        keys.extend(report.species_key(&species.name, "start").filter(|_| is_used));
    }
    for (event, key) in model.events.iter().zip(report.list("event")) {
        let has_region = key.get("centre").or(key.get("size")).is_some();
        keys.extend((has_region && crosses_wall(&event.birth.start)).then_some(key));
    }
    let walls = if world.has_round_wall() { "the round walls in the box" } else { "the box" };
    for key in keys {
        let problem = format!(
            "reaches outside {walls} of ±{:.4}, so some fish start on its walls. Move or shrink \
             the region, or enlarge the box",
            half_size.as_vec3()
        );
        report.warn(&key, problem);
    }
}

/// Tests the region's farthest points in 26 directions, which is near enough for a warning.
fn crosses_round_wall(model: &Model, start: &Start) -> bool {
    let world = &model.world;
    let Some(radius) = world.round_radius().filter(|_| world.has_round_wall()) else {
        return false;
    };
    let size = start.size.unwrap_or(DVec3::splat(2.0 * radius));
    (0..27).any(|index| {
        let direction = DVec3::from([1, 3, 9].map(|stride| f64::from(index / stride % 3) - 1.0));
        let point = start.centre + 0.5 * size * direction.normalize_or_zero();
        let radial = DVec3::select(world.round_axes, point, DVec3::ZERO);
        radial.length() > (1.0 + 2.0 * REGION_TOLERANCE) * radius
    })
}

fn given_speeds(model: &Model, report: &mut Report) {
    let Some(given) = &model.given else { return };
    let mut outside = given.fish.iter().filter_map(|fish| {
        let species = &model.species[fish.species as usize];
        let speed = Vec3::from(fish.velocity).length();
        let limits = (1.0 - SPEED_TOLERANCE) * species.swimming.min_speed
            ..=(1.0 + SPEED_TOLERANCE) * species.swimming.max_speed;
        // A fish with a goal may rest there.
        let may_rest = f64::from(speed) < *limits.end()
            && model.goals.binary_search_by_key(&fish.id, |goal| goal.id).is_ok();
        (!species.is_pellet && !may_rest && !limits.contains(&speed.into()))
            .then_some((fish.id, speed, species))
    });
    let Some((id, speed, species)) = outside.next() else { return };
    report.warnings.push(format!(
        "{}: {} fish have a speed outside their species' limits, which apply as soon as they \
         move. Fish {id} has {speed}, and `{}` swims at {} to {}. Set its `min_speed` and \
         `max_speed` to allow that",
        given.file,
        1 + outside.count(),
        text::excerpt(&species.name),
        species.swimming.min_speed,
        species.swimming.max_speed
    ));
}
