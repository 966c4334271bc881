//! Adding fish to a running simulation: the command, and the `[[event]]` tables that issue it.

use glam::{DVec3, Vec3};

use super::species::{self, Species, Start};
use super::world::World;
use crate::document::Section;
use crate::{Error, Result};

const MAX_EVENTS: u32 = 10_000;
/// A period that is within this fraction of a whole number of steps is taken as that number.
const WHOLE_TOLERANCE: f64 = 1e-9;

/// A command to add fish, for [`Simulation::spawn`](crate::Simulation::spawn).
#[derive(Clone, Debug, PartialEq)]
pub struct Spawn {
    species: String,
    count: u32,
    region: Option<[Vec3; 2]>,
}

impl Spawn {
    /// `count` fish of a species that the scene has, in its start region.
    pub fn new(species: impl Into<String>, count: u32) -> Self {
        Self { species: species.into(), count, region: None }
    }

    /// Puts the fish in an ellipsoid with this centre and these diameters instead.
    pub fn within(self, centre: [f32; 3], size: [f32; 3]) -> Self {
        Self { region: Some([centre.into(), size.into()]), ..self }
    }

    pub(crate) fn resolve(&self, world: &World, all: &[Species]) -> Result<Birth> {
        let refuse = |problem| Error::input("spawn", problem);
        let species = species::find(all, &self.species);
        let species = species.map_err(|problem| refuse(format!("the species {problem}")))?;
        let mut start = all[species as usize].start.clone();
        if let Some(region) = self.region {
            let axes = DVec3::new(1.0, f64::from(!world.flat), 1.0);
            let [centre, size] = region.map(|vector| vector.as_dvec3() * axes);
            let limit = DVec3::splat(world.farthest);
            if !(centre.abs().cmple(limit).all()
                && size.cmpge(DVec3::ZERO).all()
                && size.cmple(limit).all())
            {
                let problem = format!(
                    "centre {centre} and size {size} must be within {:e}, and no size negative",
                    limit.x
                );
                return Err(refuse(problem));
            }
            (start.centre, start.size) = (centre, Some(size));
        }
        Ok(Birth { species, count: self.count, repeats: 1, start })
    }
}

/// A spawn that has been checked against its scene.
#[derive(Clone, Debug)]
pub(crate) struct Birth {
    pub species: u32,
    pub count: u32,
    /// The number of times that it happens at once, which exceeds 1 when an event's period is less
    /// than a step.
    pub repeats: u32,
    pub start: Start,
}

impl Birth {
    pub fn total(&self) -> u32 {
        self.count.saturating_mul(self.repeats)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Event {
    pub birth: Birth,
    /// The letter that sets it off in the window, in lower case.
    pub key: Option<char>,
    /// It is `None` for an event that only its key sets off.
    schedule: Option<Schedule>,
}

impl Event {
    /// The number of steps that have been taken when it first happens.
    pub fn first_step(&self) -> Option<u64> {
        self.schedule.map(|schedule| schedule.first.round() as u64)
    }

    /// Whether it repeats at a period that is not a whole number of steps.
    pub fn has_fractional_period(&self) -> bool {
        self.schedule.and_then(|schedule| schedule.period).is_some_and(|steps| steps.fract() != 0.0)
    }

    /// The fish that it adds once `step` steps have been taken, if it happens then.
    pub fn birth_at(&self, step: u32) -> Option<Birth> {
        let repeats = self.schedule?.times_at(step);
        (repeats > 0).then(|| Birth { repeats, ..self.birth.clone() })
    }
}

/// When an event happens, in steps. Each occurrence goes to the step that is nearest to its exact
/// time, so the rate does not depend on `dt`.
#[derive(Clone, Copy, Debug)]
struct Schedule {
    first: f64,
    period: Option<f64>,
}

impl Schedule {
    fn new(first: f64, period: Option<f64>) -> Self {
        // Decimal fractions seldom divide exactly. Without this, an event that starts halfway
        // between two steps would stray by one now and then.
        let is_whole = |steps: f64| (steps - steps.round()).abs() <= WHOLE_TOLERANCE * steps;
        match period {
            Some(steps) if !is_whole(steps) => Self { first, period },
            _ => Self { first: first.round(), period: period.map(f64::round) },
        }
    }

    fn times_at(self, step: u32) -> u32 {
        let times_before = |step: f64| match self.period {
            Some(period) => ((step - self.first) / period).ceil().max(0.0),
            None => f64::from(step > self.first),
        };
        (times_before(f64::from(step) + 0.5) - times_before(f64::from(step) - 0.5)) as u32
    }
}

pub(super) fn read(
    root: &mut Section,
    world: &World,
    all: &[Species],
    dt: f64,
) -> Result<Vec<Event>> {
    root.list("event", MAX_EVENTS, |section| {
        let period = section.help("The seconds between repeats.").number("every", 1e-6..=1e12)?;
        let first_time = section.help("The first time, in seconds.").number("at", 0.0..=1e12)?;
        let in_steps = |first: f64| Schedule::new(first / dt, period.map(|period| period / dt));
        let schedule = first_time.or(period).map(in_steps);
        section.help("A letter that sets it off in the window.");
        let key = section.get("key", "one letter in quotes, other than Q", |node| {
            let letter = crate::document::text_in(node)?.parse::<char>().ok()?.to_ascii_lowercase();
            (letter.is_ascii_alphabetic() && letter != 'q').then_some(letter)
        })?;
        let count = section.help("How many to add.").whole("count", 0..=u32::MAX)?.unwrap_or(1);
        let centre = world.point(section.help("The centre of the new fish."), "centre")?;
        let size = world.extent(section.help("The diameters of their ellipsoid."), "size")?;
        let name = section.help("The species to add.").text("spawn")?;
        let species = species::find(all, section.require("spawn", name)?);
        let species = species.map_err(|problem| section.refuse("spawn", problem))?;
        if schedule.is_none() && key.is_none() {
            return Err(section
                .missing("at", "is missing, so this never happens. Add `at`, `every` or `key`"));
        }

        let mut start = all[species as usize].start.clone();
        if centre.is_some() || size.is_some() {
            (start.centre, start.size) =
                (centre.unwrap_or(start.centre), size.or(start.size).or(Some(DVec3::ZERO)));
        }
        Ok(Event { birth: Birth { species, count, repeats: 1, start }, key, schedule })
    })
}

#[cfg(test)]
mod tests {
    use super::Schedule;

    #[test]
    fn each_occurrence_falls_on_its_nearest_step_at_any_time_step() {
        for dt in [0.02, 1.0 / 60.0, 0.007, 0.25] {
            for (first, period) in [(0.031, 0.031), (0.0, 0.0053), (1.3, 0.7), (0.1, 1e-4)] {
                let mut expected = [0; 300];
                let steps = (0..).map(|time| ((first + f64::from(time) * period) / dt).round());
                for step in steps.take_while(|&step| step < 300.0) {
                    expected[step as usize] += 1;
                }
                // An occurrence that is halfway between two steps may go to either.
                let schedule = Schedule::new(first / dt, Some(period / dt));
                let mut lead = 0;
                for (step, expected) in (0..).zip(expected) {
                    lead += i64::from(schedule.times_at(step)) - expected;
                    assert!(lead.abs() <= 1, "{period} s in steps of {dt}: {lead} at {step}");
                }
            }
        }
    }

    #[test]
    fn a_whole_period_never_strays_and_a_lone_event_happens_once() {
        let steps_of = |schedule: Schedule| {
            Vec::from_iter((0..30_000).flat_map(|step| vec![step; schedule.times_at(step) as _]))
        };
        let every_third = Vec::from_iter((3..30_000).step_by(3));
        assert_eq!(steps_of(Schedule::new(0.25 / 0.1, Some(0.3 / 0.1))), every_third);
        assert_eq!(steps_of(Schedule::new(7.4, None)), [7]);
        assert_eq!(steps_of(Schedule::new(0.0, None)), [0]);
    }
}
