//! Escaping for the text of the pages, so that no name in a result is ever read as markup.

use pulldown_cmark::{Options, Parser};

use crate::figure::grouped;

/// `text` on one line, without what XML forbids or what would reorder the text around it.
pub(crate) fn printable(text: &str) -> String {
    let is_unfit = |character: char| {
        character.is_control()
            || matches!(
                character,
                '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}'
            )
    };
    text.replace(is_unfit, " ")
}

/// `text` as Markdown that shows exactly that, anywhere but at the start of a line.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '~' | '$' | '#' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(character),
        }
    }
    // GitHub makes a link of a bare address.
    escaped.replace("://", r"\://").replace("www.", r"www\.")
}

/// Reads the Markdown of a page, from which its HTML and LaTeX are made.
pub(crate) fn parse(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES)
}

/// `count` of a `noun` whose plural ends in s.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}
