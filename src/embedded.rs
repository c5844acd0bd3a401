//! The files that are built into the program. `build/embed.rs` finds them, so a new file in
//! `conformance/`, `data/` or `rtl/`, or a new folder in `data/`, needs no entry anywhere.

/// A file of the repository.
pub(crate) struct File {
    /// From the root, as in `data/hosts/z80.toml`.
    pub path: &'static str,
    pub text: &'static str,
}

static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// The files in `folder` and below it, in order of path.
pub(crate) fn under(folder: &str) -> impl Iterator<Item = &'static File> {
    let is_inside =
        move |path: &str| path.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'));
    FILES.iter().filter(move |file| is_inside(file.path))
}

impl File {
    /// The name without its folder and extension, as in `z80`.
    pub fn stem(&self) -> &'static str {
        let name = self.path.rsplit_once('/').map_or(self.path, |(_, name)| name);
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }
}
