//! Runs the command as a user would, from the root of the repository.
#![allow(dead_code, reason = "each test file uses a part")]

use std::{
    ffi::OsStr,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

use serde_json::Value;

/// What one run of the command left behind.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Run {
    /// The exit code, or -1 after a signal.
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The command, for a test that needs its own environment or pipes.
pub(crate) fn command(args: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ambigraph"));
    command.args(args).current_dir(root());
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn ambigraph(args: &[impl AsRef<OsStr>]) -> Run {
    command(args).output().expect("the command starts").into()
}

/// A run under the shell's `ulimit`, such as `-v 100000`.
pub(crate) fn limited(ulimit: &str, args: &[&str]) -> Run {
    let script = format!("ulimit {ulimit} && exec \"$0\" \"$@\"");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_ambigraph")]).args(args).current_dir(root());
    shell.output().expect("the shell starts").into()
}

pub(crate) fn with_stdin(args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Run {
    let mut child = command(args).stdin(Stdio::piped()).spawn().expect("the command starts");
    // A command that refuses its arguments never reads.
    let _ = child.stdin.take().expect("a pipe").write_all(input.as_ref());
    child.wait_with_output().expect("the command ends").into()
}

/// The JSON of a run that succeeds, with `--json` added to `args`.
#[track_caller]
pub(crate) fn json(args: &[&str]) -> Value {
    ambigraph(&[args, &["--json"]].concat()).exits(0).json()
}

/// Checks a trace against `step`, up to the order of parts, and returns its last state.
#[track_caller]
pub(crate) fn replay(start: &str, trace: &Value, options: &[&str]) -> String {
    trace.as_array().unwrap().iter().fold(start.into(), |state, step| {
        let target = step["target"].as_str().unwrap();
        let is_this = |reduct: &Value| {
            let pair = ["congruent", reduct["target"].as_str().unwrap(), target];
            reduct["rule"] == step["rule"] && ambigraph(&[&pair, options].concat()).code == 0
        };
        let listed = json(&[&["step", &state], options].concat());
        assert!(listed["reducts"].as_array().unwrap().iter().any(is_this), "{state} lacks {step}");
        target.into()
    })
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        let code = output.status.code().unwrap_or(-1);
        Run { code, stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "\n{:.2000}\n{:.2000}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// It exits with 2, prints no result, and its error holds `reason`.
    #[track_caller]
    pub(crate) fn refuses(self, reason: &str) -> Self {
        assert!(self.stderr.contains(reason), "no `{reason}` in: {:.2000}", self.stderr);
        assert_eq!(self.stdout, "");
        self.exits(2)
    }
}
