//! One experiment's tables and plot, from which every format is written.

use suffixlab_records::Record;

use crate::pages::Page;
use crate::{ReportError, notes, plot};

/// An experiment's tables, in Markdown, and its plot, in SVG.
#[derive(Debug)]
pub(crate) struct Drawn {
    pub page: &'static Page,
    /// The table in a paper's own shape, and a blank line; empty if the page has none.
    pub lead: String,
    pub headline: Option<String>,
    pub tables: String,
    pub notes: String,
    pub svg: Option<String>,
}

impl Drawn {
    pub fn new(page: &'static Page, records: &[Record]) -> Result<Self, ReportError> {
        let svg = page
            .plot
            .map(|draw| plot::captioned(draw(records)?, &notes::outside_rebuilds(records)));
        let svg = svg.transpose().map_err(|error| ReportError::Draw {
            experiment: page.experiment,
            reason: error.to_string(),
        })?;
        Ok(Self {
            page,
            lead: page.lead.map_or(String::new(), |lead| lead(records) + "\n"),
            headline: page.headline.map(|headline| headline(records)),
            tables: (page.tables)(records),
            notes: notes::notes(records),
            svg,
        })
    }

    /// The full tables, without the headline table if they start with it.
    pub fn details(&self) -> &str {
        let headline = self.headline.as_deref().unwrap_or_default();
        self.tables.strip_prefix(headline).unwrap_or(&self.tables)
    }

    pub fn markdown(&self) -> String {
        let Self { page, lead, tables, notes, .. } = self;
        format!("# {}\n\n{lead}{tables}\n## Notes\n\n{notes}", page.title)
    }
}
