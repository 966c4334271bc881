//! Decides the most steps that a frame may take, from the times between frames alone. It needs no
//! timestamp queries, and never waits for the GPU.
//!
//! A frame of `n` steps is taken to last `drawing + n * step` seconds. While the clock keeps up,
//! the limit only guards against a sudden rise in cost. Once it falls behind, two samples at
//! different limits give both terms. If real time then fits in frames of [`MAX_FRAME_TIME`], the
//! limit allows it. If not, longer frames would buy little speed, so the limit is set for short
//! frames and held until their time changes, or only briefly if their times are noisy.

/// The longest frame, in seconds, that is accepted for the sake of keeping real time.
pub(super) const MAX_FRAME_TIME: f64 = 0.1;
/// The frame time to aim for when real time is out of reach. It holds two refreshes at 60 Hz.
const SHORT_FRAME_TIME: f64 = 0.035;
/// Real time is tried for if its frames are predicted to take at most these seconds. Vsync blurs
/// the prediction, so the first try is generous. A second is not, or a borderline load would be
/// tried and given up by turns.
const FIRST_TRY: f64 = 1.5 * MAX_FRAME_TIME;
const SECOND_TRY: f64 = 0.6 * MAX_FRAME_TIME;
/// The least drawing time that such a prediction assumes, since noise can make the estimate zero.
const MIN_DRAWING: f64 = 0.005;
/// A try has failed if the clock is still behind with frames of these seconds.
const FAILED_TRY: f64 = 0.75 * MAX_FRAME_TIME;
/// This bounds the host's memory, since a command pool keeps the size of its longest submission.
const MAX_STEPS: f64 = 64.0;
/// The frames whose times may still show the old limit after it changes, since the GPU runs behind.
const LATENCY: u32 = 3;
/// A sample is complete once it has the frames and the seconds of either pair.
const SAMPLE_SIZES: [(usize, f64); 2] = [(8, 0.2), (3, 0.6)];
/// The least ratio between two samples' steps that tells a step's cost from noise.
const MIN_CONTRAST: f64 = 1.4;
/// A held limit is decided again when two samples in a row differ from its own by this factor.
const DRIFT: f64 = 1.25;
/// Frame times whose standard deviation is above these seconds vary by more than vsync explains. An
/// estimate from them may be wrong, and a frame of another length goes unnoticed among them.
const NOISY: f64 = 0.017;
/// A limit is held for no more than this many such samples.
const MAX_NOISY_SAMPLES: u32 = 3;
/// Above this fraction of the requested speed, there is no shortfall worth reporting.
const NEARLY_FULL_SPEED: f64 = 0.95;

pub(super) struct Frame {
    /// The real time since the frame before.
    pub seconds: f64,
    pub steps: u32,
    /// Whether the limit kept it from taking all the steps that were due.
    pub is_capped: bool,
}

/// The means over a run of frames.
#[derive(Clone, Copy)]
struct Sample {
    seconds: f64,
    steps: f64,
    is_noisy: bool,
    /// The fraction of the frames that were capped.
    capped: f64,
}

impl Sample {
    /// Leaves out a lone hitch, which says nothing of what the next frames will cost.
    fn of(mut frames: Vec<Frame>) -> Self {
        frames.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        if matches!(&frames[..], [.., second, longest] if longest.seconds > 2.0 * second.seconds) {
            frames.pop();
        }
        let mean = |of: fn(&Frame) -> f64| frames.iter().map(of).sum::<f64>() / frames.len() as f64;
        let seconds = mean(|frame| frame.seconds).max(1e-6);
        let variance = mean(|frame| frame.seconds * frame.seconds) - seconds * seconds;
        Self {
            seconds,
            is_noisy: variance > NOISY * NOISY,
            steps: mean(|frame| frame.steps.into()),
            capped: mean(|frame| frame.is_capped.into()),
        }
    }

    /// Returns the steps that fit in a frame of `seconds`, if `drawing` seconds of a frame are not
    /// spent on steps. With a `drawing` of 0, a longer frame is sure to hold that many.
    fn steps_within(self, seconds: f64, drawing: f64) -> f64 {
        (self.steps * (seconds - drawing) / (self.seconds - drawing).max(1e-6)).floor()
    }
}

#[derive(Clone, Copy)]
enum Search {
    Open,
    /// Real time is out of reach, and the limit has just been set for frames of these seconds.
    GivenUp(f64),
    /// The limit is held while frames take about these seconds.
    Held(f64),
    /// One sample has differed from those seconds, which may have been a passing disturbance.
    Doubted(f64),
}

pub(super) struct StepBudget {
    /// A whole number, and at least 1.
    max_steps: f64,
    /// The steps a second that were asked for in the frames so far.
    rate: f64,
    frames: Vec<Frame>,
    frames_to_skip: u32,
    /// The last sample, if the clock was behind in it.
    earlier: Option<Sample>,
    /// The seconds of a frame that do not depend on its steps, once they have been measured.
    drawing: Option<f64>,
    search: Search,
    /// Whether a try for real time has failed at the present costs.
    has_failed: bool,
    /// The noisy samples since the limit was set for short frames.
    noisy_samples: u32,
    shortfall: Option<f64>,
}

impl StepBudget {
    pub fn new() -> Self {
        Self {
            max_steps: 1.0,
            rate: 0.0,
            frames: Vec::new(),
            frames_to_skip: LATENCY,
            earlier: None,
            drawing: None,
            search: Search::Open,
            has_failed: false,
            noisy_samples: 0,
            shortfall: None,
        }
    }

    pub fn max_steps(&self) -> f64 {
        self.max_steps
    }

    /// Returns the fraction of the requested rate that is reached, if the limit cannot rise to it.
    pub fn shortfall(&self) -> Option<f64> {
        self.shortfall
    }

    /// Takes note of a frame, in which `rate` steps a second were asked for.
    pub fn add(&mut self, frame: Frame, rate: f64) {
        if std::mem::replace(&mut self.rate, rate) != rate {
            (self.search, self.has_failed) = (Search::Open, false);
            (self.shortfall, self.frames_to_skip) = (None, LATENCY);
            self.frames.clear();
        }
        if self.frames_to_skip > 0 {
            self.frames_to_skip -= 1;
            return;
        }
        self.frames.push(frame);
        let total: f64 = self.frames.iter().map(|frame| frame.seconds).sum();
        if SAMPLE_SIZES.iter().any(|&(count, time)| self.frames.len() >= count && total >= time) {
            let sample = Sample::of(std::mem::take(&mut self.frames));
            self.take_sample(sample);
        }
    }

    fn take_sample(&mut self, sample: Sample) {
        if self.holds(sample) {
            return;
        }
        let was_unknown = self.drawing.is_none();
        self.measure_drawing(sample);
        // Just after the limit rises, even a load that cannot be kept up is seldom capped.
        let is_new_estimate = was_unknown && self.drawing.is_some();
        if sample.capped <= 0.5 && !is_new_estimate {
            (self.earlier, self.drawing, self.has_failed) = (None, None, false);
            let in_use = if sample.seconds < MAX_FRAME_TIME { sample.steps.ceil() } else { 1.0 };
            let safe = (sample.steps * MAX_FRAME_TIME / sample.seconds).round().max(in_use);
            (self.max_steps, self.shortfall) = (safe.clamp(1.0, MAX_STEPS), None);
            return;
        }
        let limit = self.limit_when_behind(sample).clamp(1.0, MAX_STEPS);
        if limit != self.max_steps {
            self.frames_to_skip = LATENCY;
        }
        // A limit that is still rising may yet catch up.
        if limit <= self.max_steps {
            self.report_shortfall(sample);
        }
        self.max_steps = limit;
    }

    /// Returns whether the limit stays as it was set for short frames. If not, it opens the search.
    fn holds(&mut self, sample: Sample) -> bool {
        let is_like = |held| sample.capped > 0.0 && ratio(held, sample.seconds) < DRIFT;
        self.noisy_samples = match self.search {
            Search::Open => 0,
            _ => self.noisy_samples + u32::from(sample.is_noisy),
        };
        self.search = match self.search {
            _ if self.noisy_samples > MAX_NOISY_SAMPLES => {
                (self.drawing, self.has_failed, self.noisy_samples) = (None, false, 0);
                Search::Open
            }
            Search::GivenUp(expected) if is_like(expected) => Search::Held(sample.seconds),
            Search::Open | Search::GivenUp(_) => Search::Open,
            Search::Held(held) | Search::Doubted(held) if is_like(held) => Search::Held(held),
            Search::Held(held) => Search::Doubted(held),
            Search::Doubted(held) => {
                // A large change may well be in the drawing.
                self.drawing.take_if(|_| ratio(held, sample.seconds) > DRIFT * DRIFT);
                self.has_failed &= sample.seconds > held;
                Search::Open
            }
        };
        if let Search::Held(_) = self.search {
            self.measure_drawing(sample);
            self.report_shortfall(sample);
        }
        !matches!(self.search, Search::Open)
    }

    fn measure_drawing(&mut self, sample: Sample) {
        if let Some(earlier) = self.earlier.replace(sample)
            && ratio(earlier.steps, sample.steps) >= MIN_CONTRAST
        {
            let step = (sample.seconds - earlier.seconds) / (sample.steps - earlier.steps);
            self.drawing = Some((sample.seconds - step.max(0.0) * sample.steps).max(0.0));
        }
    }

    fn report_shortfall(&mut self, sample: Sample) {
        let reached = sample.steps / (sample.seconds * self.rate);
        self.shortfall = (reached < NEARLY_FULL_SPEED).then_some(reached);
    }

    fn limit_when_behind(&mut self, sample: Sample) -> f64 {
        self.has_failed |= sample.seconds >= FAILED_TRY;
        // The estimate of the drawing may be out of date, so it may at most double the limit.
        let ceiling = sample.steps_within(MAX_FRAME_TIME, 0.0).max(2.0 * self.max_steps);
        let Some(drawing) = self.drawing.map(|drawing| drawing.min(sample.seconds)) else {
            // The next sample needs another number of steps, unless even one is too slow.
            let has_room = 2.0 * sample.seconds < MAX_FRAME_TIME
                || self.max_steps == 1.0 && sample.seconds < MAX_FRAME_TIME;
            if has_room {
                return 2.0 * self.max_steps;
            }
            if self.max_steps == 1.0 {
                self.search = Search::Held(sample.seconds);
            }
            return sample.steps_within(SHORT_FRAME_TIME, 0.0);
        };
        // In real time, steps take this share of each frame, and the drawing must fit in the rest.
        let load = self.rate * (sample.seconds - drawing) / sample.steps;
        let longest = if self.has_failed { SECOND_TRY } else { FIRST_TRY };
        if drawing.max(MIN_DRAWING) < (1.0 - load) * longest {
            let limit = sample.steps_within(MAX_FRAME_TIME, drawing).min(ceiling);
            if limit > self.max_steps {
                return limit;
            }
            self.has_failed = true;
        }
        // Steps may take as long as the drawing does, which gives half the best possible speed.
        let seconds = (2.0 * drawing).clamp(SHORT_FRAME_TIME, MAX_FRAME_TIME);
        let limit = sample.steps_within(seconds, drawing);
        // A higher limit is judged again, with the better estimate that its frames give.
        if limit <= self.max_steps {
            let step = (sample.seconds - drawing) / sample.steps;
            self.search = Search::GivenUp(drawing + limit.max(1.0) * step);
        }
        limit.min(ceiling)
    }
}

/// Returns the larger of two positive numbers divided by the smaller.
fn ratio(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b)
}
