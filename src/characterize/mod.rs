//! The `characterize` module.
