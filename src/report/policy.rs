//! How much each code counts, where the user has said.

use std::collections::{BTreeMap, BTreeSet};

use crate::checker::{Code, Severity};

#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    /// Listed but not counted; each with its reason, if one was given.
    pub allowed: BTreeMap<Code, Option<String>>,
    /// Errors, even where they are allowed.
    pub denied: BTreeSet<Code>,
    /// Any warning fails the run.
    pub deny_warnings: bool,
}

impl Policy {
    pub fn denying_warnings() -> Self {
        Self { deny_warnings: true, ..Self::default() }
    }

    pub fn allow(&mut self, code: Code) {
        self.allowed.entry(code).or_default();
    }

    /// Adds what `other` says to this.
    pub fn merge(&mut self, other: &Self) {
        for (&code, reason) in &other.allowed {
            let own = self.allowed.entry(code).or_default();
            *own = own.take().or_else(|| reason.clone());
        }
        self.denied.extend(&other.denied);
        self.allowed.retain(|code, _| !self.denied.contains(code));
        self.deny_warnings |= other.deny_warnings;
    }

    /// How much a finding counts that was found as `severity`.
    pub fn severity(&self, code: Code, severity: Severity) -> Severity {
        match severity {
            Severity::Expected => severity,
            _ if self.denied.contains(&code) => Severity::Error,
            _ if self.allowed.contains_key(&code) => Severity::Allowed,
            _ => severity,
        }
    }

    /// Whether a finding that was found as `severity` fails the run.
    pub fn fails(&self, code: Code, severity: Severity) -> bool {
        let severity = self.severity(code, severity);
        severity == Severity::Error || (self.deny_warnings && severity == Severity::Warning)
    }
}
