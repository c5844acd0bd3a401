//! The `regress` module.
