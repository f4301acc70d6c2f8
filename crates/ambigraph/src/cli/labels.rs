//! `labels`: the minimal-context transitions of a process.

use std::{
    collections::HashMap,
    io::{self, Write},
    path::PathBuf,
};

use ambigraph_calculus::{
    BORROWED_LIST, Calculus, Grammar,
    grammar::{self, NamedGraph},
};
use ambigraph_syntax::Term;
use ambigraph_viz::latex;
use serde_json::{Value, json};

use super::{
    Failure, Outcome, Result,
    file::{self, OutputFile},
    input::InputArg,
    model::{Model, ModelArgs},
    output,
    paper::Paper,
    pictures::{Canvas, PictureArgs},
    table,
};

/// List the transitions of a process, each labelled with the least context that it needs
///
/// A label is a context with the hole `-`, and the label of a silent step is `-` alone. `X1` stands
/// for any process, and `?x` for any name. For a graph grammar, a label is a cospan:
/// `a |- link(a, ?x) -| a, ?x`.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph labels '(new n)(n[in m] | m[out m])'")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// Write the transitions to a file: .aut, .tex, .json, or .html to explore them
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// For a graph grammar, also list the transitions in which an interface node stands for a borrowed one
    #[arg(long)]
    instances: bool,

    /// List the transitions of a paper's LTS instead, in its notation
    #[arg(long, value_name = "LTS", conflicts_with = "output")]
    lts: Option<Paper>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    picture: PictureArgs,
}

const HEADINGS: [&str; 3] = ["rule", "label", "target"];

/// A process and its transitions, as text.
struct Listing {
    process: String,
    rows: Vec<[String; 3]>,
    /// The number of each row's target. The process is 0, and equal states share a number.
    targets: Vec<usize>,
    /// Whether some label borrows a list that could be longer than those shown.
    open_lists: bool,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let format = args
        .output
        .as_ref()
        .map(|path| file::format(path, &["aut", "tex", "json", "html"]))
        .transpose()?;
    let numbered = format == Some("aut");
    let path = args.output.as_ref().filter(|_| format == Some("html"));
    let page = path.map(|path| Canvas::open(path, &["html"], &args.picture)).transpose()?;
    args.picture.warn_unless(page.is_some());
    let listing = match args.model.load()? {
        Model::Calculus(_) if args.instances => {
            return Err(Failure::input("`--instances` is for graph grammars"));
        }
        _ if page.is_some() && (args.instances || args.lts.is_some()) => {
            return Err(Failure::input(
                "a page shows the derived labels, without `--instances` or `--lts`",
            ));
        }
        Model::Calculus(calculus) => {
            let process = args.model.process(&calculus, &args.input.input)?;
            page.map(|page| page.labels(&*calculus, &process)).transpose()?;
            match args.lts {
                Some(paper) => Listing::of_paper(paper, &calculus, &process)?,
                None => Listing::new(&calculus, &process, numbered)?,
            }
        }
        Model::Grammar(_) if args.lts.is_some() => {
            return Err(Failure::input("`--lts` is for calculi, not graph grammars"));
        }
        Model::Grammar(grammar) => {
            let graph = args.model.graph(&grammar, &args.input.input)?;
            page.map(|page| page.labels(&grammar, &graph)).transpose()?;
            Listing::of_graph(&grammar, &graph, args.instances, numbered)?
        }
    };

    if let (Some(path), None) = (&args.output, path) {
        OutputFile::open(path)?.write(|out| match format {
            Some("aut") => listing.write_aut(out),
            Some("tex") => listing.write_latex(out),
            _ => writeln!(out, "{}", listing.json()),
        })?;
    }
    if args.json {
        output::json(&listing.json())?;
    } else {
        output::print(|out| {
            table::write_for(out, &listing.process, "transition", HEADINGS, &listing.rows)?;
            listing.bound().map_or(Ok(()), |note| writeln!(out, "\n{note}"))
        })?;
    }
    Ok(Outcome::Yes)
}

impl Listing {
    /// Numbering the targets costs a canonical form for each, so it is done on request.
    fn new(calculus: &Calculus, process: &Term, numbered: bool) -> Result<Self> {
        let transitions = calculus.labels(process)?;
        let mut targets = Vec::new();
        if numbered {
            targets = number(
                calculus.key(process),
                transitions.iter().map(|found| calculus.key(&found.target)),
            );
        }
        let open_lists = transitions.iter().any(|found| calculus.minimal()[found.minimal].open);
        let rows = transitions
            .into_iter()
            .map(|found| [found.rule, calculus.print(&found.label), calculus.print(&found.target)]);
        Ok(Listing { process: calculus.print(process), rows: rows.collect(), targets, open_lists })
    }

    fn of_graph(
        grammar: &Grammar,
        graph: &NamedGraph,
        instances: bool,
        numbered: bool,
    ) -> Result<Self> {
        let which = if instances { grammar::Listing::Instances } else { grammar::Listing::General };
        let transitions = grammar.transitions(graph, which).map_err(|_| {
            Failure::Limit("the graph has too many partial matches to list its transitions".into())
        })?;
        let mut targets = Vec::new();
        if numbered {
            let keys = transitions.iter().map(|found| found.target.graph.canonical());
            targets = number(graph.graph.canonical(), keys);
        }
        let rows = transitions.into_iter().map(|found| {
            [found.rule, grammar.print_label(&found.label), grammar.print(&found.target)]
        });
        Ok(Listing {
            process: grammar.print(graph),
            rows: rows.collect(),
            targets,
            open_lists: false,
        })
    }

    fn of_paper(paper: Paper, calculus: &Calculus, process: &Term) -> Result<Self> {
        let lines = paper.lines(calculus, process)?.into_iter();
        let rows = lines.map(|line| [line.rule, line.label, line.target]).collect();
        Ok(Listing {
            process: calculus.print(process),
            rows,
            targets: Vec::new(),
            open_lists: false,
        })
    }

    fn json(&self) -> Value {
        let transitions = table::json(HEADINGS, &self.rows);
        let mut json = json!({ "process": self.process, "transitions": transitions });
        if self.open_lists {
            json["list_bound"] = BORROWED_LIST.into();
        }
        json
    }

    /// Says that the listing stops at a length, if it does.
    fn bound(&self) -> Option<String> {
        self.open_lists.then(|| {
            format!("A borrowed list of open length is shown with up to {BORROWED_LIST} names.")
        })
    }

    fn write_aut(&self, out: &mut dyn Write) -> io::Result<()> {
        let states = self.targets.iter().max().map_or(1, |last| last + 1);
        writeln!(out, "des (0, {}, {states})", self.rows.len())?;
        for ([_, label, _], target) in self.rows.iter().zip(&self.targets) {
            // The format has no escapes. Neither a name nor a notation can hold a quotation mark.
            writeln!(out, "(0, \"{label}\", {target})")?;
        }
        Ok(())
    }

    fn write_latex(&self, out: &mut dyn Write) -> io::Result<()> {
        let column = |width| format!(r">{{\raggedright\arraybackslash}}p{{{width}\linewidth}}");
        let columns = [0.14, 0.32, 0.46].map(column).concat();
        writeln!(out, "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}")?;
        writeln!(out, "\\usepackage{{array,longtable}}\n{}\\begin{{document}}", latex::PREAMBLE)?;
        writeln!(
            out,
            "{{\\raggedright The transitions of {}:\\par}}",
            latex::verbatim(&self.process)
        )?;
        writeln!(out, "\\begin{{longtable}}{{@{{}}{columns}@{{}}}}")?;
        writeln!(out, r"Rule & Label & Target \\ \hline\noalign{{\smallskip}} \endhead")?;
        for row in &self.rows {
            writeln!(out, r"{} \\", row.each_ref().map(|cell| latex::verbatim(cell)).join(" & "))?;
        }
        let note = self.bound().unwrap_or_default();
        writeln!(out, "\\end{{longtable}}\n{note}\n\\end{{document}}")
    }
}

/// A number for each of `states`, in order of first sight, with 0 for `start`.
fn number<K: Eq + std::hash::Hash>(start: K, states: impl Iterator<Item = K>) -> Vec<usize> {
    let mut numbers = HashMap::from([(start, 0)]);
    let number = |state| {
        let next = numbers.len();
        *numbers.entry(state).or_insert(next)
    };
    states.map(number).collect()
}
