//! What all plots share: the frame, the legend, the markers and the axes.

mod bars;
mod dots;
mod lines;
mod style;

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

pub(crate) use self::bars::bars;
pub(crate) use self::dots::{DotPanel, dots};
pub(crate) use self::lines::{
    Axis, Guide, Scale, against_length, against_length_with, lines, scatter,
};
use self::style::Style;
use crate::figure::{Figure, Known, grouped};
use crate::methods;
use crate::text::printable;

/// A finished plot.
pub(crate) type Svg = Result<String, Box<dyn Error>>;
type Drawn = Result<(), Box<dyn Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const FONT: &str = "sans-serif";
const TEXT: f64 = 16.0;
/// About how wide a character of [`TEXT`] is, in pixels.
const CHARACTER: u32 = 8;
const GRID: RGBColor = RGBColor(225, 225, 225);

/// The most characters of a row's label.
const LONGEST_LABEL: usize = 44;

/// A figure that can stand on a logarithmic axis.
#[derive(Clone, Copy)]
struct Mark {
    value: f64,
    estimated: bool,
    interval: Option<[f64; 2]>,
}

impl Mark {
    fn of(figure: &Figure) -> Option<Self> {
        let fits = |value: &f64| (1e-12..1e15).contains(value);
        let Figure::Known(Known { value, estimated, .. }) = *figure else { return None };
        let interval = figure.interval().filter(|ends| ends.iter().all(fits));
        fits(&value).then_some(Self { value, estimated, interval })
    }

    /// The values that an axis must reach.
    fn extent(self) -> [f64; 2] {
        self.interval.unwrap_or([self.value; 2])
    }

    /// Draws the marker and its interval. `place` gives the pixel of a value.
    fn draw(self, root: &Area, style: Style, place: impl Fn(f64) -> (i32, i32)) -> Drawn {
        if let Some(ends) = self.interval {
            let ([(x0, y0), (x1, y1)], colour) = (ends.map(&place), style.colour);
            let (dx, dy) = if x0 == x1 { (3, 0) } else { (0, 3) };
            let cap = |x, y| [(x - dx, y - dy), (x + dx, y + dy)];
            let bar = [&cap(x0, y0)[..], &[(x0, y0), (x1, y1)], &cap(x1, y1)].concat();
            root.draw(&PathElement::new(bar, colour))?;
        }
        marker(root, place(self.value), style, self.estimated)
    }
}

/// Draws the marker of a series at a pixel of `area`: hollow for an estimate.
fn marker(area: &Area, (x, y): (i32, i32), style: Style, estimated: bool) -> Drawn {
    let corners = style.corners().iter().map(|(dx, dy)| (x + dx, y + dy));
    if estimated {
        let outline: Vec<_> = corners.clone().chain(corners.take(2)).collect();
        Ok(area.draw(&PathElement::new(outline, style.colour.stroke_width(2)))?)
    } else {
        Ok(area.draw(&Polygon::new(corners.collect::<Vec<_>>(), style.colour))?)
    }
}

/// Draws a title, a legend, and under them a body of `size` pixels. `body` also gets the whole
/// picture, in whose pixels markers are placed.
fn frame(
    title: &str,
    legend: &[&str],
    marks: &[Mark],
    size: (u32, u32),
    body: impl FnOnce(&Area, &Area) -> Drawn,
) -> Svg {
    let mut labels = Vec::from_iter(legend.iter().map(|series| printable(&methods::label(series))));
    let styles = Style::of_each(legend);
    let has_intervals = marks.iter().any(|mark| mark.interval.is_some());
    let has_estimates = marks.iter().any(|mark| mark.estimated);
    labels.extend(has_intervals.then(|| "bars: 95% intervals".into()));
    labels.extend(has_estimates.then(|| "hollow: estimated from a sample of the rebuilds".into()));
    let (mut x, mut y) = (20, 52);
    let place = |label: &String| {
        let width = 40 + CHARACTER * label.chars().count() as u32;
        if x + width > size.0 {
            (x, y) = (20, y + 22);
        }
        x += width;
        ((x - width) as i32, y as i32)
    };
    let places: Vec<(i32, i32)> = labels.iter().map(place).collect();
    let head = y + 16;

    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (size.0, head + size.1)).into_drawing_area();
        root.fill(&WHITE)?;
        root.draw(&Text::new(printable(title), (14, 12), (FONT, 22.0)))?;
        for (series, (label, (x, y))) in labels.into_iter().zip(places).enumerate() {
            if let Some(&style) = styles.get(series) {
                marker(&root, (x, y), style, false)?;
            }
            root.draw(&Text::new(label, (x + 12, y - 6), (FONT, TEXT)))?;
        }
        body(&root.split_vertically(head).1, &root)?;
        root.present()?;
    }
    Ok(svg)
}

fn row_label(name: &str) -> String {
    printable(name).chars().take(LONGEST_LABEL).collect()
}

/// The pixels that the labels of the rows take, to the left of them.
fn labels_width(labels: &[String]) -> u32 {
    16 + CHARACTER * labels.iter().map(|label| label.chars().count() as u32).max().unwrap_or(0)
}

/// The width and height of a plot, which starts `<svg width="W" height="H"`.
pub(crate) fn size(svg: &str) -> Result<[u32; 2], Box<dyn Error>> {
    let quoted = |index| svg.split('"').nth(index).unwrap_or_default().parse();
    Ok([quoted(1)?, quoted(3)?])
}

/// One picture of two plots, one above the other.
pub(crate) fn stack(top: &str, bottom: &str) -> Svg {
    join(top, bottom, [0, size(top)?[1]])
}

/// `plot`, with the `lines` of a caption under it.
pub(crate) fn captioned(plot: String, lines: &[String]) -> Svg {
    if lines.is_empty() {
        return Ok(plot);
    }
    let (mut caption, size) = (String::new(), (size(&plot)?[0], 8 + 22 * lines.len() as u32));
    {
        let area = SVGBackend::with_string(&mut caption, size).into_drawing_area();
        for (y, line) in (4..).step_by(22).zip(lines) {
            area.draw(&Text::new(printable(line), (14, y), (FONT, TEXT)))?;
        }
        area.present()?;
    }
    stack(&plot, &caption)
}

/// One picture of two plots, side by side.
pub(crate) fn beside(left: &str, right: &str) -> Svg {
    join(left, right, [size(left)?[0], 0])
}

/// One picture of two plots, with the corner of the second at the pixel `[x, y]`.
fn join(first: &str, second: &str, [x, y]: [u32; 2]) -> Svg {
    let ([width, height], [other_width, other_height]) = (size(first)?, size(second)?);
    let (width, height) = (width.max(x + other_width), height.max(y + other_height));
    Ok(format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n\
         {first}<g transform=\"translate({x} {y})\">\n{second}</g>\n</svg>\n"
    ))
}

/// The whole powers of ten around `values`.
fn decades(values: impl Iterator<Item = f64>) -> Range<f64> {
    let exponents: Vec<f64> = values.map(f64::log10).collect();
    let low = exponents.iter().copied().reduce(f64::min).unwrap_or(0.0).floor();
    let high = exponents.iter().copied().fold(low + 1.0, f64::max).ceil();
    10f64.powi(low as i32)..10f64.powi(high as i32)
}

fn tick(value: &f64) -> String {
    match *value {
        1e6.. => format!("{}M", grouped((value / 1e6).round() as u64)),
        1e3.. if value % 1e3 == 0.0 => format!("{}k", (value / 1e3).round()),
        _ => format!("{value:.9}").trim_end_matches('0').trim_end_matches('.').into(),
    }
}
