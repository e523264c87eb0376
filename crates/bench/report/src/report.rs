//! From a folder of CSV files to a folder of tables and plots.

use std::fs;
use std::path::{Path, PathBuf};

use suffixlab_system::WholeFile;

use crate::drawn::Drawn;
use crate::results::Results;
use crate::text::escape;
use crate::{ReportError, answer, claims, doubts, fill, html, latex};

/// The tables and plots of every experiment that has a CSV file, and the page that sums them up.
#[derive(Debug)]
pub struct Report {
    drawn: Vec<Drawn>,
    html: String,
    results: Results,
    empty_files: Vec<PathBuf>,
}

impl Report {
    /// Reads the CSV files in `out/results`, and draws them in memory.
    pub fn read(out: &Path) -> Result<Self, ReportError> {
        let mut empty_files = Vec::new();
        let results = Results::read(out, &mut empty_files)?;
        let drawn = results.pages().map(|(page, records)| Drawn::new(page, records));
        let drawn = drawn.collect::<Result<Vec<_>, _>>()?;
        Ok(Self { html: html::page(&results, &drawn), drawn, results, empty_files })
    }

    /// The CSV files that were read and hold no results.
    pub fn empty_files(&self) -> &[PathBuf] {
        &self.empty_files
    }

    /// Writes `index.html` and the Markdown and LaTeX tables to `out/results`, and the plots to
    /// `out/plots`, each whole or not at all.
    pub fn write(&self, out: &Path) -> Result<(), ReportError> {
        let results = out.join("results");
        let mut index = String::from(
            "# Results\n\n[index.html](index.html) has the answers, the rule behind each verdict \
             on the papers' claims, and every figure.\n\n",
        );
        index.extend(self.warnings(|_| true).map(|warning| warning + "\n"));
        index +=
            &format!("{}\n{}\n", answer::summary(&self.results), claims::summary(&self.results));
        for drawn in &self.drawn {
            index.extend(
                drawn.headline.iter().map(|headline| format!("{}{headline}\n", drawn.lead)),
            );
        }
        for drawn in &self.drawn {
            let (experiment, title) = (drawn.page.experiment, drawn.page.title);
            index += &format!(
                "- [{title}]({experiment}.md), from [{experiment}.csv]({experiment}.csv)\n"
            );
            let mut page = drawn.markdown();
            if let Some(svg) = &drawn.svg {
                write_whole(&out.join("plots"), &format!("{experiment}.svg"), svg)?;
                page += &format!("\n![{title}](../plots/{experiment}.svg)\n");
            }
            write_whole(&results, &format!("{experiment}.md"), &page)?;
            if drawn.page.has_speedups {
                write_whole(&results, &format!("{experiment}.tex"), &latex::tables(drawn))?;
            }
        }
        write_whole(&results, "README.md", &index)?;
        write_whole(&results, "index.html", &self.html)
    }

    /// The headline tables of the experiments that are `wanted`, as Markdown; their full tables if
    /// none of them has a headline.
    pub fn headline(&self, wanted: impl Fn(&str) -> bool) -> String {
        let chosen = || self.drawn.iter().filter(|drawn| wanted(drawn.page.experiment));
        let mut tables: Vec<String> = chosen().filter_map(|drawn| drawn.headline.clone()).collect();
        if tables.is_empty() {
            tables.extend(chosen().map(Drawn::markdown));
        } else {
            tables.extend(self.warnings(&wanted));
        }
        tables.join("\n")
    }

    /// A Markdown paragraph for each method with an impossible time in the `wanted` experiments.
    fn warnings(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = String> {
        let pages = self.results.pages().filter(|(page, _)| wanted(page.experiment));
        let warnings = doubts::impossible_times(pages.flat_map(|(_, rounds)| rounds));
        warnings.into_iter().map(|warning| escape(&warning) + "\n")
    }

    /// The Markdown `document`, with its figures drawn anew from the results.
    ///
    /// Each block of them starts at a line `<!-- figures: EXPERIMENT -->` and ends at a line
    /// `<!-- end -->`. `docs/report.md` says how to choose among the results.
    pub fn fill(&self, document: &str) -> Result<String, ReportError> {
        fill::fill(document, &self.results)
    }
}

fn write_whole(folder: &Path, name: &str, contents: &str) -> Result<(), ReportError> {
    let path = folder.join(name);
    let write = || {
        fs::create_dir_all(folder)?;
        WholeFile::write(&path, contents.as_bytes())
    };
    write().map_err(|cause| ReportError::Write { path, cause })
}
