//! From a folder of CSV files to a folder of tables and plots.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use suffixlab_records::{RecordsError, csv_path};

use crate::pages::{self, Page};
use crate::records;

/// Why a report could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// A CSV file could not be read.
    #[error(transparent)]
    Records(#[from] RecordsError),
    /// The folder has no result files.
    #[error("there are no result CSV files in {}; `suffixlab bench` writes them", .0.display())]
    NoResults(PathBuf),
    /// A plot could not be drawn.
    #[error("cannot draw {experiment}: {reason}")]
    Draw {
        /// The experiment.
        experiment: &'static str,
        /// What went wrong.
        reason: String,
    },
    /// A table or plot could not be written, and is as it was.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
}

#[derive(Debug)]
struct Drawn {
    experiment: &'static str,
    markdown: String,
    headline: Option<String>,
    svg: Option<String>,
}

/// The tables and plots of every experiment that has a CSV file.
#[derive(Debug)]
pub struct Report {
    drawn: Vec<Drawn>,
}

impl Report {
    /// Reads the CSV files in `out/results`, and draws them in memory.
    pub fn read(out: &Path) -> Result<Self, ReportError> {
        let present = pages::ALL.iter().filter(|page| csv_path(out, page.experiment).exists());
        let drawn = present.map(|page| draw(page, out)).collect::<Result<Vec<_>, _>>()?;
        if drawn.is_empty() {
            return Err(ReportError::NoResults(out.join("results")));
        }
        Ok(Self { drawn })
    }

    /// Writes the tables to `out/results` and the plots to `out/plots`, each whole or not at all.
    pub fn write(&self, out: &Path) -> Result<(), ReportError> {
        let mut index = String::from("# Results\n\n");
        index.extend(self.drawn.iter().filter_map(|drawn| Some(drawn.headline.clone()? + "\n")));
        for Drawn { experiment, markdown, svg, .. } in &self.drawn {
            let title = markdown.lines().next().unwrap_or_default().trim_start_matches("# ");
            index += &format!(
                "- [{title}]({experiment}.md), from [{experiment}.csv]({experiment}.csv)\n"
            );
            let mut page = markdown.clone();
            if let Some(svg) = svg {
                write_whole(&out.join("plots"), &format!("{experiment}.svg"), svg)?;
                page += &format!("\n![{title}](../plots/{experiment}.svg)\n");
            }
            write_whole(&out.join("results"), &format!("{experiment}.md"), &page)?;
        }
        write_whole(&out.join("results"), "README.md", &index)
    }

    /// The headline tables of the experiments that are `wanted`, as Markdown; their full tables if
    /// none of them has a headline.
    pub fn headline(&self, wanted: impl Fn(&str) -> bool) -> String {
        let wanted = || self.drawn.iter().filter(|drawn| wanted(drawn.experiment));
        let mut tables: Vec<&str> =
            wanted().filter_map(|drawn| drawn.headline.as_deref()).collect();
        if tables.is_empty() {
            tables.extend(wanted().map(|drawn| drawn.markdown.as_str()));
        }
        tables.join("\n")
    }
}

fn draw(page: &Page, out: &Path) -> Result<Drawn, ReportError> {
    let experiment = page.experiment;
    let records = suffixlab_records::read(&csv_path(out, experiment))?;
    let svg = page.plot.map(|plot| plot(&records)).transpose();
    Ok(Drawn {
        experiment,
        markdown: format!(
            "# {}\n\n{}\n{}",
            page.title,
            (page.tables)(&records),
            records::notes(&records)
        ),
        headline: page.headline.map(|headline| headline(&records)),
        svg: svg.map_err(|error| ReportError::Draw { experiment, reason: error.to_string() })?,
    })
}

fn write_whole(folder: &Path, name: &str, contents: &str) -> Result<(), ReportError> {
    let path = folder.join(name);
    let write = || {
        fs::create_dir_all(folder)?;
        let mut file = AtomicWriteFile::open(&path)?;
        file.write_all(contents.as_bytes())?;
        file.commit()
    };
    write().map_err(|cause| ReportError::Write { path, cause })
}
