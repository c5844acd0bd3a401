//! The refusals that leave a choice of signals to the user, each with the `--map` options to type.

use super::names;
use super::role::{Connections, Role};
use crate::capture::signal::{Header, Signal};
use crate::error::Diagnostic;
use crate::prose::printable;
use crate::time::Time;

const LISTED: usize = 12;

/// `--map ROLE=SIGNAL`, as a shell takes it.
pub(crate) fn option(role: Role, signal: &str) -> String {
    let value = printable(&format!("{}={signal}", role.name()));
    let is_plain = value.chars().all(|c| c.is_ascii_alphanumeric() || "_=./:,-".contains(c));
    if is_plain {
        format!("--map {value}")
    } else {
        format!("--map '{}'", value.replace('\'', r"'\''"))
    }
}

pub(super) fn ambiguous(role: Role, rivals: impl Iterator<Item = impl AsRef<str>>) -> Diagnostic {
    let options: Vec<String> =
        rivals.take(LISTED).map(|rival| option(role, rival.as_ref())).collect();
    let help = if options.windows(2).any(|pair| pair[0] == pair[1]) {
        "they have the same name, so rename all but the pin in the file".to_owned()
    } else {
        format!("choose one:\n  {}", options.join("\n  "))
    };
    Diagnostic::new(format!("more than one signal could be {}", role.name())).help(help)
}

pub(super) fn missing(role: Role, header: &Header) -> Diagnostic {
    let is_unknown = |signal: &&Signal| signal.is_single() && names::interpret(signal).is_none();
    let mut unknown: Vec<&Signal> = header.signals.iter().filter(is_unknown).collect();
    if unknown.is_empty() {
        unknown.extend(header.signals.iter().filter(|signal| signal.is_single()));
    }
    let mut options: Vec<String> =
        unknown.iter().take(LISTED).map(|signal| option(role, &signal.label())).collect();
    if unknown.len() > LISTED {
        options.push(format!("and so on, for {} more signals", unknown.len() - LISTED));
    }
    let level = if role == Role::Ce { "0" } else { "1" };
    options.push(format!("{}, if it is tied", option(role, level)));
    Diagnostic::new(format!("no signal's name says that it is {}", role.name())).help(format!(
        "say which is {}:\n  {}",
        role.name(),
        options.join("\n  ")
    ))
}

pub(super) fn join(first: Diagnostic, second: Diagnostic) -> Diagnostic {
    let helps: Vec<&str> =
        [&first, &second].iter().filter_map(|one| one.0.help.as_deref()).collect();
    Diagnostic::new(format!("{}; {}", first.0.message, second.0.message)).help(helps.join("\n"))
}

/// The twin at this place in the list has turned out to be another net than its role's.
pub(crate) fn disagreement(connections: &Connections, twin: usize, time: Time) -> Diagnostic {
    let role = connections.twins[twin].role;
    let twins = connections.twins.iter().filter(|twin| twin.role == role).map(|twin| &*twin.text);
    let mut mistake = ambiguous(role, [&*connections.roles[&role].text].into_iter().chain(twins));
    mistake.0.message += &format!(", and they differ at {time}");
    mistake
}
