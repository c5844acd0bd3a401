//! `norbench board --list`: the built-in hosts and glue.

use serde::Serialize;

use super::file::{HostTable, Library, built_in_hosts};
use super::timing::{Clock, Span};
use crate::error::Result;
use crate::render::table::{table, wrapped};
use crate::report::SCHEMA;

#[derive(Serialize)]
pub(crate) struct Listing {
    schema: u32,
    hosts: Vec<Host>,
    glue: Vec<Glue>,
}

#[derive(Serialize)]
struct Host {
    kind: &'static str,
    title: Option<String>,
    source: Option<String>,
    grades_hz: Vec<Clock>,
    modes: Vec<String>,
    /// Those of its first mode.
    settings: Vec<String>,
    emits: Vec<String>,
}

#[derive(Serialize)]
struct Glue {
    name: String,
    fall_ps: Span,
    rise_ps: Span,
    has_minimum: bool,
    conditions: Option<String>,
    source: String,
}

impl Listing {
    pub fn new() -> Result<Self> {
        let host = |(kind, text)| {
            let host = HostTable::built_in((kind, text), None, &[])?;
            Ok(Host {
                kind,
                grades_hz: host.grades.iter().map(|grade| grade.name).collect(),
                settings: host.settings().iter().map(|setting| setting.name.clone()).collect(),
                emits: host.forms().map(str::to_owned).collect(),
                title: host.about.title,
                source: host.about.source,
                modes: host.about.modes,
            })
        };
        let glue = Library::built_in()?.0.into_iter().map(|gate| Glue {
            name: gate.name(),
            fall_ps: gate.delay.fall,
            rise_ps: gate.delay.rise,
            has_minimum: !gate.lacks_minimum,
            conditions: gate.conditions,
            source: gate.source,
        });
        let hosts = built_in_hosts().map(host).collect::<Result<_>>()?;
        Ok(Self { schema: SCHEMA, hosts, glue: glue.collect() })
    }

    pub fn text(&self) -> String {
        let hosts = self.hosts.iter().map(|host| {
            let grades: Vec<String> = host.grades_hz.iter().map(Clock::to_string).collect();
            let grades = grades.join(", ").replace(" MHz,", ",");
            let title = host.title.clone().unwrap_or_default();
            [host.kind.to_owned(), title, grades, host.modes.join(", ")]
        });
        let glue = self.glue.iter().map(|glue| {
            let span = |span: Span| {
                if glue.has_minimum { span.to_string() } else { format!("up to {}", span.max) }
            };
            let conditions = glue.conditions.clone().unwrap_or_default();
            [
                glue.name.clone(),
                span(glue.fall_ps),
                span(glue.rise_ps),
                conditions,
                glue.source.clone(),
            ]
        });
        [
            table(["host", "", "grades", "modes"], hosts),
            table(["glue", ">falling", ">rising", "conditions", "source"], glue),
            wrapped("A name without its @supply takes the slowest. A part with one path needs no .path."),
        ]
        .join("\n")
    }
}
