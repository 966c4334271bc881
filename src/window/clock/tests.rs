//! Runs the clock against a model of a GPU and its display. Times are in seconds.

use std::collections::VecDeque;

use super::Clock;

const DT: f64 = 0.02;

/// How frames reach the screen.
#[derive(Clone, Copy, Debug)]
struct Display {
    /// The time between refreshes, or `None` without vsync.
    period: Option<f64>,
    /// The frames that may be on their way to the screen while the CPU starts the next.
    latency: usize,
}

const DISPLAYS: [Display; 6] = [
    Display { period: Some(1.0 / 60.0), latency: 0 },
    Display { period: Some(1.0 / 60.0), latency: 1 },
    Display { period: Some(1.0 / 60.0), latency: 2 },
    Display { period: Some(1.0 / 144.0), latency: 2 },
    Display { period: None, latency: 0 },
    Display { period: None, latency: 2 },
];

struct Machine {
    clock: Clock,
    display: Display,
    step: f64,
    drawing: f64,
    speed: f64,
    /// When the clock last ticked, and when the CPU is free for the next frame.
    last_tick: f64,
    cpu: f64,
    /// When the GPU finishes what it has been given.
    gpu: f64,
    /// When each of the latest frames is shown, oldest first.
    shown: VecDeque<f64>,
    /// The most by which a frame's cost differs from the usual one, as a fraction.
    jitter: f64,
    random: u64,
}

/// What the user saw over some seconds.
#[derive(Debug)]
struct Seen {
    shortest: f64,
    longest: f64,
    /// The fraction of the requested speed.
    reached: f64,
}

impl Machine {
    fn new(display: Display, step: f64, drawing: f64, speed: f64, seed: u64) -> Self {
        let (clock, shown) = (Clock::new(DT), VecDeque::from([0.0]));
        let (last_tick, cpu, gpu) = (0.0, 0.0, 0.0);
        Self {
            clock,
            display,
            step,
            drawing,
            speed,
            last_tick,
            cpu,
            gpu,
            shown,
            jitter: 0.05,
            random: seed,
        }
    }

    /// Returns a factor within `jitter` of 1.
    fn noise(&mut self) -> f64 {
        self.random = self.random.wrapping_mul(6364136223846793005).wrapping_add(1);
        1.0 + self.jitter * ((self.random >> 40) as f64 / f64::from(1 << 23) - 1.0)
    }

    /// Runs a frame. Returns its steps, and the time for which the frame before was on screen.
    fn frame(&mut self) -> (u32, f64) {
        let Display { period, latency } = self.display;
        let awaited = self.shown.iter().rev().nth(latency).copied().unwrap_or_default();
        let now = self.cpu.max(awaited);
        let steps = self.clock.tick(now - self.last_tick, self.speed);
        (self.last_tick, self.cpu) = (now, now + 0.001);
        let cost = self.noise() * (self.drawing + f64::from(steps) * self.step);
        self.gpu = self.gpu.max(self.cpu) + cost;
        let before = self.shown[self.shown.len() - 1];
        let refresh = |period: f64| ((self.gpu / period).ceil() * period).max(before + period);
        let shown = period.map_or(self.gpu, refresh);
        self.shown.push_back(shown);
        self.shown.drain(..self.shown.len().saturating_sub(latency + 1));
        (steps, shown - before)
    }

    fn run(&mut self, seconds: f64) -> Seen {
        let (mut total, mut steps, mut shortest, mut longest) = (0.0, 0, f64::INFINITY, 0.0);
        while total < seconds {
            let (taken, time) = self.frame();
            (total, steps) = (total + time, steps + taken);
            (shortest, longest) = (time.min(shortest), time.max(longest));
        }
        Seen { shortest, longest, reached: f64::from(steps) * DT / (self.speed * total) }
    }

    /// Checks the next half minute against what is best for these costs.
    fn assert_steady(&mut self) {
        let seen = self.run(30.0);
        let Self { display, step, drawing, speed, .. } = *self;
        let case = format!("{display:?}, step {step}, drawing {drawing}, speed {speed}: {seen:?}");
        let (refresh, load) = (display.period.unwrap_or(0.0), step * speed / DT);
        // Without a frame in flight, the GPU also idles while the CPU records and until a refresh.
        let overhead = drawing + if display.latency == 0 { 0.001 + refresh } else { 0.0 };
        if overhead <= 0.07 * (1.0 - load) {
            assert!((seen.reached - 1.0).abs() < 0.01, "{case}");
            assert_eq!(self.clock.shortfall(), None, "{case}");
        }
        // In real time, a frame may take a step more or fewer than the mean. Vsync likewise shows
        // it a refresh sooner or later.
        let unevenness = if load < 1.0 { step } else { 0.0 };
        let longest = (overhead + step).max(0.1) + unevenness;
        assert!(seen.longest <= 1.06 * longest + refresh, "{case}");
        let spread = 2.0 * unevenness + 2.0 * refresh + 0.12 * seen.longest;
        assert!(seen.longest - seen.shortest <= spread, "{case}");
        if load >= 1.0 {
            let short = (overhead + step).max(2.0 * overhead).max(1.0 / 30.0);
            assert!(seen.longest <= 1.25 * short + refresh, "{case}");
            let reported = self.clock.shortfall().unwrap_or(1.0);
            assert!((reported / seen.reached - 1.0).abs() < 0.15, "{reported}, {case}");
        }
    }
}

/// Returns a machine of each display, each with a few seeds, that has had time to settle. That
/// takes longest when steps only just fail to keep up, since frames then lengthen very slowly.
fn settled(step: f64, drawing: f64, speed: f64) -> impl Iterator<Item = Machine> {
    DISPLAYS.into_iter().flat_map(move |display| {
        (0..3).map(move |seed| {
            let mut machine = Machine::new(display, step, drawing, speed, seed);
            machine.run(20.0);
            machine
        })
    })
}

#[test]
fn frames_are_steady_for_steps_of_half_to_five_times_dt() {
    for cost in [0.5, 0.7, 0.9, 1.0, 1.05, 1.1, 1.25, 1.5, 2.0, 3.0, 5.0] {
        for drawing in [0.002, 0.005, 0.016, 0.04] {
            for speed in [0.25, 1.0, 2.0, 8.0] {
                settled(cost * DT, drawing, speed).for_each(|mut machine| machine.assert_steady());
            }
        }
    }
}

#[test]
fn cheap_steps_keep_real_time_under_slow_drawing_and_at_any_speed() {
    for (drawing, speed) in
        [(0.002, 1.0 / 64.0), (0.002, 8.0), (0.025, 8.0), (0.05, 1.0), (0.08, 1.0)]
    {
        for mut machine in settled(0.0005, drawing, speed) {
            let seen = machine.run(200.0);
            assert!((seen.reached - 1.0).abs() < 0.01, "{drawing} {speed}: {seen:?}");
        }
    }
}

/// This is a software adapter on a busy machine, where two samples can differ by chance alone.
#[test]
fn noise_is_not_taken_for_the_cost_of_steps_for_long() {
    for seed in 0..20 {
        let mut machine = Machine::new(DISPLAYS[4], 0.001, 0.05, 1.0, seed);
        machine.jitter = 0.7;
        for drawing in [0.2, 0.11, 0.07, 0.05] {
            machine.drawing = drawing;
            machine.run(3.0);
        }
        let seen = machine.run(60.0);
        assert!(seen.reached > 0.9, "seed {seed}: {seen:?}");
    }
}

#[test]
fn a_hitch_is_not_made_up_for() {
    for cost in [0.5, 1.1, 3.0] {
        for mut machine in settled(cost * DT, 0.005, 1.0) {
            let before = machine.run(2.0);
            machine.cpu += 0.7;
            assert!(machine.run(0.5).longest > 0.5);
            let after = machine.run(3.0);
            assert!(after.longest <= before.longest + DT, "{before:?}, then {after:?}");
            assert!(after.reached > 0.95 * before.reached, "{before:?}, then {after:?}");
        }
    }
}

#[test]
fn the_limit_follows_changes_of_cost_and_speed() {
    for mut machine in settled(0.001, 0.005, 1.0) {
        for change in [
            (5.0 * DT, 0.005, 1.0),
            (0.5 * DT, 0.005, 1.0),
            (0.5 * DT, 0.005, 8.0),
            (0.001, 0.005, 8.0),
            (1.1 * DT, 0.005, 1.0),
            (0.001, 0.3, 1.0),
            (0.001, 0.045, 1.0),
            (2.0 * DT, 0.002, 1.0),
            (0.001, 0.002, 4.0),
        ] {
            (machine.step, machine.drawing, machine.speed) = change;
            machine.run(10.0);
            machine.assert_steady();
        }
    }
}

#[test]
fn the_picture_keeps_real_time_between_steps() {
    let (mut clock, mut steps, mut last_shown) = (Clock::new(DT), 0, 0.0);
    for frame in 1..=500 {
        steps += clock.tick(1.0 / 144.0, 1.0);
        let shown = f64::from(steps) * DT - clock.lag();
        // The smoothed frame time takes a few frames to come down from its first guess.
        assert!(frame < 50 || (shown - last_shown - 1.0 / 144.0).abs() < 1e-9);
        assert!((0.0..=DT).contains(&clock.lag()));
        last_shown = shown;
    }
}

#[test]
fn slow_frames_take_one_step_each() {
    let mut clock = Clock::new(DT);
    assert!([0.3, 5.0, 0.2].iter().cycle().take(30).all(|&elapsed| clock.tick(elapsed, 1.0) == 1));
    assert!(clock.is_slow());
}
