//! The scaling plot, as SVG.

use std::error::Error;
use std::ops::Range;

use plotters::prelude::*;

use super::profile::Profile;

/// Okabe and Ito's colours, which stay distinct under colour blindness.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
];

/// Each pass's median against the number of fish, on logarithmic axes.
pub(super) fn scaling(title: &str, profiles: &[Profile]) -> Result<String, Box<dyn Error>> {
    let points = |ms: &dyn Fn(&Profile) -> Option<f64>| -> Vec<(f64, f64)> {
        profiles
            .iter()
            .filter_map(|profile| Some((profile.fish.into(), ms(profile).filter(|&ms| ms > 0.0)?)))
            .collect()
    };
    let mut lines = vec![("whole step", BLACK, points(&|profile| Some(profile.steps.wall_ms)))];
    for (pass, colour) in profiles[0].passes.iter().zip(COLOURS.into_iter().cycle()) {
        lines.push((&pass.name, colour, points(&|profile| profile.median_ms(&pass.name))));
    }
    let all = lines.iter().flat_map(|line| &line.2);
    let (fish, ms) = (span(all.clone().map(|point| point.0)), span(all.map(|point| point.1)));

    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (800, 500)).into_drawing_area();
        page.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&page)
            .caption(title, ("sans-serif", 17))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(fish.log_scale(), ms.log_scale())?;
        let plain = |value: &f64| format!("{}", *value as f32);
        (chart.configure_mesh().x_desc("fish").y_desc("ms").label_style(("sans-serif", 15)))
            .x_label_formatter(&plain)
            .y_label_formatter(&plain)
            .light_line_style(BLACK.mix(0.05))
            .draw()?;
        for (name, colour, points) in &lines {
            let style = colour.filled().stroke_width(2);
            (chart.draw_series(LineSeries::new(points.clone(), style).point_size(3))?)
                .label(*name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        (chart.configure_series_labels().position(SeriesLabelPosition::UpperLeft))
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        page.present()?;
    }
    Ok(svg)
}

/// From the power of ten under the least value to a little over the greatest.
fn span(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let (least, most) =
        (values.clone().reduce(f64::min).unwrap_or(1.0), values.reduce(f64::max).unwrap_or(1.0));
    10_f64.powf(least.log10().floor()) / 1.1..most * 1.5
}
