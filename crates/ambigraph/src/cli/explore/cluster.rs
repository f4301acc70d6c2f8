//! `--hosts`: one process of a run across machines.

use std::path::PathBuf;
use std::time::Duration;

use ambigraph::{Cluster, Source};
use clap::{ValueHint, value_parser};

use crate::cli::{Result, model::ModelArgs, output};

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Several machines, on a trusted network")]
pub(super) struct Args {
    /// A file with the host:port of each process, one on a line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "process")]
    #[arg(conflicts_with_all = ["output", "terminal", "traces", "reduce", "barbs"])]
    hosts: Option<PathBuf>,

    /// Which of them this one is, from 0; process 0 prints the results
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,

    /// Give up on a peer that has not come, or has been silent, for this long [default: 30]
    #[arg(long, value_name = "SECONDS", requires = "hosts")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    peer_timeout: Option<u32>,
}

impl Args {
    /// This process's place in a cluster, if it is in one.
    pub(super) fn join(&self, model: &ModelArgs) -> Result<Option<Cluster>> {
        let Some(hosts) = &self.hosts else {
            let (process, timeout) = (self.process.is_some(), self.peer_timeout.is_some());
            output::no_effect(
                &[("--process", process), ("--peer-timeout", timeout)],
                "without `--hosts`",
            );
            return Ok(None);
        };
        let cluster =
            Cluster::new(&Source::file(hosts, model.encoding)?, self.process.unwrap_or(0))?;
        let timeout = self.peer_timeout.map(|seconds| Duration::from_secs(seconds.into()));
        Ok(Some(timeout.into_iter().fold(cluster, Cluster::timeout)))
    }

    pub(super) fn prints(&self) -> bool {
        self.process == Some(0)
    }
}
