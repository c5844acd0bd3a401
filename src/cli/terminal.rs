//! Standard output and standard error.

use std::io::{self, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::error::{Error, Mistake, Result};
use crate::prose::printable;

/// Prints `text`, with its styles only on a terminal.
pub(super) fn print(text: &str) -> Result<()> {
    write_out(anstream::stdout().lock(), text)
}

pub(super) fn print_json(value: &impl Serialize) -> Result<()> {
    let json = serde_json::to_string_pretty(value).expect("reports have only string keys");
    write_out(io::stdout().lock(), &(json + "\n"))
}

/// A reader that has gone away is no error.
fn write_out(mut out: impl Write, text: &str) -> Result<()> {
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::writing(Path::new("standard output"))(cause))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If even that fails, there is nobody left to tell.
pub(super) fn remark(line: &str) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

pub(super) fn complain(error: &Error) {
    let plain = Mistake { message: error.to_string(), ..Mistake::default() };
    let mistake = match error {
        Error::Input(diagnostic) | Error::Miscompiled(diagnostic) => &*diagnostic.0,
        _ => &plain,
    };
    let path = mistake.path.as_ref().map(|path| printable(&path.display().to_string()));
    let mut group = Group::with_title(Level::ERROR.primary_title(&mistake.message));
    match (&mistake.excerpt, mistake.line, path) {
        (Some((text, span)), Some(line), path) => {
            let mark = AnnotationKind::Primary.span(span.clone());
            group =
                group.element(Snippet::source(text).line_start(line).path(path).annotation(mark));
        }
        (_, Some(line), Some(path)) => group = group.element(Origin::path(path).line(line)),
        (_, None, Some(path)) => group = group.element(Origin::path(path)),
        _ => {}
    }
    let help = mistake.help.iter().map(|help| Level::HELP.message(help));
    remark(&Renderer::styled().render(&[group.elements(help)]));
}

/// A bar on standard error. It shows only on a terminal, and clears itself when dropped.
pub(super) fn progress_bar(unit_template: &str) -> ProgressBar {
    let template = format!("{{msg}} [{{bar:30}}] {unit_template}, {{eta}} left");
    let style = ProgressStyle::with_template(&template).expect("the templates are constants");
    ProgressBar::no_length().with_style(style.progress_chars("=> "))
}
