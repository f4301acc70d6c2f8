//! However a process is spelled, stored or damaged, the command answers or says what is wrong.

mod support;

use std::fs;

use ambigraph_random::{Rng, for_seeds};
use support::{ambigraph, json, root, with_stdin};

const CLEAN: &str = "(new n, m)(n[in café] | m[<eps>]) | café[0]";

#[test]
fn every_spelling_gives_the_result_of_the_clean_one() {
    let expected = ambigraph(&["labels", CLEAN]).exits(0);
    assert!(expected.stdout.contains("InTau"));
    for (clean, other) in [
        ("(new n, m)", "(νn, m)"),
        ("(new n, m)", "(ν n, m)"),
        ("(new n, m)", "(nu n, m)"),
        ("(new n, m)", "(new n m)"),
        ("(new n, m)", "ν(n, m)"),
        ("(new n, m)", "new n, m."),
        ("<eps>", "⟨eps⟩"),
        ("<eps>", "<>"),
        ("<eps>", "<ε>"),
        ("|", "∣"),
        ("0", "𝟎"),
        ("0", "()"),
        ("0", ""),
        ("[0]", "[0];"),
        ("in café", "eps.in café.0"),
        ("in café", "in cafe\u{301}"),
        (" ", "\u{a0}"),
        (" ", "\n"),
        (" ", "\r\n"),
        (" ", "\r"),
        (" ", " // a | b\n"),
        (" ", " # a | b\r"),
        (" ", " /* a | b */ "),
        ("(new", "\u{feff}(new"),
        ("(new n, m)(n[in café]", "let Visit(x) = n[in x]; (new n, m)(Visit(café)"),
    ] {
        let text = CLEAN.replace(clean, other);
        assert_eq!(with_stdin(&["labels", "-"], &text), expected, "{text:?}");
    }
}

#[test]
fn every_unicode_encoding_gives_the_same_result() {
    let expected = ambigraph(&["labels", CLEAN]).exits(0);
    let marked = format!("\u{feff}{CLEAN}\r\n");
    let mut files: Vec<Vec<u8>> = vec![
        marked.clone().into(),
        marked.chars().flat_map(|c| (c as u32).to_le_bytes()).collect(),
    ];
    for text in [CLEAN, &marked] {
        files.extend(
            [u16::to_le_bytes, u16::to_be_bytes]
                .map(|bytes| text.encode_utf16().flat_map(bytes).collect()),
        );
    }
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("model.amb");
    for bytes in files {
        fs::write(&path, &bytes).unwrap();
        assert_eq!(ambigraph(&["labels", path.to_str().unwrap()]), expected, "{bytes:?}");
    }
    with_stdin(&["labels", "-"], b"\xff\xfea\0[\0\0\xd8]\0").refuses("not valid UTF-16LE");
}

#[test]
fn a_legacy_code_page_is_read_or_named() {
    let harmless = with_stdin(&["labels", "-"], b"// caf\xe9 \x93quoted\x94\r\nin\xa0a");
    assert_eq!(harmless, ambigraph(&["labels", "in a"]).exits(0));

    with_stdin(&["labels", "-"], b"a[] |\ncaf\xe9[]")
        .refuses("Windows-1252")
        .refuses("<stdin>:2:1");
    for (encoding, name) in [("windows-1252", "café"), ("windows-1251", "cafй")] {
        let run = with_stdin(&["step", "-", "--json", "--encoding", encoding], b"caf\xe9[]");
        assert_eq!(run.json()["process"], format!("{name}[]"));
    }
}

#[test]
fn a_syntax_error_shows_the_line_a_caret_and_what_was_expected() {
    let run = with_stdin(&["labels", "-", "--json"], "a[] |\n  b[in c | ]").exits(2);
    assert_eq!(run.stdout, "");
    assert_eq!(
        run.stderr,
        "error: <stdin>:2:12: expected a process, found `]`\n  2 |   b[in c | ]\n    |            ^\n"
    );
}

#[test]
fn an_empty_input_is_refused() {
    ambigraph(&["labels", ""]).refuses("empty");
    with_stdin(&["step", "-"], "\u{feff} // nothing\n").refuses("empty");
}

#[test]
fn what_is_plainly_a_file_is_reported_missing() {
    for name in [
        "model.amb",
        "dir/model",
        "./model",
        "dir//model",
        "dir/*.amb",
        "my model (1).txt",
        "model.v2",
        "2024.model",
        r"C:\model",
    ] {
        ambigraph(&["labels", name]).refuses(&format!("cannot read `{name}`: no such file"));
    }
    ambigraph(&["labels", "crates"]).refuses("is a directory");
    ambigraph(&["labels", "0", "--calculus", "mine.rules"]).refuses("cannot read `mine.rules`");
    ambigraph(&["labels", "0", "--calculus", "ambient"]).refuses("the built-in ones are ambients");
    ambigraph(&["labels", "--jsno"]).refuses("no option `--jsno`");
    ambigraph(&["congruent", "-", "-"]).exits(2);

    for process in ["in a.b.0", "X1{a/x}", "x.0", "- | a[]"] {
        assert_eq!(json(&["step", process])["process"], process);
    }
    assert_eq!(json(&["step", "in a // a/b.amb"])["process"], "in a");
    assert!(ambigraph(&["step", "model"]).exits(0).stderr.contains("no file `model`"));
}

#[test]
fn a_slip_gets_a_warning_beside_the_result() {
    let run = ambigraph(&["step", "let Agent = a[]; Agnet", "--json"]).exits(0);
    assert!(run.stderr.starts_with("warning: <input>:1:18: no `let` defines `Agnet`"), "{run:?}");
    assert_eq!(run.json()["process"], "Agnet");
}

#[test]
fn a_literal_that_may_be_a_file_is_not_read_in_silence() {
    for name in ["impl.cwb", "spec.v2.mcrl2", "Impl.csp", "IMPL.CWB", "impl"] {
        let run = ambigraph(&["equiv", "--calculus", "ccs", name, "0"]).exits(1);
        assert!(run.stderr.contains(&format!("there is no file `{name}`")), "{run:?}");
    }
    for process in ["a.b", "tau.a1.0", "coin.tea.0", "coin.X1"] {
        assert_eq!(ambigraph(&["step", "--calculus", "ccs", process]).exits(0).stderr, "");
    }
    let run = ambigraph(&["step", "--calculus", "token-ring", "ring"]).exits(0);
    assert!(run.stderr.contains("no file `ring`"), "{run:?}");
    ambigraph(&["step", r"models\lock"]).refuses("no such file");
    for latex in [r"(\nu n) open n.P", r"\nu n.0", r"in a\mid in b"] {
        assert!(!ambigraph(&["step", latex]).refuses("write `").stderr.contains("file"));
    }
    ambigraph(&["step", "--calculus", "async-pi", "tau.P"])
        .refuses("`--calculus ccs`, `--calculus pi`");
}

#[test]
fn corrected_input_has_the_states_that_were_meant() {
    for (calculus, input, states) in [
        ("ambients", "let M = in a.out a; b[M.c[]] | a[]", 3),
        ("safe-ambients", "let M = in a; b[M.c[]] | a[in_ a]", 2),
        ("ambients", "ﬁrewall[] | open firewall", 2),
        ("ccs", "τ.a", 2),
        ("philosophers", "thinking(ﬁrst, b), free(first)", 2),
    ] {
        let run = ambigraph(&["explore", input, "--calculus", calculus, "--json"]).exits(0);
        assert_eq!((run.json()["states"].as_u64(), &*run.stderr), (Some(states), ""), "{input}");
    }
}

#[test]
fn a_pattern_and_a_second_input_are_read_like_the_first() {
    let find = |input, pattern| ambigraph(&["explore", input, "--find", pattern]);
    let run = find("Agent[] | Vault[]", "Vault[Agent]").exits(0);
    assert!(run.stderr.contains("<pattern>:1:7: `Agent` is a variable"), "{run:?}");
    let stolen = |rest| format!("let Stolen = thief[gold[]]; thief[] | gold[{rest}]");
    let (safe, unsafe_) = (stolen(""), stolen("in thief"));
    assert_eq!(find(&safe, "Stolen").exits(1).stderr, "");
    assert_eq!(find(&unsafe_, "Stolen").exits(0).stderr, "");
    for command in ["equiv", "congruent"] {
        assert!(ambigraph(&[command, "a[]", "\u{430}[]"]).exits(1).stderr.contains("U+0430"));
    }
}

#[test]
fn a_stored_certificate_keeps_its_names() {
    // With `τ` read as `tau`, or `ﬁ` as `fi`, these restrictions would no longer hide the action.
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("proof.json");
    let path = path.to_str().unwrap();
    let pair = ["(new qq)qq.a | (new zz)(zz.a | 'fi)", "'fi"];
    ambigraph(&["equiv", pair[0], pair[1], "--calculus", "ccs", "--certificate", path]).exits(0);
    let stored = fs::read_to_string(path).unwrap().replace("qq", "τ").replace("zz", "ﬁ");
    assert!(with_stdin(&["verify", "-"], stored).exits(0).stdout.contains("(new τ)τ.a"));
}

#[test]
fn no_fixture_and_nothing_printed_from_one_gets_a_warning() {
    let built_in = |name: &str| ambigraph_rules::BUILT_IN.iter().any(|(known, _)| *known == name);
    let mut inputs = Vec::new();
    for (folder, usual) in [("examples", "ambients"), ("seal", "seal"), ("calculi", "")] {
        for entry in fs::read_dir(root().join("fixtures").join(folder)).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let calculus = if built_in(stem) { stem } else { usual };
            inputs.push((calculus.to_owned(), fs::read_to_string(&path).unwrap()));
        }
    }
    for entry in fs::read_dir(root().join("fixtures/cases")).unwrap() {
        for line in fs::read_to_string(entry.unwrap().path()).unwrap().lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            let calculus = case["calculus"].as_str().unwrap_or("ambients");
            let texts =
                ["process", "left", "right"].into_iter().filter_map(|key| case[key].as_str());
            inputs.extend(texts.map(|text| (calculus.to_owned(), text.to_owned())));
        }
    }
    let mut printed = 0;
    for (name, _) in ambigraph_rules::BUILT_IN {
        let Some(calculus) = ambigraph_calculus::Calculus::built_in(name) else { continue };
        let read = |text: &str| {
            let parsed = ambigraph_syntax::parse(calculus.signature(), text).unwrap();
            assert_eq!(parsed.warnings, [], "{text}");
            parsed.term
        };
        for (_, text) in inputs.iter().filter(|(calculus, _)| calculus == name) {
            let term = read(text);
            let lets =
                term.definitions().map(|it| it.print(calculus.signature())).unwrap_or_default();
            for step in calculus.labels(&term).unwrap() {
                read(&calculus.print(&step.label));
                read(&format!("{lets}{}", calculus.print(&step.target)));
                printed += 1;
            }
        }
    }
    assert!(printed > 1000, "only {printed} transitions were read back");
}

#[test]
fn a_co_capability_names_the_calculi_that_have_it() {
    for process in ["a[in b] | b[in_ b]", "a[open_ | b[]] | open a"] {
        let run = ambigraph(&["step", process]).refuses("no operator");
        let named: Vec<_> = run
            .stderr
            .split("`--calculus ")
            .skip(1)
            .filter_map(|rest| rest.split('`').next())
            .collect();
        assert_eq!(named.len(), 2, "{run:?}");
        assert!(
            named.iter().any(|name| ambigraph(&["step", process, "--calculus", name]).code == 0)
        );
    }
}

#[test]
fn a_wrong_rule_file_is_named_with_its_line() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("mine.rules");
    fs::write(&path, "box amb\nrule r: m[shove n.P] -> P\n").unwrap();
    let run = ambigraph(&["step", "0", "--calculus", path.to_str().unwrap()]);
    run.refuses("mine.rules:2:11: this calculus has no operator `shove`");
}

#[test]
fn deep_and_wide_input_does_not_overflow_the_stack() {
    let nested = |open: &str, close: &str| [open.repeat(50_000), close.repeat(50_000)].join("b[]");
    for text in
        [nested("a[", "]"), nested("in a.", ""), nested("(", ")"), nested("a[] | ", " | a[]")]
    {
        let run = with_stdin(&["step", "-", "--json"], format!("open c | c[{text}]")).exits(0);
        assert_eq!(run.json()["reducts"].as_array().unwrap().len(), 1);
    }
    with_stdin(&["step", "-"], "a[".repeat(1_000_000)).refuses("found the end");
    with_stdin(&["step", "-"], nested("!", "")).refuses("the limit is 64");
}

#[test]
fn no_damaged_input_panics() {
    let samples = [
        "let A(x) = x[in m.out m]; (new n)(A(n) | m[open n.X1{a/x}]) | -",
        "!(x).x.?y[] | <in a.out (eps)> | (in a)[!!open b] | b[<a> | (y).y[]]",
    ];
    let mut answered = 0;
    for_seeds(200, |seed| {
        let mut random = Rng::with_seed(seed);
        let mut bytes = samples[random.usize(..samples.len())].as_bytes().to_vec();
        for _ in 0..random.usize(1..3) {
            let (at, other) = (random.usize(..bytes.len()), random.usize(..bytes.len()));
            match random.u8(..4) {
                0 => bytes[at] = random.u8(..),
                1 => bytes[at] = bytes[other],
                2 => bytes.insert(at, bytes[other]),
                _ => drop(bytes.remove(at)),
            }
        }
        let command: &[&str] =
            [&["labels", "-"][..], &["step", "-"], &["run", "-", "--max-steps", "5"]]
                [seed as usize % 3];
        let run = with_stdin(command, &bytes);
        let is_clean =
            matches!(run.code, 0 | 3) || run.code == 2 && run.stderr.starts_with("error: ");
        assert!(is_clean, "seed {seed}: {}\n{run:?}", bytes.escape_ascii());
        answered += usize::from(run.code != 2);
    });
    assert!(answered >= 15, "only {answered} inputs got past the parser");
}
