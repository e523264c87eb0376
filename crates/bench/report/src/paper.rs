//! The figures that Gallé, Peterlongo and Coste published, measured on a 1 GHz Opteron.

use crate::methods::{LINKED_LITERAL, REBUILD, REBUILD_LARSSON_SADAKANE};

/// Fig. 4: a file's size, mean LCP as printed, and alphabet.
const FIG_4: &[(&str, (u64, &str, u64))] = &[
    ("alice29.txt", (152_089, "7.76", 74)),
    ("asyoulik.txt", (125_179, "6.61", 68)),
    ("cp.html", (24_603, "12.47", 86)),
    ("fields.c", (11_150, "12.67", 90)),
    ("grammar.lsp", (3_721, "8.63", 76)),
    ("kennedy.xls", (1_029_744, "7.56", 256)),
    ("lcet10.txt", (426_754, "10.32", 84)),
    ("plrabn12.txt", (481_861, "7.12", 81)),
    ("ptt5", (513_216, "2353.31", 159)),
    ("sum", (38_240, "51.31", 255)),
    ("xargs.1", (4_227, "5.35", 74)),
    ("bible.txt", (4_047_392, "13.97", 63)),
    ("E.coli", (4_638_690, "17.38", 4)),
    ("world192.txt", (2_473_400, "23.0", 94)),
];

/// The paper divided by a time of zero.
const NONE: f64 = f64::NAN;

/// Fig. 6, for random, longest and max-compression: the update's hundredths of a second, and its
/// speedup over DC3, Larsson-Sadakane and SA-IS.
#[rustfmt::skip]
const FIG_6: &[(&str, [[f64; 4]; 3])] = &[
    ("alice29.txt", [[163.0, 17.25, 9.18, 9.47], [192.0, 12.28, 7.14, 7.45], [269.0, 4.06, 1.9, 2.61]]),
    ("asyoulik.txt", [[131.0, 16.11, 8.47, 8.78], [127.0, 13.6, 8.34, 8.69], [182.0, 4.76, 2.23, 2.88]]),
    ("cp.html", [[15.0, 8.8, 6.33, 6.6], [15.0, 6.4, 4.27, 5.0], [18.0, 3.06, 2.22, 2.83]]),
    ("fields.c", [[6.0, 6.33, 5.17, 6.17], [8.0, 2.38, 2.63, 3.88], [3.0, 6.0, 2.0, 5.0]]),
    ("grammar.lsp", [[3.0, 1.67, 1.67, 3.0], [0.0, NONE, NONE, NONE], [0.0, NONE, NONE, NONE]]),
    ("kennedy.xls", [[1323.0, 26.38, 9.7, 9.73], [1230.0, 29.24, 11.22, 10.87], [1541.0, 3.16, 1.08, 1.5]]),
    ("lcet10.txt", [[1248.0, 5.92, 3.7, 6.07], [522.0, 31.51, 12.35, 14.01], [749.0, 7.76, 3.02, 3.97]]),
    ("plrabn12.txt", [[516.0, 33.24, 13.32, 19.42], [606.0, 31.84, 15.35, 16.26], [887.0, 8.84, 3.28, 4.49]]),
    ("ptt5", [[588.0, 38.53, 15.06, 4.8], [696.0, 7.65, 5.32, 3.41], [1900.0, 0.44, 0.19, 0.28]]),
    ("sum", [[42.0, 5.57, 3.6, 3.9], [34.0, 5.5, 2.91, 4.0], [28.0, 2.93, 1.71, 2.18]]),
    ("xargs.1", [[6.0, 4.17, 1.5, 4.83], [2.0, 3.0, 1.0, 4.0], [2.0, 2.0, 1.0, 7.0]]),
    ("bible.txt", [[5055.0, 66.81, 22.84, 22.8], [5168.0, 64.39, 22.5, 21.96], [10285.0, 15.37, 3.7, 5.41]]),
    ("E.coli", [[5534.0, 69.14, 27.36, 26.59], [6307.0, 53.46, 24.03, 21.8], [14808.0, 9.51, 2.11, 3.4]]),
    ("world192.txt", [[3084.0, 65.06, 21.75, 22.12], [3089.0, 60.7, 21.11, 21.2], [5573.0, 16.28, 4.54, 5.8]]),
    ("Spor_All_2x.fasta", [[112.0, 0.73, 0.84, 0.5], [57.0, 0.6, 0.77, 0.26], [61.0, 0.57, 1.16, 0.25]]),
];

/// The paper's hard case, a FASTA file joined to itself. It is no longer to be found.
pub(crate) const DOUBLED_FILE: &str = "Spor_All_2x.fasta";

/// Whether section 4.1 draws conclusions from `file`: it calls three files too small, and `ptt5` an
/// exception.
pub(crate) fn is_ordinary(file: &str) -> bool {
    fig_4(file).is_some() && !["fields.c", "grammar.lsp", "xargs.1", "ptt5"].contains(&file)
}

pub(crate) fn fig_4(file: &str) -> Option<(u64, &'static str, u64)> {
    FIG_4.iter().find(|(name, _)| *name == file).map(|&(_, row)| row)
}

/// The update's seconds, and its speedup over DC3, Larsson-Sadakane and SA-IS.
pub(crate) fn fig_6(file: Option<&str>, strategy: &str) -> [Option<f64>; 4] {
    let column = ["random", "longest", "max-compression"].iter().position(|&name| name == strategy);
    let row = FIG_6.iter().find(|(name, _)| Some(*name) == file);
    let [hundredths, dc3, larsson_sadakane, sais] =
        row.zip(column).map_or([NONE; 4], |((_, row), column)| row[column]);
    [hundredths / 100.0, dc3, larsson_sadakane, sais]
        .map(|value| Some(value).filter(|value| !value.is_nan()))
}

/// Section 4.2: the bytes a symbol of the update, and of a rebuild by L&S or SA-IS, on `E.coli`.
pub(crate) const UPDATE_BYTES: u32 = 44;
pub(crate) const REBUILD_BYTES: u32 = 26;

/// That figure for the paper's counterpart of `method`.
pub(crate) fn bytes_per_symbol(method: &str) -> Option<u32> {
    match method {
        LINKED_LITERAL => Some(UPDATE_BYTES),
        REBUILD | REBUILD_LARSSON_SADAKANE => Some(REBUILD_BYTES),
        _ => None,
    }
}

/// A figure as the paper prints it.
pub(crate) fn show(figure: Option<impl ToString>) -> String {
    figure.map_or("-".into(), |figure| figure.to_string())
}
