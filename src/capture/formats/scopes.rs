//! The scopes around the declaration that is being read.

use super::Result;
use crate::capture::signal::Scope;
use crate::error::Diagnostic;

const MAX_PATH_BYTES: usize = 1 << 14;

/// From the outermost in, each with the length of its path.
#[derive(Default)]
pub(super) struct Scopes(Vec<(Scope, usize)>);

impl Scopes {
    pub fn innermost(&self) -> Scope {
        self.0.last().map(|(scope, _)| scope.clone()).unwrap_or_default()
    }

    pub fn enter(&mut self, name: &str) -> Result<()> {
        // Even a scope with no name counts, which limits the depth.
        let length = self.0.last().map_or(0, |(_, length)| length + 1) + name.len();
        if length > MAX_PATH_BYTES {
            let message =
                format!("a scope's path is longer than the limit of {MAX_PATH_BYTES} bytes");
            return Err(Diagnostic::new(message).help("dump only the scope of the flash's pins"));
        }
        self.0.push((self.innermost().within(name), length));
        Ok(())
    }

    pub fn leave(&mut self) {
        self.0.pop();
    }
}
