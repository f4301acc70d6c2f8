//! GROOVE's grammars, through the command. The counts are worked out beside each case.

mod support;

use std::fs;

use support::{Run, ambigraph, with_stdin};
use tempfile::TempDir;

/// The GXL of `a label b; c loop; d; @setting value`, where `d` is a node alone.
fn gxl(items: &str) -> String {
    let (mut nodes, mut rest) = (Vec::new(), String::new());
    for item in items.split(';').map(|it| Vec::from_iter(it.split_whitespace())) {
        let value = |name, text: &str| {
            format!("<attr name=\"{name}\"><string>{}</string></attr>", text.replace('~', " "))
        };
        match item[..] {
            [name, text] if name.starts_with('@') => rest += &value(&name[1..], text),
            [node] => nodes.push(node),
            [from, label, ..] => {
                let to = item.get(2).copied().unwrap_or(from);
                nodes.extend([from, to]);
                rest += &format!(
                    "<edge to=\"{to}\" from=\"{from}\">{}</edge>\n",
                    value("label", label)
                );
            }
            [] => {}
        }
    }
    nodes.sort_unstable();
    nodes.dedup();
    let nodes = String::from_iter(nodes.iter().map(|id| format!("<node id=\"{id}\"/>\n")));
    format!(
        "<gxl xmlns=\"http://www.gupro.de/GXL/gxl-1.0.dtd\"><graph>\n{nodes}{rest}</graph></gxl>"
    )
}

struct Folder(TempDir);

impl Folder {
    /// Each line of `files` is a file's name and its items. Settings have spaces between them.
    fn new(settings: &str, files: &str) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("g.gps/system.properties", &settings.replace(' ', "\r\n"));
        for (name, items) in files.lines().filter_map(|line| line.trim().split_once(' ')) {
            folder.write(&format!("g.gps/{name}"), &gxl(items));
        }
        folder
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn write(&self, name: &str, text: &str) -> String {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    fn run(&self, command: &str) -> Run {
        ambigraph(&[command, "--calculus", &self.path("g.gps"), &self.path("g.gps/start.gst")])
    }

    /// The number of states, which is the same after `convert`.
    fn states(&self) -> usize {
        let rules = ambigraph(&["convert", "--calculus", &self.path("g.gps")]).exits(0).stdout;
        let (rules, graph) = (
            self.write("g.rules", &rules),
            self.write("g.graph", &self.run("convert").exits(0).stdout),
        );
        let direct = self.run("explore").exits(0);
        assert_eq!(
            (&direct, &*direct.stderr),
            (&ambigraph(&["explore", "--calculus", &rules, &graph]), "")
        );
        direct.stdout.split(' ').next().unwrap().parse().unwrap()
    }
}

#[test]
fn the_settings_change_the_states_as_they_do_in_groove() {
    let link = "link.gpr x new:e y \n start.gst a; b";
    let cut = "cut.gpr x del:; x A \n start.gst a A; b A; a e b; c A";
    let bud = "bud.gpr x del:seed; x new:e y; y new: \n start.gst a seed; b seed; a e c";
    let twice = "add.gpr x del:?[p,q]; x new:e \n start.gst a p; a q; a e";
    for (settings, files, states) in [
        // The relations on two points: 10 up to isomorphism, 3 without loops, and 16 in all.
        ("", link, 10),
        ("matchInjective=true", link, 3),
        ("", "link.gpr x new:e y; @injective true \n start.gst a; b", 3),
        ("checkIsomorphism=false", link, 16),
        ("parallelEdges=SPO checkCreatorEdges=true", link, 10),
        // All, without `c`, and two, one or no nodes alone.
        ("", cut, 5),
        ("checkDangling=true", cut, 2),
        ("semantics=DPO grammarVersion=3.12", cut, 2),
        ("", bud, 4),
        ("rhsIsNAC=true", bud, 2),
        ("checkCreatorEdges=true", bud, 4),
        ("", twice, 4),
        ("checkCreatorEdges=true", twice, 1),
        ("ruleEnabling=-link", link, 1),
        ("", "link.gpr x new:e y; @enabled false \n start.gst a; b", 1),
        ("ruleEnabling=+in.link", "in/link.gpr x new:e y; @enabled false \n start.gst a; b", 10),
    ] {
        assert_eq!(Folder::new(settings, files).states(), states, "{settings}: {files}");
    }
}

#[test]
fn labels_mean_what_they_do_in_groove() {
    for (settings, rule, start, states) in [
        // A loop is an edge, but a flag is none.
        ("", "x del:a y", "p a; q flag:a; q b", 2),
        ("", "x del:? y", "p a; p flag:f; p b q", 4),
        ("", "x del:flag:?[^f]", "p a; p flag:f; p flag:g", 2),
        ("", "x del:?v y; y ?v z", "p a q; q a r; r b s", 2),
        ("", "x del:?v y; x A; y new:?v x", "p A; p a q; p b q", 4),
        ("", "x del:?v[a] y; x A; y new:?v[a] x", "p A; p a q; p b q", 2),
        ("", "x del:id:k; x A", "p A", 2),
        ("", "x del:'-2'", "p -2; q '-2'; q A", 2),
        ("", "x del::'-2'; x unless; x rem:a~note; n rem:; n to x", "p '-2'; p unless", 2),
        ("", "x del:A; x != y; y A", "p A; q A", 2),
        ("", "x del:A; x = y; y B", "p A; q A; q B", 2),
        ("", "x del:A; x not:!e y", "p A; q A; q e r", 2),
        // The forbidden node may be one that is matched, unless the rule is injective.
        ("", "x del:A; n not:; n A", "p A", 1),
        ("matchInjective=true", "x del:A; n not:; n A", "p A", 2),
        ("matchInjective=true", "x del:e y; x not:? y", "p e q", 1),
        // Each successor has a mark.
        ("", "x del:A; n not:; x e n; n !M", "p A; p e q; q M; r A; r e q; r e s", 2),
        // Two conditions, and one.
        ("", "x del:A; n not:; m not:; n B; m C", "p A; q B", 1),
        ("", "x del:A; n not:; m not:; n B; m C; n != m", "p A; q B", 2),
        ("", "x A; x cnew:e y; y cnew:", "p A; q A", 3),
        // The path, either edge as a loop, and one loop.
        ("", "x new:= y; x e y", "p e q; q e r", 4),
        // Deletion wins over reading, and creation over deletion.
        ("", "x del:; x A; y A", "p A", 2),
        ("", "x del:A; x new:A; y del:A; y new:B", "p A", 2),
    ] {
        let files = format!("r.gpr {rule} \n start.gst {start}");
        assert_eq!(Folder::new(settings, &files).states(), states, "{rule}");
    }
    // A rule that changes nothing still holds back those below it.
    let files = "see.gpr x A; x B; @priority 1 \n r.gpr x del:; x A \n start.gst p A; q A; q B";
    assert_eq!(Folder::new("", files).states(), 1);
}

const TYPES: &str = "t.gty a type:A; a abs:; b type:B; c type:C; d type:D; b sub: a; c sub: a; d sub: b; d sub: c; a e a";

#[test]
fn a_type_matches_its_subtypes() {
    for (rule, states) in [
        ("x type:A", 8),
        ("x type:B", 4),
        ("x type:#B", 2),
        ("x type:B; x not:type:C", 2),
        ("x type:?", 8),
        ("x type:?; x e y; y type:A", 1),
        ("x type:D; x !type:A", 1),
    ] {
        let files =
            format!("{TYPES}\n r.gpr x del:; {rule} \n start.gst p type:B; q type:C; r type:D");
        assert_eq!(Folder::new("typeGraph=t", &files).states(), states, "{rule}");
    }
    for (start, reason) in
        [("p type:A", "abstract"), ("p", "exactly one `type:`"), ("p type:B; p f", "has no `f`")]
    {
        Folder::new("typeGraph=t", &format!("{TYPES}\n start.gst {start}"))
            .run("explore")
            .refuses("start.gst:")
            .refuses(reason);
    }
}

#[test]
fn what_is_not_supported_is_refused_with_its_file_and_its_name() {
    for (settings, files, file, feature) in [
        ("", "r.gpr x int:", "r.gpr:", "attributes"),
        ("", "r.gpr x new:let:n=1", "r.gpr:", "attributes"),
        ("", "start.gst x string:'a'", "start.gst:", "attributes"),
        ("", "r.gpr x forall:", "r.gpr:", "quantifiers"),
        ("", "r.gpr x del=q:a", "r.gpr:", "quantifiers"),
        ("", "r.gpr x a.b y", "r.gpr:", "path expressions"),
        ("", "r.gpr x {a+} y", "r.gpr:", "path expressions"),
        ("", "r.gpr x not:-a y", "r.gpr:", "path expressions"),
        ("", "r.gpr x A; @actionRole forbidden", "r.gpr:", "actionRole"),
        ("", "r.gpr x del:; x = y", "r.gpr:", "`=` at a node that is deleted"),
        ("parallelEdges=SPO", "r.gpr x not:!a y", "r.gpr:", "`not:!`"),
        ("", "r.gpr x odd:a", "r.gpr:", "`odd:`"),
        ("controlProgram=main", "", "system.properties:1:1", "control programs"),
        ("", "control.gcp x", "control.gcp:", "control programs"),
        ("remark=x futureSetting=1", "", "system.properties:2:1", "`futureSetting=1`"),
        ("grammarVersion=3.12", "", "system.properties:", "`semantics="),
        ("typeGraph=t", "t.gty a type:A; a out=1:e", "t.gty:", "multiplicities"),
        ("checkIsomorphism=false", "r.gpr x new:", "r.gpr:", "checkIsomorphism"),
    ] {
        Folder::new(settings, &format!("start.gst p\n{files}"))
            .run("explore")
            .refuses(file)
            .refuses(feature);
    }
    Folder::new("", "r.gpr x del:A \n start.gst p A").run("labels").refuses("`edge-sets`");
}

#[test]
fn no_entity_is_read_and_bad_xml_has_a_place() {
    let folder = Folder::new("", "r.gpr x del:A");
    let secret = folder.write("secret.txt", "A");
    let outside = format!(
        "<!DOCTYPE gxl [<!ENTITY x SYSTEM \"file://{secret}\">]>{}",
        gxl("p X").replace(">X<", ">&x;<")
    );
    for (text, reason) in [
        (outside, "entities"),
        (gxl("p X").replace(">X<", ">&x;<"), "entities"),
        (format!("<gxl>{}", "<a>".repeat(100_000)), "too large"),
        (gxl("p A").replace("</graph></gxl>", ""), "never closed"),
        (gxl("p A").replace("</edge>", "</node>"), "start.gst:3:"),
        (gxl("p A").replace("<node id=\"p\"/>", ""), "no node `p`"),
        ("<html/>".into(), "`<gxl>`"),
    ] {
        folder.write("g.gps/start.gst", &text);
        folder.run("explore").refuses(reason);
    }
    folder.write(
        "g.gps/start.gst",
        &format!(
            "<!DOCTYPE gxl SYSTEM \"{secret}\">{}",
            gxl("p X; p Y").replace(">X<", ">&#65;<").replace(">Y<", ">a&lt;b<")
        ),
    );
    assert_eq!(folder.states(), 2);
}

#[test]
fn a_graph_from_elsewhere_brings_its_labels() {
    let folder = Folder::new("", "r.gpr x del:?[^keep] y");
    let (grammar, graph) = (folder.path("g.gps"), gxl("p one q; q two p; p keep"));
    assert!(
        with_stdin(&["explore", "--calculus", &grammar, "-"], &graph)
            .exits(0)
            .stdout
            .starts_with("4 states")
    );
    assert!(
        with_stdin(&["convert", "--calculus", &grammar, "-"], &graph)
            .exits(0)
            .stderr
            .contains("put it into that folder")
    );
    with_stdin(&["explore", "--calculus", "token-ring", "-"], &graph).refuses("`.gps` folder");
}

#[test]
fn settings_may_be_named_after_the_folder() {
    let folder = Folder::new("", "r.gpr x del: \n start.gst p e q");
    fs::remove_file(folder.path("g.gps/system.properties")).unwrap();
    folder.write("g.gps/g.properties", "checkDangling=true");
    let mut inside = support::command(&["explore", "--calculus", ".", "start.gst"]);
    let run = Run::from(inside.current_dir(folder.path("g.gps")).output().unwrap());
    assert!(run.exits(0).stdout.starts_with("1 state,"));
}
