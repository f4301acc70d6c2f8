//! `draw`, and the pictures and pages of `explore -o` and `labels -o`.

mod support;

use std::{env, fs, path::Path, process::Command};

use serde_json::Value;
use support::{Run, ambigraph, command, json, root};
use tempfile::tempdir;

const RUNNING: &str = "(new n)(n[in m] | m[out m])";
const BRANCHING: &str = "a[in b.out b] | b[] | open a";
const RING: [&str; 3] = ["--calculus", "token-ring", "fixtures/grammars/ring.graph"];

/// Names and messages that mean something to XML, DOT or TeX, or that few fonts have.
const AWKWARD: &str =
    "(x).x[] | <script> | <img> | a_b'[in ñé] | ñé[λ[環境[]]] | X1{in a/y} | ?z[]";

fn write(args: &[&str], file: &Path) -> Run {
    ambigraph(&[args, &["-o", file.to_str().unwrap()]].concat())
}

/// The file that a command writes with the built-in layout.
#[track_caller]
fn written(args: &[&str], name: &str) -> String {
    let directory = tempdir().unwrap();
    write(&[args, &["--layout", "built-in"]].concat(), &directory.path().join(name)).exits(0);
    fs::read_to_string(directory.path().join(name)).unwrap()
}

/// The lines of text in what `draw` makes.
#[track_caller]
fn drawn(args: &[&str]) -> Vec<String> {
    let svg = written(&[&["draw"], args].concat(), "picture.svg");
    let text = |line: &str| Some(line.strip_suffix("</text>")?.split_once('>')?.1.to_owned());
    svg.lines().filter_map(text).collect()
}

fn occurrences(texts: &[String], text: &str) -> usize {
    texts.iter().filter(|other| *other == text).count()
}

fn page_data(html: &str) -> Value {
    let data = html.split_once("type=\"application/json\">").unwrap().1;
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

/// The arguments of each command in the gallery but its output, and that output.
fn gallery() -> Vec<(Vec<String>, String)> {
    let page = fs::read_to_string(root().join("docs/gallery.md")).unwrap();
    let parse = |line: &str| {
        let (args, file) = line.strip_prefix("ambigraph ")?.split_once(" -o ")?;
        let pieces = args.split('\'').enumerate();
        let words = pieces.flat_map(|(at, piece)| match at % 2 {
            0 => piece.split_whitespace().collect(),
            _ => vec![piece],
        });
        Some((words.map(String::from).collect(), file.to_owned()))
    };
    page.lines().filter_map(parse).collect()
}

fn strs(words: &[String]) -> Vec<&str> {
    words.iter().map(String::as_str).collect()
}

#[test]
fn the_gallery_is_current() {
    for (args, file) in gallery() {
        let picture = written(&strs(&args), "picture.svg");
        if env::var_os("UPDATE_GALLERY").is_some() {
            fs::write(root().join(&file), &picture).unwrap();
        }
        let stored = fs::read_to_string(root().join(&file)).unwrap_or_default();
        let remedy = "UPDATE_GALLERY=1 cargo test --test pictures gallery";
        assert!(stored.lines().eq(picture.lines()), "{file} is out of date: run `{remedy}`");
    }
    assert_eq!(fs::read_dir(root().join("docs/gallery")).unwrap().count(), gallery().len());
}

#[test]
fn the_hypergraph_has_each_edge_and_the_users_private_names() {
    let texts = drawn(&["(new secret)(secret[in m] | m[out m])"]);
    // A name of the interface is in both J and G.
    for (text, count) in [("go", 1), ("amb", 2), ("in", 1), ("out", 1), ("secret", 1), ("m", 2)] {
        assert_eq!(occurrences(&texts, text), count, "{text}");
    }
}

#[test]
fn boxes_are_written_out_only_where_they_hold_no_box() {
    let mut texts = drawn(&["(new k)(a[in k.out k | open b.in c.d[]] | k[]) | !<m>", "--boxes"]);
    texts.sort();
    assert_eq!(texts, ["!&lt;m&gt;", "a", "d", "in k.out k", "k", "open b.in c.", "ν k"]);
}

#[test]
fn a_diagram_says_what_it_coalesces_unfolds_and_leaves_out() {
    let says = |process: &str, rule: &str, words: &str| {
        let texts = drawn(&[process, "--transition", rule]);
        assert!(texts.iter().any(|text| text.contains(words)), "{texts:?}");
    };
    says("a[in a] | a[]", "InTau", "rule in-c");
    says("!open a | a[]", "OpenTau", "uses: open a | !open a | a[]");
    says("(x).x[] | <a>", "CommTau", "Only the span's part is drawn");
}

#[test]
fn every_built_in_rule_file_has_its_spans() {
    for (name, text) in ambigraph_rules::BUILT_IN {
        let rules =
            text.lines().filter(|line| line.trim_start_matches("extra ").starts_with("rule "));
        assert_eq!(
            occurrences(&drawn(&["--calculus", name, "--rules"]), "L"),
            rules.count(),
            "{name}"
        );
    }
    assert_eq!(occurrences(&drawn(&["--rule", "in-c"]), "n=m"), 3);
}

#[test]
fn each_transition_of_a_graph_has_its_diagram() {
    let listed = json(&[&["labels"], &RING[..]].concat());
    for (row, transition) in (1..).zip(listed["transitions"].as_array().unwrap()) {
        let texts = drawn(&[&RING[..], &["--transition", &format!("{row}")]].concat());
        let target = format!("target: {}", transition["target"].as_str().unwrap());
        assert_eq!(occurrences(&texts, &target), 1, "{texts:?}");
    }
}

#[test]
fn a_strip_is_the_run_with_the_same_seed() {
    for seed in ["0", "1", "2", "3"] {
        let run = json(&["run", BRANCHING, "--seed", seed]);
        let rules: Vec<_> = run["steps"]
            .as_array()
            .unwrap()
            .iter()
            .map(|step| step["rule"].as_str().unwrap())
            .collect();
        let mut texts = drawn(&[BRANCHING, "--trace", "--seed", seed]);
        texts.retain(|text| ["in", "out", "open"].contains(&text.as_str()));
        assert_eq!(texts, rules);
    }
}

#[test]
fn a_page_has_the_states_that_explore_counts() {
    let symmetric = "(new a, b)(a[in c.out c] | b[in c.out c] | c[] | open a | open b)";
    for input in [&[symmetric][..], &["!a[in b] | open b | (new k)k[]"], &RING] {
        let totals = json(&[&["explore"], input].concat());
        let data = page_data(&written(&[&["explore"], input].concat(), "space.html"));
        let states = data["states"].as_array().unwrap();
        let steps = || states.iter().map(|state| state["steps"].as_array().unwrap().len());
        assert_eq!(totals["states"], states.len());
        assert_eq!(totals["transitions"], steps().sum::<usize>());
        assert_eq!(totals["terminal"], steps().filter(|&count| count == 0).count());
    }
}

#[test]
fn a_page_needs_nothing_else_and_a_name_cannot_end_its_script() {
    let html = written(&["labels", AWKWARD], "labels.html");
    assert_eq!(html.matches("<script").count(), 2);
    assert!(!html.contains("<img") && !html.contains("src=") && !html.contains("https:"));
    assert!(page_data(&html)["title"].as_str().unwrap().contains("<script>"));
}

#[test]
fn too_large_a_picture_is_refused_and_the_file_left_as_it_was() {
    let directory = tempdir().unwrap();
    let (input, file) = (directory.path().join("wide.amb"), directory.path().join("old.svg"));
    fs::write(&input, vec!["a[in b]"; 20_000].join(" | ")).unwrap();
    fs::write(&file, "old").unwrap();
    let input = input.to_str().unwrap();
    for kind in [&[][..], &["--boxes"], &["--trace"], &["--transition", "1"]] {
        let run = write(&[&["draw", input], kind].concat(), &file).exits(3);
        assert!(run.stderr.contains("`--limit N` allows more"), "{run:?}");
    }
    let page = write(&["labels", input], &file.with_extension("html")).exits(3);
    assert!(page.stderr.contains("at most 2000 nodes and edges"), "{page:?}");
    let endless = write(&["explore", "!open a | !a[b[]]"], &file).exits(3);
    assert!(endless.stderr.contains("`--max-states N`"), "{endless:?}");
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");

    write(&["explore", "!open a | !a[b[]]", "--max-states", "3"], &file).exits(3);
    assert!(fs::read_to_string(&file).unwrap().contains("has steps that are not drawn"));
    write(&["draw", RUNNING, "--limit", "14"], &file).exits(3);
    write(&["draw", RUNNING, "--limit", "15"], &file).exits(0);
    assert_eq!(written(&["draw", input], "wide.dot").matches(">amb<").count(), 20_000);
}

#[test]
fn bad_usage_is_explained() {
    let directory = tempdir().unwrap();
    let refuses = |args: &[&str], name: &str, reason: &str| {
        write(&[&["draw"], args].concat(), &directory.path().join(name)).refuses(reason);
    };
    refuses(&[RUNNING], "a.png", "one of .svg");
    refuses(&[RUNNING, "--boxes"], "a.dot", "one of .svg");
    refuses(&[RUNNING, "--transition", "Open"], "a.svg", "1  InTau");
    refuses(&["a[] | b[]", "--transition", "CoIn"], "a.svg", "give the number");
    refuses(&["--rule", "enter"], "a.svg", "the rules are in, out, open, comm");
    refuses(&[&RING[..], &["--boxes"]].concat(), "a.svg", "no boxes");
    refuses(&[RUNNING], "missing/a.svg", "cannot write");
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0);
}

#[test]
fn without_graphviz_the_built_in_layout_takes_over() {
    let directory = tempdir().unwrap();
    let file = directory.path().join("graph.svg");
    let run = |layout| -> Run {
        let args = ["draw", RUNNING, "--layout", layout, "-o", file.to_str().unwrap()];
        command(&args).env("PATH", directory.path()).output().unwrap().into()
    };
    run("graphviz").refuses("`dot` is not installed");
    run("auto").exits(0);
    assert_eq!(fs::read_to_string(&file).unwrap(), written(&["draw", RUNNING], "graph.svg"));
}

#[track_caller]
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, errors] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}\n{out}\n{errors}");
    out.into_owned()
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_reads_the_dot_files() {
    let directory = tempdir().unwrap();
    let file = directory.path().join("graph.dot");
    for (command, args, text) in [
        ("draw", &[AWKWARD][..], ">環境<"),
        ("explore", &[AWKWARD], "&lt;script&gt;"),
        ("draw", &RING, ">token<"),
    ] {
        write(&[&[command], args].concat(), &file).exits(0);
        let svg = output_of(Command::new("dot").arg("-Tsvg").arg(&file));
        assert!(svg.contains(text), "{svg}");
    }
}

#[test]
#[ignore = "needs pdflatex, with TikZ"]
fn the_tikz_compiles_to_one_page() {
    let directory = tempdir().unwrap();
    let compile = |document: &str| {
        fs::write(directory.path().join("paper.tex"), document).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        let log = output_of(pdflatex.args(["-halt-on-error", "paper"]).current_dir(&directory));
        assert!(log.contains("(1 page") && !log.contains("Font Warning"), "{log}");
    };
    for (args, _) in gallery() {
        compile(&written(&strs(&args), "picture.tex"));
    }
    for (name, kind) in [("graph.tikz", &[][..]), ("boxes.tikz", &["--boxes"])] {
        write(&[&["draw", AWKWARD], kind].concat(), &directory.path().join(name)).exits(0);
        let body = format!(r"\noindent\resizebox{{!}}{{5cm}}{{\input{{{name}}}}}");
        compile(&format!(
            r"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
        ));
    }
}

#[test]
#[ignore = "needs Chromium, Graphviz, Node.js, and `npm install` in viz/page"]
fn the_pages_work_in_a_browser() {
    let directory = tempdir().unwrap();
    let save = |args: &[&str], name: &str| write(args, &directory.path().join(name)).exits(0);
    // Six parts with two states each and four with three.
    let twos = (0..6).map(|n| format!("open a{n} | a{n}[]"));
    let threes = (0..4).map(|n| format!("open b{n}.open c{n} | b{n}[c{n}[]]"));
    save(&["explore", &twos.chain(threes).collect::<Vec<_>>().join(" | ")], "large.html");
    save(&["explore", BRANCHING], "space.html");
    save(&[&["explore"], &RING[..]].concat(), "ring.html");
    save(&["labels", RUNNING], "labels.html");
    save(&["labels", AWKWARD], "markup.html");
    for layout in ["built-in", "graphviz"] {
        save(&["draw", AWKWARD, "--layout", layout], &format!("{layout}-awkward.svg"));
        for (args, file) in gallery() {
            let name = format!("{layout}-{}", file.trim_start_matches("docs/gallery/"));
            save(&[&strs(&args)[..], &["--layout", layout]].concat(), &name);
        }
    }
    let script = root().join("viz/page/test/click-through.mjs");
    output_of(Command::new("node").arg(script).arg(directory.path()));
}
