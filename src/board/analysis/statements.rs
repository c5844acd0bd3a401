//! Findings on a board as a whole, which no one corner shows.

use super::owners::Owners;
use crate::board::Board;
use crate::board::drive::Tester;
use crate::board::timing::{Path, corner};
use crate::checker::Code;
use crate::error::Result;
use crate::monitor::Statement;
use crate::part::{Part, Side};
use crate::report::Policy;
use crate::time::Time;

impl Board {
    fn statement(&self, code: Code, summary: String, help: String) -> Statement {
        let subject = self.path.display().to_string();
        Statement { is_error: code != Code::EdgeSkew, code, subject, summary, help }
    }

    /// What fails the board with `part`, whatever its timing: a supply or a load for which the
    /// figures do not hold, or a flash that never leaves a bus that others need.
    pub(in crate::board) fn standing_faults(&self, part: Part) -> Vec<Statement> {
        let (own, promised) = (self.conditions, part.conditions());
        let mut statements = Vec::new();
        if let Some(([low, high], [least, most])) = own.vcc.zip(promised.vcc)
            && (low < least || high > most)
        {
            statements.push(self.statement(
                Code::Supply,
                format!("the supply is {low} to {high}; {part} keeps its figures only from {least} to {most}"),
                "use a grade that is specified for this supply, or regulate it more closely".into(),
            ));
        }
        if let Some((load, most)) = own.load.zip(promised.load).filter(|(load, most)| load > most) {
            statements.push(self.statement(
                Code::Load,
                format!("the load is {load}; {part} keeps its figures only up to {most}"),
                "use a grade that is specified for this load, or put a buffer on DQ".into(),
            ));
        }
        let has_no_strobe = [Path::CeN, Path::OeN].iter().all(|path| self.host.tied.contains(path));
        if has_no_strobe && (self.host.limits_float() || self.entry(Path::OeNToDrive).is_some()) {
            statements.push(self.statement(
                Code::Contention,
                "DQ must float after a read, and no strobe makes the flash let go of it".into(),
                "wire the host's read strobe to OE#".into(),
            ));
        }
        statements
    }

    /// For a board that passes with its bare ranges as wires: those with which it would not as
    /// gates. If no one of them is enough, they are named together.
    pub(super) fn edge_skew(
        &self,
        tester: &mut Tester,
        settings: &[i32],
        policy: &Policy,
    ) -> Result<Vec<Statement>> {
        let mut statement = |paths: &[Path]| -> Result<Option<Statement>> {
            let timings = self.timings(settings, &self.wiring().apart(paths))?;
            let corners = corner::all(tester.subject.part, &timings);
            let owners = Owners::find(tester, &timings, &corners, policy)?;
            Ok((!owners.failures.is_empty()).then(|| self.word_edge_skew(paths, &owners)))
        };
        let bare = self.bare_paths();
        let together = if bare.is_empty() { None } else { statement(&bare)? };
        if together.is_none() || bare.len() == 1 {
            return Ok(Vec::from_iter(together));
        }
        let alone = bare.iter().filter_map(|&path| statement(&[path]).transpose());
        let alone = alone.collect::<Result<Vec<_>>>()?;
        Ok(if alone.is_empty() { Vec::from_iter(together) } else { alone })
    }

    fn word_edge_skew(&self, paths: &[Path], apart: &Owners) -> Statement {
        let failure = |&code: &Code| {
            let Code::Timing(parameter) = code else { return format!("there is `{code}`") };
            match apart.rows.get(&(parameter, Side::Host)).map(|((_, slack), _)| *slack) {
                Some(slack) if slack < Time::ZERO => format!("{code} is {} short", -slack),
                _ => format!("{code} misses the margin"),
            }
        };
        let failures: Vec<String> = apart.failures.keys().map(failure).collect();
        let keys: Vec<&str> = paths.iter().map(|path| path.key()).collect();
        let (key, span) = (keys[0], self.wiring().delay(paths[0]).wire);
        let range = format!("[\"{}\", \"{}\"]", span.min, span.max).replace(" n", "n");
        self.statement(
            Code::EdgeSkew,
            format!(
                "the board passes only if all edges on `{}` take the same time; with them apart, {}",
                keys.join("` and `"),
                failures.join(" and ")
            ),
            format!("say which it is: {key} = {{ wire = {range} }} for a trace, or {{ gate = {range} }} for logic"),
        )
    }
}
