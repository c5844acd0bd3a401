//! Columns for the terminal.

use std::fmt::Write;

use anstream::adapter::strip_str;
use anstyle::{AnsiColor, Style};

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const RED: Style = AnsiColor::Red.on_default().bold();
pub(crate) const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const GREEN: Style = AnsiColor::Green.on_default().bold();

pub(crate) fn styled(style: Style, text: impl std::fmt::Display) -> String {
    format!("{style}{text}{style:#}")
}

/// Lays `rows` out under `titles`. A title that starts with `>` makes its column right-aligned.
pub(crate) fn table<const N: usize>(
    titles: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let heading = titles.map(|title| styled(BOLD, title.trim_start_matches('>')));
    let rows: Vec<[String; N]> = [heading].into_iter().chain(rows).collect();
    let length = |cell: &str| strip_str(cell).map(|piece| piece.chars().count()).sum::<usize>();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| length(&row[column])).max().unwrap_or(0)
    });
    let mut out = String::new();
    for row in &rows {
        let mut line = String::new();
        for ((cell, width), title) in row.iter().zip(widths).zip(titles) {
            let padding = " ".repeat(width - length(cell));
            let (left, right) =
                if title.starts_with('>') { (&padding, cell) } else { (cell, &padding) };
            let _ = write!(line, "  {left}{right}");
        }
        out += line.trim_end();
        out.push('\n');
    }
    out
}

/// Two columns, the first in bold. A text may have several lines.
#[cfg(feature = "cli")]
pub(crate) fn labelled(lines: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let lines: Vec<_> = lines.into_iter().collect();
    let width = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let line = |(label, text): (&str, String)| {
        let text = text.replace('\n', &format!("\n  {:width$}  ", ""));
        format!("  {}  {text}\n", styled(BOLD, format_args!("{label:width$}")))
    };
    lines.into_iter().map(line).collect()
}

/// `text` broken at spaces into lines of at most 100 columns, each after the first indented more.
pub(crate) fn wrapped(text: &str) -> String {
    let mut lines = vec![String::from(" ")];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < 100 => *line += &format!(" {word}"),
            _ => lines.push(format!("    {word}")),
        }
    }
    lines.join("\n") + "\n"
}
