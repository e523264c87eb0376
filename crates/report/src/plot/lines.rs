//! A panel for each file, and a line for each method against the text's length.

use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use suffixlab_records::Record;

use super::{
    Area, Drawn, FONT, GRID, Svg, TEXT, colour, decades, frame, marker, method_label, point, tick,
};
use crate::figure::Figure;
use crate::records::{Group, by_input, distinct};
use crate::table::printable;

const MOST_COLUMNS: usize = 3;

#[derive(Clone, Copy)]
pub(crate) enum Scale {
    Linear,
    Log,
}

struct Point {
    millions: f64,
    value: f64,
    estimated: bool,
}

struct Panel<'a> {
    title: String,
    axis: &'a str,
    lines: Vec<Vec<Point>>,
}

/// Plots the `figure` of each method at each prefix. All panels have one vertical range.
pub(crate) fn against_length(
    title: &str,
    axis: &str,
    scale: Scale,
    records: &[Record],
    figure: fn(&Group, &str) -> Figure,
) -> Svg {
    let methods = distinct(records, |record| &record.method);
    let panel = |input: &Group| {
        let prefixes = input.by_length();
        let line = |method: &&str| {
            let at = |prefix: &Group| {
                let (value, estimated) = point(figure(prefix, method))?;
                Some(Point { millions: prefix.first().symbols as f64 / 1e6, value, estimated })
            };
            prefixes.iter().filter_map(at).collect()
        };
        Panel { title: printable(&input.label()), axis, lines: methods.iter().map(line).collect() }
    };
    let panels: Vec<Panel> = by_input(records).iter().map(panel).collect();
    let points = || panels.iter().flat_map(|panel| panel.lines.iter().flatten());
    let values = || points().map(|point| point.value);

    let columns = panels.len().clamp(1, MOST_COLUMNS);
    let rows = panels.len().div_ceil(columns).max(1);
    let size = ((400 * columns as u32).max(860), 460 * rows as u32);
    let legend: Vec<String> = methods.iter().map(|method| method_label(method)).collect();
    frame(title, &legend, points().any(|point| point.estimated), size, |body, root| {
        body.split_evenly((rows, columns)).iter().zip(&panels).try_for_each(|(area, panel)| {
            match scale {
                Scale::Linear => draw_panel(
                    area,
                    root,
                    panel,
                    0.0..1.05 * values().reduce(f64::max).unwrap_or(1.0),
                ),
                Scale::Log => draw_panel(area, root, panel, decades(values()).log_scale()),
            }
        })
    })
}

fn draw_panel<Y>(area: &Area, root: &Area, panel: &Panel, vertical: Y) -> Drawn
where
    Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let longest = panel.lines.iter().flatten().map(|point| point.millions).fold(1e-6, f64::max);
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, (FONT, 19.0))
        .margin(12)
        .margin_right(20)
        .x_label_area_size(46)
        .y_label_area_size(72)
        .build_cartesian_2d(0.0..1.05 * longest, vertical)?;
    chart
        .configure_mesh()
        .x_labels(6)
        .y_labels(9)
        .max_light_lines(0)
        .bold_line_style(GRID)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc("length (millions of symbols)")
        .y_desc(panel.axis)
        .label_style((FONT, TEXT))
        .draw()?;
    for (series, line) in panel.lines.iter().enumerate().rev() {
        chart.draw_series(LineSeries::new(
            line.iter().map(|point| (point.millions, point.value)),
            colour(series),
        ))?;
        for point in line {
            marker(
                root,
                chart.backend_coord(&(point.millions, point.value)),
                series,
                point.estimated,
            )?;
        }
    }
    Ok(())
}
