//! What `verify` trusts stands apart from the search, and is as large as the manual says.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The text of each file of the kernel without its tests, under its module's path.
fn modules() -> BTreeMap<String, String> {
    let mut modules = BTreeMap::new();
    let mut waiting = vec![(Path::new(ROOT).join("crates/equiv/src/kernel"), "kernel".to_owned())];
    while let Some((folder, parent)) = waiting.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let module = format!("{parent}::{}", path.file_stem().unwrap().display());
            if path.is_dir() {
                waiting.push((path, module));
            } else {
                let module = module.trim_end_matches("::mod").to_owned();
                let text = fs::read_to_string(path).unwrap();
                modules.insert(module, text.split("#[cfg(test)]").next().unwrap().to_owned());
            }
        }
    }
    modules
}

/// The modules that one declares or names. It must name each by its whole path.
fn imports(module: &str, modules: &BTreeMap<String, String>) -> Vec<String> {
    let mut imports = Vec::new();
    for line in modules[module].lines().filter(|line| !line.trim_start().starts_with("//")) {
        assert!(!line.contains("super::"), "{module} has a relative path: {line}");
        let child = line.trim_start_matches("pub(crate) ").strip_prefix("mod ");
        imports.extend(child.map(|child| format!("{module}::{}", child.trim_end_matches(';'))));
        for path in line.split("crate::").skip(1) {
            let found =
                modules.keys().rfind(|other| *other != "kernel" && path.starts_with(*other));
            imports.push(found.unwrap_or_else(|| panic!("{module} looks outside: {line}")).clone());
        }
    }
    imports
}

#[test]
fn the_kernel_imports_only_itself_and_has_no_cycle() {
    let modules = modules();
    let mut left: BTreeMap<_, _> = modules.keys().map(|m| (m, imports(m, &modules))).collect();
    while let Some((&leaf, _)) =
        left.iter().find(|(_, imports)| imports.iter().all(|other| !left.contains_key(other)))
    {
        left.remove(leaf);
    }
    assert!(left.is_empty(), "these are on a cycle, or import one: {:?}", left.keys());
}

#[test]
fn the_manual_gives_its_size_to_within_a_tenth() {
    let lines: usize = modules().values().map(|text| text.lines().count()).sum();
    let manual = fs::read_to_string(format!("{ROOT}/docs/equivalences.md")).unwrap();
    let (_, after) = manual.split_once("The kernel has about ").unwrap();
    let stated: usize = after.split(' ').next().unwrap().replace(',', "").parse().unwrap();
    assert!(10 * lines.abs_diff(stated) <= lines, "the kernel has {lines} lines, not {stated}");
}
