//! Runs the binary in a folder of its own, with no web, no cargo and no corpus in reach.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The binary with `args`, split at spaces.
    pub fn command(&self, args: &str) -> Command {
        let mut command = self.isolated(env!("CARGO_BIN_EXE_suffixlab"));
        command.args(args.split_whitespace());
        command
    }

    /// A shell script, in which `$0` is the binary.
    pub fn script(&self, script: &str) -> Command {
        let mut command = self.isolated("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_suffixlab")]);
        command
    }

    fn isolated(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("SUFFIXLAB_NO_MEMORY_CHECK");
        command
            .env_remove("SUFFIXLAB_CORPORA")
            .env_remove("SUFFIXLAB_CACHE")
            .env("SUFFIXLAB_NO_WEB", "1");
        command.env("CARGO", self.path("no-cargo")).env("CARGO_HOME", self.path("no-cargo"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn pipe(&self, args: &str, input: &[u8]) -> Output {
        let mut child = self.command(args).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap()
    }

    /// The standard output of a run that must succeed.
    pub fn ok(&self, args: &str) -> String {
        let output = self.pipe(args, b"");
        assert!(output.status.success(), "{args}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, args: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{args} --json"))).unwrap()
    }

    /// The most memory that a run was seen to take, or its standard error if it fails.
    #[cfg(target_os = "linux")]
    pub fn peak_kib(&self, args: &str) -> Result<u64, String> {
        let (mut command, log) =
            (self.command(args), std::fs::File::create(self.path("log")).unwrap());
        let (mut child, mut peak) = (command.stdout(Stdio::null()).stderr(log).spawn().unwrap(), 0);
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            if status.starts_with("Name:\tsuffixlab\n") {
                peak = number_after(&status, "VmHWM:").unwrap_or(peak);
            }
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        if child.wait().unwrap().success() { Ok(peak) } else { Err(self.read("log")) }
    }

    /// Asserts that a run ends with `status` and a message that holds `cause`.
    pub fn fails(&self, args: &str, status: i32, cause: &str) {
        assert_ends(self.command(args), status, cause);
    }
}

/// The number that follows `label` in `text`.
#[cfg(target_os = "linux")]
pub fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest = text.split_once(label)?.1.trim_start();
    rest.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
}

/// Asserts that `command` ends with `status` and a message that holds `cause`.
pub fn assert_ends(mut command: Command, status: i32, cause: &str) {
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{command:?}: {stderr}");
    assert!(stderr.contains(cause), "{command:?}: {stderr}");
}
