//! A row for each file, and a marker for each method on a logarithmic axis.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{
    Area, Drawn, FONT, GRID, Mark, Style, Svg, TEXT, decades, frame, labels_width, row_label, tick,
};
use crate::figure::Figure;
use crate::records::Group;
use crate::text::printable;

/// Each series has a line of its own within a row, so that their intervals do not overlap.
const ROW_GAP: u32 = 16;
const LINE_HEIGHT: u32 = 6;

pub(crate) struct DotPanel {
    pub title: String,
    pub axis: String,
    /// For each entry of the legend, a figure for each row.
    pub series: Vec<Vec<Figure>>,
    /// A value to mark with a line.
    pub reference: Option<f64>,
}

impl DotPanel {
    /// A panel with the `figure` of each of `methods` on each of `rows`.
    pub fn new(
        title: &str,
        axis: &str,
        rows: &[Group],
        methods: &[&str],
        figure: impl Fn(&Group, &str) -> Figure,
    ) -> Self {
        let series = |method: &&str| rows.iter().map(|row| figure(row, method)).collect();
        Self {
            title: title.into(),
            axis: axis.into(),
            series: methods.iter().map(series).collect(),
            reference: None,
        }
    }

    /// With a line at 1, for a panel of ratios.
    pub fn of_ratios(self) -> Self {
        Self { reference: Some(1.0), ..self }
    }

    fn marks(&self) -> impl Iterator<Item = Mark> + '_ {
        self.series.iter().flatten().filter_map(Mark::of)
    }
}

/// Panels side by side that share their `rows`.
pub(crate) fn dots(title: &str, rows: &[String], legend: &[&str], panels: &[DotPanel]) -> Svg {
    let rows = Vec::from_iter(rows.iter().map(|row| row_label(row)));
    let (labels_width, styles) = (labels_width(&rows), Style::of_each(legend));
    let row_height = ROW_GAP + LINE_HEIGHT * legend.len() as u32;
    let size = (labels_width + 1_020, 100 + row_height * rows.len() as u32);
    let marks = Vec::from_iter(panels.iter().flat_map(DotPanel::marks));
    frame(title, legend, &marks, size, |body, root| {
        let areas = body.split_horizontally(labels_width).1.split_evenly((1, panels.len().max(1)));
        for (index, (area, panel)) in areas.iter().zip(panels).enumerate() {
            draw_panel(area, root, panel, &rows, &styles, index == 0)?;
        }
        Ok(())
    })
}

fn draw_panel(
    area: &Area,
    root: &Area,
    panel: &DotPanel,
    rows: &[String],
    styles: &[Style],
    with_labels: bool,
) -> Drawn {
    let range = decades(panel.marks().flat_map(Mark::extent).chain(panel.reference));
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
        .x_labels(7)
        .max_light_lines(0)
        .bold_line_style(GRID)
        .x_label_formatter(&tick)
        .x_desc(&panel.axis)
        .label_style((FONT, TEXT))
        .draw()?;

    for (row, label) in rows.iter().enumerate() {
        let above = y(row) + 0.5;
        chart.draw_series([PathElement::new([(range.start, above), (range.end, above)], GRID)])?;
        if with_labels {
            let (left, middle) = chart.backend_coord(&(range.start, y(row)));
            let style = TextStyle::from((FONT, TEXT)).pos(Pos::new(HPos::Right, VPos::Center));
            root.draw(&Text::new(label.as_str(), (left - 10, middle), style))?;
        }
    }
    chart.draw_series(panel.reference.map(|x| PathElement::new([(x, 0.0), (x, height)], BLACK)))?;
    for (series, figures) in panel.series.iter().enumerate().rev() {
        let offset = LINE_HEIGHT as i32 * (2 * series as i32 + 1 - panel.series.len() as i32) / 2;
        for (row, figure) in figures.iter().enumerate() {
            let place = |value| {
                let (across, down) = chart.backend_coord(&(value, y(row)));
                (across, down + offset)
            };
            Mark::of(figure).map_or(Ok(()), |mark| mark.draw(root, styles[series], place))?;
        }
    }
    Ok(())
}
