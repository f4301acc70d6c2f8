//! Text comes out of pdfLaTeX as it went in: in a table, in prose, in a formula and in a picture.

use std::{fs, process::Command};

use ambigraph_viz::latex::{Math, PREAMBLE, escape, verbatim};
use ambigraph_viz::{Engine, Options, Space, State};
use unicode_normalization::UnicodeNormalization;

/// Words whose every letter is one glyph, so that the PDF's text can be compared with them.
const EXACT: &str = "šΔ n₁ Łódź x² aᵢⱼ příliš ďábel ľúť Győző żółć ąę İıĞş Þórður Ŋŋ đak Øæœß ÿñç \
    αβγδεζηθικλνξπρστυφχψω ΓΘΛΞΠΣΥΦΨ";

/// Words with letters that TeX puts together from several glyphs, or takes from another alphabet.
const BUILT: &str = "șț ģķļņŗ ėįųū Ħħċġ ŵŷẁ ĉĝĥĵŝŭ Ŧŧǥǧ Əə ŀĳ ǟȭḑ ǿǽ ḃḋṡ ẹ ą̃ ΑΒΕΖΗΙΚΜΝΟΡΤΧΩ \
    λόγος Άλφα ΐϋώμ x₀₉ₐₓₙᵦ y⁰⁹ⁿʰᵃᵀᵝ ≠∉";

/// The words set in each of the ways that there are, each as a whole document.
fn documents(words: &str) -> Vec<String> {
    let article = |preamble: &str, body: &str| {
        format!(
            "\\documentclass{{article}}\n{preamble}\\begin{{document}}\n{body}\\end{{document}}\n"
        )
    };
    let lines = |set: &dyn Fn(&str) -> String| {
        let body: String = words.split(' ').map(|word| set(word) + "\\par\n").collect();
        article(&format!("\\usepackage{{amsmath}}\n{PREAMBLE}"), &body)
    };
    let state = State { text: words.to_owned(), steps: Vec::new(), complete: true };
    let options = Options { engine: Engine::BuiltIn, ..Options::default() };
    let picture = Space { states: vec![state] }.picture(&options).unwrap();
    vec![
        lines(&verbatim),
        lines(&escape),
        lines(&|word| format!("${}$", Math::new(&[]).set(word))),
        picture.latex().unwrap(),
        article("\\usepackage{tikz}\n", &picture.tikz().unwrap()),
    ]
}

/// The text of the PDF, without its spaces, and with sub- and superscripts on the line.
fn typeset(document: &str) -> String {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("a.tex"), document).unwrap();
    let run = |program: &str, args: &[&str]| {
        let output = Command::new(program).args(args).current_dir(&directory).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{document}\n{text}");
        text
    };
    run("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "a.tex"]);
    let log = fs::read(directory.path().join("a.log")).unwrap().escape_ascii().to_string();
    assert!(!log.contains("Missing character") && !log.contains("Font Warning"), "{log}");
    // TeX's fonts call their delta an increment.
    plain(&run("pdftotext", &["-raw", "a.pdf", "-"]).replace('∆', "Δ"))
}

fn plain(text: &str) -> String {
    text.nfkc().filter(|c| !c.is_whitespace()).collect()
}

#[test]
fn small_letters_go_below_or_above_the_line() {
    assert_eq!(escape("n₁²"), r"n\textsubscript{1}\textsuperscript{2}");
}

#[test]
fn only_other_scripts_become_code_points() {
    let points = |words: &str| -> Vec<_> {
        documents(words).iter().map(|document| document.contains(r"\unichar{")).collect()
    };
    let latin: String = ('À'..='ž').filter(|c| c.is_alphabetic() && *c != 'ſ').collect();
    let greek: String = ('Ά'..='ώ').filter(|c| c.is_alphabetic()).collect();
    for words in [EXACT, BUILT, &latin, &greek] {
        assert_eq!(points(words), [false; 5], "{words}");
    }
    assert_eq!(points("дом"), [true; 5]);
}

#[test]
#[ignore = "needs pdflatex, with TikZ and Latin Modern, and pdftotext"]
fn the_pdf_has_the_letters_that_were_written() {
    for document in documents(&format!("{EXACT} {BUILT} дом")) {
        let text = typeset(&document);
        for word in EXACT.split(' ') {
            assert!(text.contains(&plain(word)), "no {word} in {text}, from\n{document}");
        }
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn what_tex_would_obey_stays_text() {
    let text = r#"\input{a}$&#^%~"<<>>|--,,"#;
    let [table, .., picture, _] = &documents(text)[..] else { panic!("too few documents") };
    for document in [table, picture] {
        assert!(typeset(document).contains(text), "{}", typeset(document));
    }
}
