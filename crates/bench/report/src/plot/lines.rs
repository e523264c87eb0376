//! A panel for each file, and a line for each method.

use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use suffixlab_records::Record;

use super::{
    Area, DotPanel, Drawn, FONT, GRID, Mark, Style, Svg, TEXT, decades, dots, frame, stack, tick,
};
use crate::figure::Figure;
use crate::records::{Group, by_input, group_by, methods};
use crate::text::printable;

const MOST_COLUMNS: usize = 4;

#[derive(Clone, Copy)]
pub(crate) enum Scale {
    /// Linear, from 0.
    Linear,
    /// Linear, over little more than the range of the values.
    Narrow,
    Log,
}

impl Scale {
    /// The ends of a linear axis that shows `values`, which are not negative.
    fn around(self, values: impl Iterator<Item = f64> + Clone) -> std::ops::Range<f64> {
        let largest = values.clone().filter(|&value| value > 0.0).reduce(f64::max).unwrap_or(1.0);
        match self {
            Self::Narrow => 0.98 * values.fold(largest, f64::min)..1.02 * largest,
            _ => 0.0..1.05 * largest,
        }
    }
}

/// What is on an axis.
#[derive(Clone, Copy)]
pub(crate) struct Axis<'a> {
    pub title: &'a str,
    pub scale: Scale,
}

struct Point {
    x: f64,
    y: Mark,
}

/// A labelled straight line through the origin, to compare the curves with.
pub(crate) struct Guide {
    pub label: String,
    pub slope: f64,
}

struct Panel<'a> {
    title: String,
    axes: [Axis<'a>; 2],
    lines: Vec<(Style, Vec<Point>)>,
    guides: &'a [Guide],
}

/// What a plot shows for a method on some cells.
type Measure = fn(&Group, &str) -> Figure;

const LENGTH: Axis = Axis { title: "length (millions of symbols)", scale: Scale::Linear };

fn millions(record: &Record) -> f64 {
    record.symbols as f64 / 1e6
}

/// Plots the `figure` of each method at each prefix.
pub(crate) fn against_length(
    title: &str,
    axis: &str,
    scale: Scale,
    records: &[Record],
    figure: Measure,
) -> Svg {
    lines(title, [LENGTH, Axis { title: axis, scale }], records, millions, figure)
}

/// The same on a linear scale, with `guides`.
pub(crate) fn against_length_with(
    title: &str,
    axis: &str,
    records: &[Record],
    guides: &[Guide],
    figure: Measure,
) -> Svg {
    let axes = [LENGTH, Axis { title: axis, scale: Scale::Linear }];
    lines_with(title, axes, records, guides, millions, figure)
}

/// Plots the `figure` of each method at each value of `x`. All panels have one vertical range.
///
/// An input that has figures at only one value of `x` gets a row of dots in place of a panel.
pub(crate) fn lines(
    title: &str,
    axes: [Axis; 2],
    records: &[Record],
    x: fn(&Record) -> f64,
    figure: Measure,
) -> Svg {
    lines_with(title, axes, records, &[], x, figure)
}

fn lines_with(
    title: &str,
    axes: [Axis; 2],
    records: &[Record],
    guides: &[Guide],
    x: fn(&Record) -> f64,
    figure: Measure,
) -> Svg {
    let (mut curves, mut singles) = (Vec::new(), Vec::new());
    for input in by_input(records) {
        let has_mark = |stop: &Group| {
            stop.methods().iter().any(|method| Mark::of(&figure(stop, method)).is_some())
        };
        let stops = group_by(input.iter(), x);
        match Vec::from_iter(stops.iter().filter(|stop| has_mark(stop)))[..] {
            [] => singles.push(stops[0].clone()),
            [only] => singles.push(only.clone()),
            _ => curves.push(input),
        }
    }
    let panels = || {
        draw_panels(title, axes, &curves, guides, |input, method| {
            let mut stops = group_by(input.iter(), x);
            stops.sort_by(|a, b| x(a.first()).total_cmp(&x(b.first())));
            let at = |stop: &Group| {
                Some(Point { x: x(stop.first()), y: Mark::of(&figure(stop, method))? })
            };
            stops.iter().filter_map(at).collect()
        })
    };
    if singles.is_empty() {
        return panels();
    }
    let methods = methods(singles.iter().flat_map(Group::iter));
    let label = |stop: &Group| format!("{}, at {}", stop.label(), tick(&x(stop.first())));
    let caption = format!("At one value of {}", axes[0].title);
    let panel = DotPanel::new(&caption, axes[1].title, &singles, &methods, figure);
    let rows = dots(title, &Vec::from_iter(singles.iter().map(label)), &methods, &[panel]);
    if curves.is_empty() { rows } else { stack(&panels()?, &rows?) }
}

/// Plots one marker for each method, at its two `figures`. It is hollow if either is an estimate.
pub(crate) fn scatter(
    title: &str,
    axes: [Axis; 2],
    records: &[Record],
    figures: impl Fn(&Group, &str) -> [Figure; 2],
) -> Svg {
    draw_panels(title, axes, &by_input(records), &[], |input, method| {
        let [x, y] = figures(input, method).each_ref().map(Mark::of);
        Vec::from_iter(x.zip(y).map(|(x, y)| Point {
            x: x.value,
            y: Mark { estimated: x.estimated || y.estimated, interval: None, ..y },
        }))
    })
}

/// Draws a panel for each of `inputs`, with the `line` of each method on it.
fn draw_panels(
    title: &str,
    axes: [Axis; 2],
    inputs: &[Group],
    guides: &[Guide],
    line: impl Fn(&Group, &str) -> Vec<Point>,
) -> Svg {
    let methods = methods(inputs.iter().flat_map(Group::iter));
    let panel = |input: &Group| {
        let lines = methods.iter().map(|method| line(input, method));
        let lines = Style::of_each(&methods).into_iter().zip(lines).collect();
        Panel { title: printable(&input.label()), axes, lines, guides }
    };
    let panels: Vec<Panel> = inputs.iter().map(panel).collect();
    let marks = Vec::from_iter(panels.iter().flat_map(Panel::points).map(|point| point.y));
    let ends = Vec::from_iter(panels.iter().flat_map(Panel::guide_ends).map(|(_, (_, y))| y));
    let values = || marks.iter().copied().flat_map(Mark::extent).chain(ends.iter().copied());

    let columns = panels.len().clamp(1, MOST_COLUMNS);
    let rows = panels.len().div_ceil(columns).max(1);
    let size = ((400 * columns as u32).max(860), 460 * rows as u32);
    frame(title, &methods, &marks, size, |body, root| {
        body.split_evenly((rows, columns)).iter().zip(&panels).try_for_each(|(area, panel)| {
            match axes[1].scale {
                Scale::Log => panel.draw(area, root, decades(values()).log_scale()),
                linear => panel.draw(area, root, linear.around(values())),
            }
        })
    })
}

trait Range: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>> {}

impl<T: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>> Range for T {}

impl Panel<'_> {
    fn points(&self) -> impl Iterator<Item = &Point> + Clone {
        self.lines.iter().flat_map(|(_, line)| line)
    }

    /// The label of each guide, and the point at which it ends: above the last point of the curves.
    fn guide_ends(&self) -> impl Iterator<Item = (&str, (f64, f64))> {
        let last = self.points().map(|point| point.x).fold(0.0, f64::max);
        self.guides.iter().map(move |guide| (&*guide.label, (last, guide.slope * last)))
    }

    fn draw(&self, area: &Area, root: &Area, vertical: impl Range) -> Drawn {
        let across = self.points().map(|point| point.x);
        match self.axes[0].scale {
            Scale::Log => self.draw_in(area, root, decades(across).log_scale(), vertical),
            linear => self.draw_in(area, root, linear.around(across), vertical),
        }
    }

    fn draw_in(&self, area: &Area, root: &Area, across: impl Range, vertical: impl Range) -> Drawn {
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 19.0))
            .margin(12)
            .margin_right(20)
            .x_label_area_size(46)
            .y_label_area_size(72)
            .build_cartesian_2d(across, vertical)?;
        chart
            .configure_mesh()
            .x_labels(if matches!(self.axes[0].scale, Scale::Log) { 9 } else { 6 })
            .y_labels(9)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .x_desc(self.axes[0].title)
            .y_desc(self.axes[1].title)
            .label_style((FONT, TEXT))
            .draw()?;
        for (label, end) in self.guide_ends() {
            let grey = Style::of("the paper").colour;
            chart.draw_series(DashedLineSeries::new([(0.0, 0.0), end], 6, 5, grey.into()))?;
            let ((x, y), corner) = (chart.backend_coord(&end), Pos::new(HPos::Right, VPos::Bottom));
            root.draw(&Text::new(label, (x - 12, y), TextStyle::from((FONT, TEXT)).pos(corner)))?;
        }
        for &(style, ref line) in self.lines.iter().rev() {
            let path = line.iter().map(|point| (point.x, point.y.value));
            chart.draw_series(LineSeries::new(path, style.colour))?;
            for point in line {
                point.y.draw(root, style, |y| chart.backend_coord(&(point.x, y)))?;
            }
        }
        Ok(())
    }
}
