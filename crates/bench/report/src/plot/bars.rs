//! A bar for each method, with its figure at the end.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{FONT, Mark, Style, Svg, TEXT, frame, labels_width, row_label};
use crate::figure::Figure;
use crate::methods;

const ROW_HEIGHT: i32 = 26;
const LONGEST_BAR: f64 = 280.0;

/// The pixels that a figure takes after its bar.
const FIGURE_WIDTH: u32 = 100;

/// Plots the figure of each method, from the least to the greatest, on a linear scale from 0.
pub(crate) fn bars(title: &str, mut figures: Vec<(&str, Figure)>) -> Svg {
    let length = |figure: &Figure| Mark::of(figure).map(|mark| mark.value);
    let order = |figure: &Figure| length(figure).unwrap_or(f64::INFINITY);
    figures.sort_by(|a, b| order(&a.1).total_cmp(&order(&b.1)));
    let greatest = figures.iter().filter_map(|(_, figure)| length(figure)).fold(0.0, f64::max);
    let labels =
        Vec::from_iter(figures.iter().map(|(method, _)| row_label(&methods::label(method))));
    let start = labels_width(&labels);
    let size =
        (start + LONGEST_BAR as u32 + FIGURE_WIDTH, (ROW_HEIGHT * figures.len() as i32) as u32);
    frame(title, &[], &[], size, |body, _| {
        let text = |side| TextStyle::from((FONT, TEXT)).pos(Pos::new(side, VPos::Center));
        for (row, ((method, figure), label)) in (0..).zip(figures.iter().zip(&labels)) {
            let (start, middle) = (start as i32, row * ROW_HEIGHT + ROW_HEIGHT / 2);
            let end = start + length(figure).map_or(0.0, |it| LONGEST_BAR * it / greatest) as i32;
            let colour = Style::of(method).colour;
            body.draw(&Rectangle::new([(start, middle - 9), (end, middle + 9)], colour.filled()))?;
            body.draw(&Text::new(label.as_str(), (start - 8, middle), text(HPos::Right)))?;
            body.draw(&Text::new(figure.show_value(), (end + 6, middle), text(HPos::Left)))?;
        }
        Ok(())
    })
}
