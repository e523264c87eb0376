//! A page's tables as LaTeX floats, to `\input` into a paper.

use pulldown_cmark::{Alignment, Event, Tag, TagEnd};

use crate::drawn::Drawn;
use crate::notes::ESTIMATE_NOTE;
use crate::text::parse;

/// A float for each table. The page's prose and notes stand between them as comments.
pub(crate) fn tables(drawn: &Drawn) -> String {
    let headline = drawn.headline.as_deref().unwrap_or_default();
    let markdown = [&drawn.lead, headline, drawn.details(), &drawn.notes].join("\n");
    let title = escape(drawn.page.title);
    let mut latex = format!("% {title}\n% Needs \\usepackage{{graphicx}}.\n");
    let (mut text, mut caption) = (String::new(), String::new());
    let (mut columns, mut rows, mut cells) = (String::new(), Vec::new(), Vec::new());
    let mut is_under_heading = false;
    for event in parse(&markdown) {
        match event {
            Event::Text(piece) | Event::Code(piece) => text += &piece,
            Event::SoftBreak => text.push(' '),
            Event::Start(Tag::Table(alignments)) => {
                let letter = |side| if side == Alignment::Right { 'r' } else { 'l' };
                columns = alignments.into_iter().map(letter).collect();
            }
            Event::End(TagEnd::Table) => {
                latex += &float(&caption, &columns, &rows.split_off(0));
            }
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                rows.push(cells.split_off(0).join(" & "));
            }
            Event::End(TagEnd::TableCell) => cells.push(escape(&text.split_off(0))),
            Event::End(TagEnd::Heading(_)) => {
                caption = format!("{title}: {}", escape(&text.split_off(0)));
                is_under_heading = true;
            }
            Event::End(TagEnd::Paragraph | TagEnd::Item) => {
                let paragraph = escape(&text.split_off(0));
                latex += &format!("\n% {paragraph}\n");
                // A headline has no heading, but a sentence that leads to it.
                if !is_under_heading {
                    caption = paragraph.trim_end_matches(':').into();
                }
            }
            _ => {}
        }
    }
    latex
}

/// A table that shrinks to the line if it is wider. The first of `rows` is its header.
fn float(caption: &str, columns: &str, rows: &[String]) -> String {
    let has_estimates = rows.iter().any(|row| row.contains(&escape("≈")));
    let note = if has_estimates { format!(" {}", escape(ESTIMATE_NOTE)) } else { String::new() };
    let has_intervals = rows.iter().any(|row| row.contains("--") && row.contains(')'));
    let note = note + if has_intervals { r" Brackets hold 95\% intervals." } else { "" };
    let line = |(number, row)| format!("{row} \\\\{}\n", if number == 0 { r" \hline" } else { "" });
    let rows: String = rows.iter().enumerate().map(line).collect();
    format!(
        r"
\begin{{table}}[htbp]
\centering
\caption{{{caption}.{note}}}
\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
\begin{{tabular}}{{{columns}}}
\hline
{rows}\hline
\end{{tabular}}}}
\end{{table}}
"
    )
}

/// `text` as LaTeX that prints it with any engine and font encoding.
///
/// pdfLaTeX stops at a character that its fonts lack, so such a one is shown by its code point.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped += r"\textbackslash{}",
            '~' => escaped += r"\textasciitilde{}",
            '^' => escaped += r"\textasciicircum{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            '`' => escaped += r"\textasciigrave{}",
            '"' => escaped += r"\texttt{\char34}",
            '≈' => escaped += r"$\approx$",
            '–' => escaped += "--",
            'µ' => escaped += r"$\mu$",
            // The `\\` that ends the row before would take these as its own.
            '[' | '*' => escaped.extend(['{', character, '}']),
            // Two of these would join into a dash or a quotation mark.
            '-' | '\'' | ',' if escaped.ends_with(character) => {
                escaped.extend(['{', '}', character])
            }
            ' '..='~' => escaped.push(character),
            'À'..='ÿ' if !"ÐÞðþ×÷".contains(character) => escaped.push(character),
            _ => escaped += &format!("{{[}}U+{:04X}]", u32::from(character)),
        }
    }
    escaped
}
