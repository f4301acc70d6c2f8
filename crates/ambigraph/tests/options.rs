//! An option is honoured, or gets a warning.

mod support;

use support::{Run, command};

/// The options that a command line is warned of. It must succeed all the same.
fn idle(line: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let args: Vec<_> = line.split(' ').collect();
    let run = Run::from(command(&args).current_dir(&folder).output().unwrap()).exits(0);
    let warned = run.stderr.lines().filter(|line| line.contains("has no effect"));
    warned.map(|line| line.split('`').nth(1).unwrap().into()).collect()
}

#[test]
fn an_option_that_does_nothing_gets_a_warning() {
    for (line, option) in [
        ("labels a[]", "--limit=9"),
        ("labels a[] -o f.tex", "--layout=built-in"),
        ("labels a[] --calculus seal --lts castagna-zappa-nardelli", "--keep-unused-names"),
        ("compare a[] --calculus seal", "--keep-unused-names"),
        ("step token(a) --calculus token-ring", "--keep-unused-names"),
        ("convert --calculus token-ring", "--keep-unused-names"),
        ("run a[] --final", "--seed=1"),
        ("check a[] true", "--layout=auto"),
        ("explore a[]", "--layout=auto"),
        ("explore a[] -o f.dot", "--limit=300"),
        ("explore a[] --find a[]", "--traces"),
        ("explore a[] --reduce weak", "--traces"),
        ("explore a[] --terminal", "--process=0"),
        ("draw a[] -o f.dot", "--limit=1"),
        ("draw a[] -o f.svg --boxes", "--layout=graphviz"),
        ("draw a[] -o f.svg --trace", "--layout=graphviz"),
        ("draw a[] -o f.svg --boxes", "--seed=0"),
        ("draw -o f.svg --rule in", "--max-steps=3"),
        ("draw a[] -o f.svg", "--keep-unused-names"),
        ("conflicts", "--keep-unused-names"),
        ("conflicts", "--layout=auto"),
        ("derive", "--keep-unused-names"),
        ("derive", "--defs=f.ccs"),
        ("draw -o f.svg --rule in", "--notation=caal"),
        ("step token(a) --calculus token-ring", "--notation=caal"),
        ("derive -o f.json", "--only=sos"),
        ("derive --json", "--coalesced"),
        ("derive --calculus token-ring", "--coalesced"),
    ] {
        assert!(idle(line).is_empty(), "{line}");
        assert_eq!(
            idle(&format!("{line} {option}")),
            [option.split('=').next().unwrap()],
            "{line}"
        );
    }
}

#[test]
fn an_option_that_is_honoured_gets_none() {
    for line in [
        "labels a[] -o f.html --limit=200 --layout=built-in --keep-unused-names",
        "explore a[] -o f.svg --limit=9 --layout=built-in --terminal --traces",
        "draw token(a) --calculus token-ring -o f.svg --trace --seed=1 --layout=built-in",
        "derive -o f.tex --only=sos --coalesced",
    ] {
        assert!(idle(line).is_empty(), "{line}");
    }
}
