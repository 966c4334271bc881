//! The spans that the profiler collects, and the statistics of each pass and dispatch.

use serde::Serialize;

use crate::gpu::Span;

/// The timings of one kind of submission, repeated.
#[derive(Debug, Default)]
pub(crate) struct Series {
    /// The number of submissions.
    pub count: u32,
    /// The wall-clock time of them all, up to when the GPU finished.
    pub wall_seconds: f64,
    /// A span for each pass, on the GPU's clock. Without timestamps there is a span for each whole
    /// submission, on the CPU's clock.
    pub gpu: Vec<Span>,
    /// A span for each dispatch, from the same work submitted again. Its label is `PASS/ENTRY`.
    pub dispatches: Vec<Span>,
    /// A span for the CPU's time in recording each submission. The call that submits it is left
    /// out, because some drivers wait there.
    pub cpu: Vec<Span>,
}

/// The statistics of one pass over a series.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct PassTime {
    pub name: String,
    pub median_ms: f64,
    pub p95_ms: f64,
    /// The pass's share of a frame, which is one step and one picture. It is based on the mean
    /// time, so a pass that seldom runs has a small share.
    pub share: f64,
    /// The interquartile range of its times.
    pub iqr_ms: f64,
    /// The number of times that it was timed.
    pub runs: usize,
    #[serde(skip)]
    pub(super) mean_ms: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct DispatchTime {
    pub pass: String,
    /// The kernel's entry point. A second dispatch of it in one pass has ` #2` after that.
    pub name: String,
    pub median_ms: f64,
}

impl Series {
    /// Joins a series of passes with the series of the same work's dispatches.
    pub fn with_dispatches((passes, dispatches): (Self, Self)) -> Self {
        Self { dispatches: dispatches.gpu, ..passes }
    }

    pub fn append(&mut self, later: Self) {
        self.count += later.count;
        self.wall_seconds += later.wall_seconds;
        self.gpu.extend(later.gpu);
        self.dispatches.extend(later.dispatches);
        self.cpu.extend(later.cpu);
    }

    /// Returns the mean wall-clock milliseconds of one submission.
    pub fn wall_ms(&self) -> f64 {
        if self.count == 0 { 0.0 } else { 1e3 * self.wall_seconds / f64::from(self.count) }
    }

    /// Returns the median milliseconds that the CPU spent on one submission.
    pub fn cpu_ms(&self) -> f64 {
        quantile(&sorted_ms(self.cpu.iter()), 0.5)
    }
}

/// Returns the statistics of each pass, in the order that the passes first ran.
pub(crate) fn pass_times(all: &[&Series]) -> Vec<PassTime> {
    let mut passes: Vec<PassTime> = Vec::new();
    for series in all {
        for (label, ms) in by_label(&series.gpu) {
            if passes.iter().all(|pass| pass.name != label) {
                passes.push(PassTime {
                    name: label.into(),
                    median_ms: quantile(&ms, 0.5),
                    p95_ms: quantile(&ms, 0.95),
                    share: 0.0,
                    iqr_ms: quantile(&ms, 0.75) - quantile(&ms, 0.25),
                    runs: ms.len(),
                    mean_ms: ms.iter().sum::<f64>() / f64::from(series.count),
                });
            }
        }
    }
    let frame_ms: f64 = passes.iter().map(|pass| pass.mean_ms).sum();
    for pass in &mut passes {
        pass.share = pass.mean_ms / frame_ms.max(f64::MIN_POSITIVE);
    }
    passes
}

/// Returns the median of each dispatch, in the order that the dispatches first ran.
pub(crate) fn dispatch_times(all: &[&Series]) -> Vec<DispatchTime> {
    let mut dispatches: Vec<DispatchTime> = Vec::new();
    for (label, ms) in all.iter().flat_map(|series| by_label(&series.dispatches)) {
        let (pass, name) = label.split_once('/').expect("the recorder joined the two");
        if dispatches.iter().all(|known| (&*known.pass, &*known.name) != (pass, name)) {
            let median_ms = quantile(&ms, 0.5);
            dispatches.push(DispatchTime { pass: pass.into(), name: name.into(), median_ms });
        }
    }
    // A pass pays the timer's fixed cost once, whereas each of its dispatches has paid it here.
    for pass in dispatches.chunk_by_mut(|a, b| a.pass == b.pass) {
        if let [own @ .., empty] = pass
            && empty.name.is_empty()
        {
            let excess = empty.median_ms * (1.0 - 1.0 / own.len().max(1) as f64);
            for dispatch in own {
                dispatch.median_ms = (dispatch.median_ms - excess).max(0.0);
            }
        }
    }
    dispatches.retain(|dispatch| !dispatch.name.is_empty());
    dispatches
}

/// Returns each label in the order that it first appears, with its sorted times.
fn by_label(spans: &[Span]) -> Vec<(&str, Vec<f64>)> {
    let mut groups: Vec<(&str, Vec<f64>)> = Vec::new();
    for Span { label, .. } in spans {
        if groups.iter().all(|(known, _)| known != label) {
            groups.push((label, sorted_ms(spans.iter().filter(|span| span.label == *label))));
        }
    }
    groups
}

fn sorted_ms<'a>(spans: impl Iterator<Item = &'a Span>) -> Vec<f64> {
    let mut ms: Vec<f64> = spans.map(|span| span.duration * 1e3).collect();
    ms.sort_by(f64::total_cmp);
    ms
}

/// Returns a quantile by the nearest-rank method, or zero when there are no values.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let rank = (share * sorted.len() as f64).ceil() as usize;
    sorted.get(rank.saturating_sub(1)).copied().unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dispatches_of_a_pass_share_one_fixed_cost() {
        let spans = [
            ("grid/a", 5.0),
            ("grid/b", 3.0),
            ("grid/", 2.0),
            ("flock/c", 7.0),
            ("flock/", 2.0),
            ("cull/d", 4.0),
            ("cull/e", 4.0),
        ];
        let spans =
            spans.map(|(label, ms)| Span { label: label.into(), start: 0.0, duration: ms / 1e3 });
        let times = dispatch_times(&[&Series { dispatches: spans.into(), ..Series::default() }]);
        let rows =
            times.iter().map(|time| format!("{}/{} {:.1}", time.pass, time.name, time.median_ms));
        assert_eq!(
            Vec::from_iter(rows),
            ["grid/a 4.0", "grid/b 2.0", "flock/c 7.0", "cull/d 4.0", "cull/e 4.0"]
        );
    }

    #[test]
    fn quantiles_are_by_rank_and_shares_by_mean_time_a_frame() {
        let span =
            |label: &str, ms: f64| Span { label: label.into(), start: 0.0, duration: ms / 1e3 };
        let mut steps = Series { count: 20, ..Series::default() };
        steps
            .gpu
            .extend((1..=20).rev().map(|ms| span("flock", ms.into())).chain([span("spawn", 10.0)]));
        let pictures = Series { count: 2, gpu: vec![span("draw", 9.0); 2], ..Series::default() };
        let rounded =
            |pass: &PassTime| [pass.median_ms, pass.p95_ms, 1e3 * pass.share].map(f64::round);
        let passes: Vec<_> = pass_times(&[&steps, &pictures]).iter().map(rounded).collect();
        assert_eq!(passes, [[10.0, 19.0, 525.0], [10.0, 10.0, 25.0], [9.0, 9.0, 450.0]]);
    }
}
