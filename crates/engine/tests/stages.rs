//! The stages depend one way, as the front page says, and so do the files of each.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// Each stage, and those that it may use.
const STAGES: [(&str, &[&str]); 9] = [
    ("forest", &[]),
    ("matching", &["forest"]),
    ("editing", &["forest", "matching"]),
    ("storage", &["forest"]),
    ("normal", &["forest", "editing", "storage"]),
    ("drive", &["forest", "matching", "editing", "storage", "normal"]),
    ("stepping", &["forest", "matching", "editing", "storage", "normal", "drive", "independence"]),
    ("independence", &["forest", "matching", "editing", "drive"]),
    ("in_place", &["forest", "matching", "editing", "drive"]),
];

/// The name after each `prefix` in the code of `source`. It is empty for a list or a glob.
fn named_after(prefix: &str, source: &str) -> Vec<String> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let name = |rest: &str| rest.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    code.flat_map(|line| line.split(prefix).skip(1)).map(name).collect()
}

#[test]
fn imports_go_one_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(fs::read_dir(&root).unwrap().count(), STAGES.len() + 1, "a stage is not listed");
    for (stage, allowed) in STAGES {
        let mut imports = BTreeMap::new();
        for entry in fs::read_dir(root.join(stage)).unwrap() {
            let path = entry.unwrap().path();
            let source = fs::read_to_string(&path).unwrap();
            let source = source.split("#[cfg(test)]").next().unwrap();
            for other in named_after("crate::", source) {
                assert!(allowed.contains(&other.as_str()), "{path:?} uses `crate::{other}`");
            }
            let file = path.file_stem().unwrap().to_str().unwrap().to_owned();
            imports.insert(file, named_after("super::", source));
        }
        // Take away the files that import only from those already taken.
        let mut taken = Vec::new();
        while let Some((file, _)) =
            imports.iter().find(|(_, others)| others.iter().all(|other| taken.contains(other)))
        {
            let file = file.clone();
            imports.remove(&file);
            taken.push(file);
        }
        assert!(imports.is_empty(), "a cycle in `{stage}`, or an import of no file: {imports:?}");
    }
}
