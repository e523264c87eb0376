//! Salson et al., Fig. 6.

use suffixlab_records::Record;

use super::Page;
use crate::figure::{Figure, grouped};
use crate::plot::{self, Axis, Scale, Svg};
use crate::records::{Group, by_input};
use crate::table::table;
use crate::text::escape;

pub(super) const PAGE: Page = Page {
    experiment: "bwt-crossover",
    title: "The block size at which a rebuild wins (Salson et al., Fig. 6)",
    tables,
    headline: None,
    plot: Some(plot),
    has_speedups: true,
};

fn block(record: &Record) -> f64 {
    record.block.unwrap_or(0).max(1) as f64
}

/// The block size at which the speedup first falls below 1, on a straight line in the logarithms.
pub(crate) fn crossover(speedups: &[(f64, f64)]) -> Result<f64, &'static str> {
    match speedups.iter().position(|&(_, speedup)| speedup < 1.0) {
        None if speedups.is_empty() => Err("was not measured beside a rebuild"),
        None => Err("wins at every size that was measured"),
        Some(0) => Err("loses from the smallest size that was measured"),
        Some(first) => {
            let [(small, above), (large, below)] = [speedups[first - 1], speedups[first]];
            Ok(small * (large / small).powf(above.ln() / (above / below).ln()))
        }
    }
}

/// The speedup of `policy` at each block size that has one, smallest first.
pub(crate) fn speedups(input: &Group, policy: &str) -> Vec<(f64, f64)> {
    let known = |cells: &Group| Some((block(cells.first()), cells.speedup(policy).value()?));
    let mut speedups = Vec::from_iter(input.by_edit().iter().filter_map(known));
    speedups.sort_by(|a, b| a.0.total_cmp(&b.0));
    speedups
}

fn verdict(input: &Group, policy: &str) -> String {
    match crossover(&speedups(input, policy)) {
        Err(why) => format!("- `{policy}` {why}.\n"),
        Ok(size) => {
            let size = Figure::exact(size);
            let share = input.per_symbol(size).times(100.0);
            format!(
                "- `{policy}` wins up to about {} letters, {}% of the text.\n",
                size.show(),
                share.show()
            )
        }
    }
}

fn tables(records: &[Record]) -> String {
    let mut page = String::from(
        "CPU milliseconds to insert one block, against a libsais BWT of the text with that block in \
         it. The crossing is interpolated. The paper has 6% of 1 MB of DNA, against a builder of 2006. \
         Where `auto` rebuilds, it also reads its text back and loads a whole index, which the \
         baseline does not.\n",
    );
    let row = |cells: &Group| {
        let mut row = vec![
            grouped(block(cells.first()) as u64),
            cells.seconds_each("rebuild-libsais").times(1e3).show(),
        ];
        for policy in ["pure", "auto"] {
            row.extend([
                cells.seconds_each(policy).times(1e3).show(),
                cells.speedup(policy).show(),
            ]);
        }
        row
    };
    for input in by_input(records) {
        let mut blocks = input.by_edit();
        blocks.sort_by_key(|cells| cells.first().block);
        page += &format!(
            "\n## {}, {} symbols\n\n{}{}\n{}",
            escape(&input.label()),
            grouped(input.first().symbols),
            verdict(&input, "pure"),
            verdict(&input, "auto"),
            table(
                ["Block", "Rebuild", "pure", "Speedup", "auto", "Speedup"],
                blocks.iter().map(row)
            )
        );
    }
    page
}

fn plot(records: &[Record]) -> Svg {
    let axes = ["letters inserted", "CPU time (ms)"].map(|title| Axis { title, scale: Scale::Log });
    plot::lines(PAGE.title, axes, records, block, |cells, method| {
        cells.seconds_each(method).times(1e3)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crossing_is_interpolated_and_never_extrapolated() {
        let found = crossover(&[(1.0, 90.0), (100.0, 4.0), (1600.0, 0.25)]).unwrap();
        assert!((found - 400.0).abs() < 1e-9);
        assert!(crossover(&[(1.0, 90.0), (100.0, 4.0)]).unwrap_err().starts_with("wins"));
        assert!(crossover(&[(1.0, 0.5)]).unwrap_err().starts_with("loses"));
    }
}
