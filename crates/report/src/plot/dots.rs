//! A row for each file, and a marker for each method on a logarithmic axis.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Area, CHARACTER, Drawn, FONT, GRID, Svg, TEXT, decades, frame, marker, point, tick};
use crate::figure::Figure;
use crate::text::printable;

const ROW_HEIGHT: u32 = 22;
const LONGEST_LABEL: usize = 44;

pub(crate) struct DotPanel {
    pub title: String,
    pub axis: &'static str,
    /// For each entry of the legend, a figure for each row.
    pub series: Vec<Vec<Figure>>,
    /// A value to mark with a line.
    pub reference: Option<f64>,
}

impl DotPanel {
    fn points(&self) -> impl Iterator<Item = (f64, bool)> + '_ {
        self.series.iter().flatten().copied().filter_map(point)
    }
}

/// Panels side by side that share their `rows`.
pub(crate) fn dots(title: &str, rows: &[String], legend: &[String], panels: &[DotPanel]) -> Svg {
    let rows: Vec<String> =
        rows.iter().map(|row| printable(row).chars().take(LONGEST_LABEL).collect()).collect();
    let labels_width =
        16 + CHARACTER * rows.iter().map(|row| row.chars().count() as u32).max().unwrap_or(0);
    let size = (labels_width + 1_020, 100 + ROW_HEIGHT * rows.len() as u32);
    let has_estimates = panels.iter().flat_map(DotPanel::points).any(|(_, estimated)| estimated);
    frame(title, legend, has_estimates, size, |body, root| {
        let areas = body.split_horizontally(labels_width).1.split_evenly((1, panels.len().max(1)));
        for (index, (area, panel)) in areas.iter().zip(panels).enumerate() {
            draw_panel(area, root, panel, &rows, index == 0)?;
        }
        Ok(())
    })
}

fn draw_panel(
    area: &Area,
    root: &Area,
    panel: &DotPanel,
    rows: &[String],
    with_labels: bool,
) -> Drawn {
    let range = decades(panel.points().map(|(value, _)| value).chain(panel.reference));
    let height = rows.len().max(1) as f64;
    let y = |row: usize| height - 0.5 - row as f64;
    let mut chart = ChartBuilder::on(area)
        .caption(printable(&panel.title), (FONT, 19.0))
        .margin(8)
        .margin_left(14)
        .margin_right(20)
        .x_label_area_size(46)
        .build_cartesian_2d(range.clone().log_scale(), 0.0..height)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .x_labels(9)
        .max_light_lines(0)
        .bold_line_style(GRID)
        .x_label_formatter(&tick)
        .x_desc(panel.axis)
        .label_style((FONT, TEXT))
        .draw()?;

    for (row, label) in rows.iter().enumerate() {
        chart
            .draw_series([PathElement::new([(range.start, y(row)), (range.end, y(row))], GRID)])?;
        if with_labels {
            let (left, middle) = chart.backend_coord(&(range.start, y(row)));
            let style = TextStyle::from((FONT, TEXT)).pos(Pos::new(HPos::Right, VPos::Center));
            root.draw(&Text::new(label.as_str(), (left - 10, middle), style))?;
        }
    }
    chart.draw_series(panel.reference.map(|x| PathElement::new([(x, 0.0), (x, height)], BLACK)))?;
    for (series, figures) in panel.series.iter().enumerate().rev() {
        for (row, &figure) in figures.iter().enumerate() {
            if let Some((value, estimated)) = point(figure) {
                marker(root, chart.backend_coord(&(value, y(row))), series, estimated)?;
            }
        }
    }
    Ok(())
}
