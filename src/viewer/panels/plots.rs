//! The Plots window: the order parameters, and each pass's time on the GPU.

use egui::{Color32, Ui};
use egui_plot::{AxisHints, Line, Plot, PlotPoints};

use crate::gpu::Resolve;
use crate::viewer::plot_history::{PlotHistory, Series};
use crate::window::theme::ACCENT;

const SIZE: [f32; 2] = [300.0, 110.0];
/// The top of the plot of times, as a multiple of the slowest pass's usual peak.
const HEADROOM: f64 = 1.25;
const COLOURS: [Color32; 11] = [
    ACCENT,
    Color32::from_rgb(245, 170, 70),
    Color32::from_rgb(130, 215, 130),
    Color32::from_rgb(235, 125, 160),
    Color32::from_rgb(175, 155, 250),
    Color32::from_rgb(235, 225, 110),
    Color32::from_rgb(225, 235, 240),
    Color32::from_rgb(200, 140, 105),
    Color32::from_rgb(255, 105, 90),
    Color32::from_rgb(90, 135, 255),
    Color32::from_rgb(60, 175, 160),
];

pub(super) fn show(ui: &mut Ui, history: &PlotHistory) {
    ui.set_width(SIZE[0]);
    let phase = history.latest.as_ref().map_or("", |metrics| metrics.school().phase().name());
    ui.horizontal(|ui| (ui.strong("Order, by simulated second"), ui.weak(phase)));
    plot(ui, Plot::new("order").include_y(1.0), &history.order, None);
    ui.separator();
    ui.strong("GPU milliseconds a run, by frame");
    match history.resolve() {
        None => drop(ui.label("This adapter has no timestamps.")),
        Some(Resolve::Never) => {
            ui.label("This driver's timestamps are all zero, so its passes cannot be timed.");
        }
        Some(resolve) => {
            let peak = history.passes.iter().filter_map(Series::usual_peak).reduce(f64::max);
            let top = peak.filter(|&peak| peak > 0.0).map_or(1.0, |peak| HEADROOM * peak);
            plot(ui, Plot::new("passes"), &history.passes, Some(top));
            if resolve == Resolve::AfterFrame {
                ui.weak("This driver gives times only after a wait, which slows each frame.");
            }
        }
    }
}

/// Draws a plot, and below it a legend that gives each series' present value. Values above `top`
/// run off the plot.
fn plot(ui: &mut Ui, plot: Plot, all_series: &[Series], top: Option<f64>) {
    let coloured = || all_series.iter().zip(COLOURS.into_iter().cycle());
    let fixed =
        plot.allow_drag(false).allow_zoom(false).allow_scroll(false).allow_boxed_zoom(false);
    fixed
        .width(SIZE[0])
        .height(SIZE[1])
        .include_y(0.0)
        .y_axis_min_width(26.0)
        .grid_spacing(16.0..=160.0)
        .custom_y_axes(vec![AxisHints::new_y().label_spacing(10.0..=14.0)])
        .show(ui, |plot| {
            if let Some(top) = top {
                plot.set_plot_bounds_y(0.0..=top);
            }
            for (series, colour) in coloured() {
                let points = PlotPoints::from_iter(series.points.iter().copied());
                plot.line(Line::new(&series.name, points).color(colour));
            }
        });
    ui.columns(2, |columns| {
        for (index, (series, colour)) in coloured().enumerate() {
            let latest = series.latest().map_or("–".into(), |value| format!("{value:.2}"));
            columns[index % 2].colored_label(colour, format!("{} {latest}", series.name));
        }
    });
}
