//! The benchmark. Every program runs as a whole process, one after the other, and every figure
//! that is judged is a ratio within one run or a size.

mod in_place;
mod logic;
mod measure;
mod outputs;
mod partial_order;
mod report;
mod sections;
mod versions;

use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};

use ambigraph_bench::{Family, System};
use clap::{Parser, ValueEnum};

use measure::Runner;
use report::Targets;
use sections::Section;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Measure ambigraph against Spin and Maude, and against itself as models grow.
///
/// Exits with 1 if a target is missed, and with 2 if a program fails or two counts differ.
#[derive(Parser)]
#[command(after_help = "Example:\n  cargo run --release -p ambigraph-bench -- maude symmetry")]
struct Arguments {
    /// The sections to run [default: all]
    sections: Vec<Section>,
    /// Run a program up to this often, while it has had under 12 s, and take the median
    #[arg(long, default_value_t = 5)]
    repeat: usize,
    /// Use small models and judge nothing, to check the benchmark itself
    #[arg(long)]
    quick: bool,
    /// The program to measure [default: a release build of this checkout]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// Another build to compare it with, in the sections `versions` and `labelling`
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Print a model instead
    #[arg(long, num_args = 2, value_names = ["FAMILY", "SIZE"], exclusive = true)]
    print: Vec<String>,
}

fn main() -> ExitCode {
    run(Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn run(arguments: Arguments) -> Result<ExitCode> {
    if let [family, size] = &arguments.print[..] {
        let size = size.parse()?;
        match System::from_str(family, true) {
            Ok(system) if size > 1 => print!("{}", system.definitions(size)),
            Ok(_) => return Err("a system has at least two parts".into()),
            Err(_) => println!("{}", Family::from_str(family, true)?.process(size)),
        }
        return Ok(ExitCode::SUCCESS);
    }
    let binary = arguments.binary.map_or_else(build, Ok)?;
    let mut runner = Runner::new(binary, arguments.repeat, arguments.quick)?;
    let mut targets = Targets::new(!arguments.quick);
    let mut all = Section::value_variants().to_vec();
    let compares = |section| matches!(section, Section::Versions | Section::Labelling);
    all.retain(|&section| !compares(section) || arguments.against.is_some());
    runner.against = arguments.against;
    for section in if arguments.sections.is_empty() { &all } else { &arguments.sections } {
        section.run(&mut runner, &mut targets)?;
    }
    Ok(if targets.print() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Builds the command, and returns where Cargo put it.
fn build() -> Result<PathBuf> {
    let output = Command::new(env!("CARGO"))
        .args([
            "build",
            "--release",
            "--package",
            "ambigraph",
            "--message-format",
            "json-render-diagnostics",
        ])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stderr(Stdio::inherit())
        .output()?;
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let executable =
        messages.flatten().find_map(|message| message["executable"].as_str().map(PathBuf::from));
    Ok(executable.filter(|_| output.status.success()).ok_or("the build failed")?)
}
