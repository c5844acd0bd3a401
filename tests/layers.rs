//! Imports run one way, as `docs/development/architecture.md` says. Rust lets sibling modules use
//! each other freely, so this reads the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The modules that each child of `parent` uses among its siblings, outside its tests.
fn imports(parent: &str) -> BTreeMap<String, BTreeSet<String>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(parent);
    let absolute = format!("crate::{parent}::").replace("::::", "::");
    let mut children = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if path.is_dir() { code(&path.join("mod.rs")) } else { code(&path) };
        let mut used: BTreeSet<_> = named_after(&code(&path), &absolute).collect();
        used.extend(named_after(&own, "use super::"));
        used.remove(&name);
        children.insert(name, used);
    }
    children.retain(|name, _| !["mod", "lib", "main"].contains(&name.as_str()));
    children
}

/// The Rust at or under `path`, without comments or tests.
fn code(path: &Path) -> String {
    if path.file_stem().is_some_and(|name| name == "tests") {
        return String::new();
    }
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap_or_default();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    lines.filter(|line| !line.trim().starts_with("//")).flat_map(|line| [line, "\n"]).collect()
}

/// The first name of each path that follows `prefix`, in braces or not.
fn named_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = String> + 'a {
    let first_name = |path: &str| {
        path.trim().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect::<String>()
    };
    code.split(prefix).skip(1).flat_map(move |rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(first_name).collect(),
        None => vec![first_name(rest)],
    })
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for parent in ["", "capture", "board"] {
        let mut left = imports(parent);
        assert!(left.values().any(|used| used.iter().any(|name| left.contains_key(name))));
        while let Some(leaf) =
            left.keys().find(|name| left[*name].iter().all(|used| !left.contains_key(used)))
        {
            left.remove(&leaf.clone());
        }
        assert!(left.is_empty(), "src/{parent} has a circle among {left:#?}");
    }
}

#[test]
fn no_module_imports_what_it_must_not_know_of() {
    for (parent, module, unknown) in [
        ("", "time", "error"),
        ("", "report", "render monitor"),
        ("", "checker", "report model bench script board capture cosim"),
        ("capture", "formats", "replay"),
        ("capture", "mapping", "replay"),
        ("capture", "decode", "replay"),
    ] {
        let imports = imports(parent);
        for other in unknown.split(' ') {
            assert!(imports.contains_key(other), "there is no module {other}");
            assert!(!imports[module].contains(other), "{module} imports {other}");
        }
    }
}
