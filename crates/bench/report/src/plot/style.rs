//! The colour and the marker of each method, which are the same in every plot.

use plotters::prelude::*;

/// Each colour, and the methods that have it. Those seldom meet in one plot. The first seven are
/// Okabe and Ito's, which colour-blind readers can tell apart.
#[rustfmt::skip]
const COLOURS: [(RGBColor, &[&str]); 14] = [
    (RGBColor(0, 114, 178), &["auto", "lyndon", "fm-index", "index", "tree", "grammar", "lca"]),
    (RGBColor(213, 94, 0), &["linked-literal", "pure", "update", "lyndon-by-factor", "tree-by-suffixes", "depth"]),
    (RGBColor(0, 0, 0), &["libsais", "rebuild-libsais", "rebuild-bwa", "rebuild-and-scan", "suffix-array", "rebuild-suffix-array", "plain ESA"]),
    (RGBColor(0, 158, 115), &["dc3", "rebuild-dc3", "merge", "bwa-fastmap", "collection", "rebuild-collection", "sdsl-cst-fully", "grammar-optimized", "suffix-link"]),
    (RGBColor(204, 121, 167), &["larsson-sadakane", "rebuild-larsson-sadakane", "rebuild", "collection-many", "sdsl-cst-sct3", "recode-auto", "parent"]),
    (RGBColor(230, 159, 0), &["linked", "recode-linked", "patch", "bwt-disk", "update-2-threads", "index-each", "bowtie", "genedex", "sdsl-cst-fully-rrr", "rebuild-dynamic", "child"]),
    (RGBColor(86, 180, 233), &["auto-with-selection", "lyndon-2-threads", "index-in-blocks", "tree-in-blocks", "tree-rate-16", "tree-rate-32", "tree-rate-256"]),
    (RGBColor(120, 120, 120), &["the paper", "libsais-new-memory", "rebuild-index", "bwt-disk-by-factor", "entropy of order 3"]),
    (RGBColor(102, 45, 145), &["blocked", "libsais-lyndon-lcp", "dynamic", "sdsl-cst-fully-on-disk", "repair-saxpy"]),
    (RGBColor(140, 120, 20), &["divsufsort", "bwt-disk-2-blocks", "genedex-one-by-one"]),
    (RGBColor(110, 60, 30), &["cdivsufsort", "bwt-disk-16-blocks"]),
    (RGBColor(0, 90, 90), &["suffix"]),
    (RGBColor(200, 0, 90), &["sais-crate"]),
    (RGBColor(130, 190, 30), &["libsais-openmp"]),
];

/// The corners of a circle, a square, a diamond and two triangles.
const SHAPES: [&[(i32, i32)]; 5] = [
    &[(-2, -5), (2, -5), (5, -2), (5, 2), (2, 5), (-2, 5), (-5, 2), (-5, -2)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
    &[(0, -5), (5, 4), (-5, 4)],
    &[(0, 5), (5, -4), (-5, -4)],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub colour: RGBColor,
    shape: usize,
}

impl Style {
    /// The style of a series. Its name is a method's, with or without a detail after it, as in
    /// `pure: block`. A method that is not listed gets a colour that follows from its name.
    pub fn of(series: &str) -> Self {
        let method = series.split([':', ',', '(']).next().unwrap_or(series).trim_end();
        if let Some(index) = COLOURS.iter().position(|(_, methods)| methods.contains(&method)) {
            return Self { colour: COLOURS[index].0, shape: index % SHAPES.len() };
        }
        let mix =
            |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x9e37_79b1).rotate_left(15);
        let hash = method.bytes().fold(1, mix);
        let (red, green, blue) = HSLColor(f64::from(hash % 360) / 360.0, 0.7, 0.4).rgb();
        Self { colour: RGBColor(red, green, blue), shape: (hash / 360) as usize % SHAPES.len() }
    }

    /// The style of each series of one plot. Those of one colour get different markers.
    pub fn of_each(legend: &[&str]) -> Vec<Self> {
        let mut styles = Vec::new();
        for own in legend.iter().map(|series| Self::of(series)) {
            let shapes = (own.shape..).take(SHAPES.len()).map(|shape| shape % SHAPES.len());
            let mut choices = shapes.map(|shape| Self { shape, ..own });
            styles.push(choices.find(|style| !styles.contains(style)).unwrap_or(own));
        }
        styles
    }

    /// The corners of the marker, around its centre.
    pub fn corners(self) -> &'static [(i32, i32)] {
        SHAPES[self.shape]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_method_keeps_its_colour_in_any_company_and_no_two_series_look_alike() {
        let legend = ["mine", "pure: block", "auto", "pure: symbol x 500", "yours"];
        let styles = Style::of_each(&legend);
        let alone =
            ["mine", "pure", "auto", "pure", "yours"].map(|method| Style::of(method).colour);
        assert_eq!(Vec::from_iter(styles.iter().map(|style| style.colour)), alone);
        assert!((1..styles.len()).all(|last| !styles[..last].contains(&styles[last])));
        assert_ne!(alone[0], alone[4]);
    }
}
