//! The `cosim` module.
