//! Turns real time into fixed steps. [`budget`] limits the steps of a frame by what they cost.

mod budget;

use budget::{Frame, MAX_FRAME_TIME, StepBudget};

/// The weight of the latest frame in the smoothed frame time. A frame's cost shows a frame or two
/// late, so without smoothing a long frame would echo through those that follow.
const SMOOTHING: f64 = 1.0 / 3.0;
/// A frame counts for at most this many times the longest of the recent ones, so that a hitch is not
/// made up for.
const MAX_STRETCH: f64 = 2.0;
/// The seconds in which the memory of a long frame fades to about a third.
const MEMORY: f64 = 2.0;
/// The frame time that is assumed at first, in seconds. No frame this short counts as a hitch.
const USUAL_FRAME_TIME: f64 = 1.0 / 60.0;

pub(crate) struct Clock {
    dt: f64,
    /// The steps by which the simulation is ahead of the picture, from 0 to 1.
    lag: f64,
    /// The smoothed time between frames, in seconds.
    frame_time: f64,
    /// The longest of the recent frames, in seconds.
    longest: f64,
    budget: StepBudget,
}

impl Clock {
    pub fn new(dt: f64) -> Self {
        let (frame_time, longest) = (USUAL_FRAME_TIME, USUAL_FRAME_TIME);
        Self { dt, lag: 0.0, frame_time, longest, budget: StepBudget::new() }
    }

    /// Makes the picture show the last step, and later steps last `dt` seconds. What has been
    /// measured of their cost is kept.
    pub fn align(&mut self, dt: f64) {
        (self.dt, self.lag) = (dt, 0.0);
    }

    /// Returns the steps to take for a frame that comes `elapsed` real seconds after the last.
    /// `speed` is in simulated seconds per real second. Time that the budget has no room for is
    /// dropped, since catching up would only make the next frame longer still.
    pub fn tick(&mut self, elapsed: f64, speed: f64) -> u32 {
        let counted = elapsed.min(MAX_STRETCH * self.longest.max(USUAL_FRAME_TIME));
        self.longest = counted.max(self.longest * (1.0 - counted / MEMORY));
        self.frame_time += SMOOTHING * (counted - self.frame_time);
        let (rate, max_steps) = (speed / self.dt, self.budget.max_steps());
        let wanted = rate * self.frame_time;
        let steps = self.advance_steps(wanted.min(max_steps));
        self.budget.add(Frame { seconds: elapsed, steps, is_capped: wanted > max_steps }, rate);
        steps
    }

    /// Returns the steps to take to move the picture on by exactly `seconds` of simulated time.
    pub fn advance(&mut self, seconds: f64) -> u32 {
        self.advance_steps(seconds / self.dt)
    }

    fn advance_steps(&mut self, wanted: f64) -> u32 {
        let remaining = wanted - self.lag;
        let steps = remaining.ceil().max(0.0);
        self.lag = steps - remaining;
        steps as u32
    }

    /// Returns the seconds by which the simulation is ahead of the picture, from 0 to `dt`.
    pub fn lag(&self) -> f64 {
        self.lag * self.dt
    }

    /// Returns the fraction of the requested speed that is reached, if the adapter cannot keep up.
    pub fn shortfall(&self) -> Option<f64> {
        self.budget.shortfall()
    }

    /// Returns whether frames are slow even though they take no more than one step.
    pub fn is_slow(&self) -> bool {
        self.frame_time > MAX_FRAME_TIME && self.budget.max_steps() == 1.0
    }
}

#[cfg(test)]
mod tests;
