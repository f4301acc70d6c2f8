//! Running programs, and taking their time and peak memory.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use ambigraph_bench::{Family, Shape, System, loopback_hosts};
use tempfile::TempDir;
use wait4::Wait4;

use crate::Result;

/// A program that has had this long is not run again.
const ENOUGH_SECONDS: f64 = 12.0;

/// The exit code of a search that ends at a limit.
const INCOMPLETE: i32 = 3;

/// A family and a size.
pub(crate) type Model = (Family, usize);

/// One run of some processes side by side.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    /// From the first start to the last exit.
    pub(crate) seconds: f64,
    /// User and system time, of all their threads.
    pub(crate) cpu_seconds: f64,
    /// The highest peak of resident memory.
    pub(crate) mib: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Exploration {
    pub(crate) cost: Cost,
    pub(crate) states: u64,
    pub(crate) transitions: u64,
    pub(crate) bytes_sent: u64,
}

impl Exploration {
    pub(crate) fn nanoseconds_per_transition(&self) -> f64 {
        self.cost.seconds * 1e9 / self.transitions as f64
    }
}

pub(crate) struct Runner {
    binary: PathBuf,
    /// A second build, to compare with.
    pub(crate) against: Option<PathBuf>,
    pub(crate) repeat: usize,
    pub(crate) quick: bool,
    directory: TempDir,
    /// Several sections need the same explorations.
    done: HashMap<(Model, usize), Exploration>,
}

impl Runner {
    pub(crate) fn new(binary: PathBuf, repeat: usize, quick: bool) -> Result<Runner> {
        let (directory, done) = (TempDir::new()?, HashMap::new());
        Ok(Runner { binary, against: None, repeat, quick, directory, done })
    }

    /// This build and the other, each to run a program just once.
    pub(crate) fn both(&self) -> Result<[Runner; 2]> {
        let other = self.against.as_ref().ok_or("this section needs `--against FILE`")?;
        let once = |binary: &PathBuf| Runner::new(binary.clone(), 1, self.quick);
        Ok([once(&self.binary)?, once(other)?])
    }

    /// The model of this size, or a small one in a quick run.
    pub(crate) fn model(&self, family: Family, size: usize) -> Model {
        (family, if self.quick { 3.min(size - 1) } else { size })
    }

    /// Writes a scratch file, and returns its path.
    pub(crate) fn file(&self, name: &str, text: &str) -> Result<String> {
        let path = self.directory.path().join(name);
        fs::write(&path, text)?;
        Ok(path.display().to_string())
    }

    /// Runs ambigraph, and returns what it printed too.
    pub(crate) fn ours(&self, arguments: &[&str]) -> Result<(Cost, String)> {
        self.median(&mut [self.command(arguments)])
    }

    pub(crate) fn explore(&mut self, model: Model, threads: usize) -> Result<Exploration> {
        if !self.done.contains_key(&(model, threads)) {
            self.done.insert((model, threads), self.explore_anew(model, threads)?);
        }
        Ok(self.done[&(model, threads)])
    }

    pub(crate) fn explore_anew(&self, model: Model, threads: usize) -> Result<Exploration> {
        self.explore_as(model, str::to_owned, &[&format!("--threads={threads}")])
    }

    /// Explores what `change` makes of a model's text, with further options.
    pub(crate) fn explore_as(
        &self,
        (family, size): Model,
        change: fn(&str) -> String,
        options: &[&str],
    ) -> Result<Exploration> {
        let input = self.file("model.amb", &change(&family.process(size)))?;
        let mut command = self.command(&[&["explore", &input, "--json"], options].concat());
        command.args(family.depth().map(|depth| format!("--max-depth={depth}")));
        exploration(self.median(&mut [command])?)
    }

    /// What it takes to find a formula true, and how many states that meets.
    pub(crate) fn check(
        &self,
        (family, size): Model,
        formula: &str,
        threads: usize,
    ) -> Result<(Cost, u64)> {
        let input = self.file("model.amb", &family.process(size))?;
        let (cost, output) =
            self.ours(&["check", &input, formula, "--json", &format!("--threads={threads}")])?;
        Ok((
            cost,
            serde_json::from_str::<serde_json::Value>(&output)?["states"]
                .as_u64()
                .ok_or("no count of states")?,
        ))
    }

    /// Explores the graphs that so many vertices can grow into, on one thread.
    pub(crate) fn grow(&self, vertices: usize) -> Result<Exploration> {
        let names = Vec::from_iter((0..vertices).map(|at| format!("v{at}")));
        let input = self.file("start.graph", &names.join(", "))?;
        exploration(self.ours(&[
            "explore",
            "--calculus=growing-graph",
            &input,
            "--json",
            "--threads=1",
        ])?)
    }

    /// The LTS of a system, on both cores.
    pub(crate) fn lts(&self, system: System, size: usize) -> Result<Exploration> {
        let definitions = self.file("system.ccs", &system.definitions(size))?;
        exploration(self.ours(&[
            "lts",
            "Impl",
            "--json",
            "--threads=2",
            "--calculus=ccs",
            "--defs",
            &definitions,
        ])?)
    }

    /// What `command` takes on a large process, and how many bytes it reads and writes.
    pub(crate) fn large(&self, command: &str, shape: Shape, edges: usize) -> Result<(Cost, usize)> {
        let (texts, inputs) = (shape.processes(edges), if command == "congruent" { 2 } else { 1 });
        let files = [self.file("a.amb", &texts[0])?, self.file("b.amb", &texts[1])?];
        let (cost, output) = self.ours(&[command, "--json", &files[0], &files[1]][..2 + inputs])?;
        Ok((cost, texts[..inputs].iter().map(String::len).sum::<usize>() + output.len()))
    }

    /// The LTS of a system, and what it takes to prove it against its specification and to verify
    /// that. A verdict other than "equivalent" is a failure.
    pub(crate) fn open(&self, system: System, size: usize) -> Result<(Exploration, [Cost; 2])> {
        let definitions = self.file("system.ccs", &system.definitions(size))?;
        let (ccs, proof) =
            (["--calculus", "ccs", "--defs", &definitions], self.file("proof.json", "")?);
        let lts = self.lts(system, size)?;
        let equiv = ["equiv", "Impl", "Spec", "--timeout", "100", "--certificate", &proof];
        Ok((lts, [self.ours(&[&equiv[..], &ccs].concat())?.0, self.ours(&["verify", &proof])?.0]))
    }

    /// Explores with some processes of one thread each.
    pub(crate) fn spread(&self, (family, size): Model, processes: usize) -> Result<Exploration> {
        let input = self.file("model.amb", &family.process(size))?;
        let hosts = self.file("hosts", &loopback_hosts(processes)?)?;
        let command = |process: usize| {
            self.command(&[
                "explore",
                &input,
                "--json",
                "--threads",
                "1",
                "--hosts",
                &hosts,
                "--process",
                &process.to_string(),
            ])
        };
        exploration(self.median(&mut (0..processes).map(command).collect::<Vec<_>>())?)
    }

    /// What Maude takes, and how many states it counts.
    pub(crate) fn maude(&self, (family, size): Model) -> Result<(Cost, u64)> {
        let script =
            self.file("model.maude", &family.maude(size).ok_or("this family has no Maude model")?)?;
        let mut command = Command::new("maude");
        command.args(["-no-banner", &script]);
        let (cost, output) = self.median(&mut [command])?;
        let states = output
            .split_once("states: ")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        Ok((cost, states.ok_or_else(|| format!("Maude printed no count of states:\n{output}"))?))
    }

    /// What Spin's verifier takes once it is compiled, and how many states it stores.
    pub(crate) fn spin(&self, (family, size): Model) -> Result<(Cost, u64)> {
        self.file("model.pml", &family.promela(size).ok_or("this family has no Promela model")?)?;
        let command = |program: &Path, arguments: &str| {
            let mut command = Command::new(program);
            command.args(arguments.split(' ')).current_dir(self.directory.path());
            [command]
        };
        self.once(&mut command("spin".as_ref(), "-a model.pml"))?;
        self.once(&mut command("gcc".as_ref(), "-w -O2 -DSAFETY -DNOREDUCE -o pan pan.c"))?;
        let pan = self.directory.path().join("pan");
        let (cost, output) = self.median(&mut command(&pan, "-E -n -w22"))?;
        let states = output
            .split_once(" states, stored")
            .and_then(|(before, _)| before.split_whitespace().last()?.parse().ok());
        Ok((cost, states.ok_or_else(|| format!("Spin printed no count of states:\n{output}"))?))
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(arguments);
        command
    }

    /// The run with the median time, and what the first of `commands` printed.
    fn median(&self, commands: &mut [Command]) -> Result<(Cost, String)> {
        let mut runs = vec![self.once(commands)?];
        while runs.len() < self.repeat
            && runs.iter().map(|run| run.seconds).sum::<f64>() < ENOUGH_SECONDS
        {
            runs.push(self.once(commands)?);
        }
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok((runs[runs.len() / 2], fs::read_to_string(self.output(0))?))
    }

    fn once(&self, commands: &mut [Command]) -> Result<Cost> {
        let start = Instant::now();
        let mut children = Vec::new();
        for (index, command) in commands.iter_mut().enumerate() {
            let child =
                command.stdin(Stdio::null()).stdout(File::create(self.output(index))?).spawn();
            children.push(child.map_err(|error| {
                format!("cannot run {}: {error}", command.get_program().display())
            })?);
        }
        let ends = children.iter_mut().map(Wait4::wait4).collect::<std::io::Result<Vec<_>>>()?;
        let seconds = start.elapsed().as_secs_f64();
        let has_failed = |status: ExitStatus, command: &Command| {
            let has_depth =
                command.get_args().any(|it| it.to_string_lossy().starts_with("--max-depth"));
            !(status.success() || has_depth && status.code() == Some(INCOMPLETE))
        };
        if let Some((end, command)) =
            ends.iter().zip(commands).find(|(end, command)| has_failed(end.status, command))
        {
            return Err(format!("{command:?} ended with {}", end.status).into());
        }
        let peak = ends.iter().map(|end| end.rusage.maxrss).max().unwrap_or(0);
        let cpu_seconds =
            ends.iter().map(|end| (end.rusage.utime + end.rusage.stime).as_secs_f64()).sum();
        Ok(Cost { seconds, cpu_seconds, mib: peak as f64 / f64::from(1 << 20) })
    }

    fn output(&self, index: usize) -> PathBuf {
        self.directory.path().join(format!("output-{index}"))
    }
}

fn exploration((cost, output): (Cost, String)) -> Result<Exploration> {
    let json: serde_json::Value = serde_json::from_str(&output)?;
    let count = |field: &str| json[field].as_u64().ok_or_else(|| format!("no {field} in {output}"));
    Ok(Exploration {
        cost,
        states: count("states")?,
        transitions: count("transitions")?,
        bytes_sent: count("bytes_sent").unwrap_or(0),
    })
}
