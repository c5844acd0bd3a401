//! The `conformance` module.
