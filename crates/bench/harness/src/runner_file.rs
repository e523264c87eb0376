//! The TOML file that describes an outside runner.

use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::num::NonZeroU32;
use std::path::{self, Path, PathBuf};

use serde::Deserialize;
use suffixlab_corpus::sha256;
use suffixlab_decode::Decoder;

use crate::process::Program;
use crate::protocol::Failure;
use crate::{HarnessError, methods, workloads};

/// A runner file has a few lines. Anything much longer is some other file.
const LARGEST_FILE: u64 = 1 << 16;

/// A file that the command names is part of the checksum if it is no larger than this.
const LARGEST_SCRIPT: u64 = 1 << 20;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Keys {
    pub name: String,
    pub command: Vec<String>,
    pub workloads: Vec<String>,
    pub threads: Option<NonZeroU32>,
    pub install: Option<String>,
    pub build: Option<Vec<String>>,
}

/// Somebody's program, to be measured beside our own methods. `docs/runners.md` describes the file.
#[derive(Clone, Debug)]
pub struct RunnerFile {
    pub(crate) keys: Keys,
    pub(crate) path: PathBuf,
    /// Of the file, and of the scripts that its command names. It keeps a run from going on with
    /// the times of an earlier version.
    pub(crate) checksum: String,
}

impl RunnerFile {
    /// Reads the file at `path`. It starts no program.
    pub fn read(path: &Path) -> Result<Self, HarnessError> {
        let read = || -> Result<Self, Failure> {
            let mut text = String::new();
            let decoder = Decoder::new(BufReader::new(File::open(path)?));
            if decoder.take(LARGEST_FILE + 1).read_to_string(&mut text)? as u64 > LARGEST_FILE {
                return Err(format!("it has more than {LARGEST_FILE} bytes, the limit").into());
            }
            let keys: Keys = toml::from_str(&text).map_err(|error| {
                let before = text.get(..error.span().map_or(0, |span| span.start));
                let line = 1 + before.unwrap_or_default().matches('\n').count();
                format!("line {line}: {}", error.message())
            })?;
            keys.check()?;
            let path = path::absolute(path)?;
            let is_script = |file: &PathBuf| {
                file.metadata().is_ok_and(|found| found.is_file() && found.len() <= LARGEST_SCRIPT)
            };
            // A program that is still to be built would change the checksum by being built.
            let words = keys.command.iter().filter(|_| keys.build.is_none());
            let mut contents = text.into_bytes();
            for script in words.map(|word| path.with_file_name(word)).filter(is_script) {
                contents.extend(fs::read(script).unwrap_or_default());
            }
            Ok(Self { keys, path, checksum: sha256(&contents)[..12].into() })
        };
        read().map_err(|reason| HarnessError::Runner {
            path: path.into(),
            reason: reason.to_string(),
        })
    }

    /// Its name in the `method` column.
    pub fn name(&self) -> &str {
        &self.keys.name
    }

    /// One of its command lines, to start in the file's folder.
    pub(crate) fn program(&self, words: &[String]) -> Program {
        let folder = self.path.parent().unwrap_or(&self.path);
        // Systems differ in which folder a relative path to a program starts from.
        let is_path = words[0].contains(path::is_separator);
        Program {
            path: if is_path { folder.join(&words[0]).into() } else { words[0].clone().into() },
            arguments: words[1..].iter().map(Into::into).collect(),
            folder: Some(folder.into()),
        }
    }
}

impl Keys {
    fn check(&self) -> Result<(), String> {
        let Self { name, command, workloads: listed, build, .. } = self;
        let known = workloads::NAMES.join(", ");
        let is_empty = |words: &Vec<String>| words.first().is_none_or(String::is_empty);
        if name.is_empty() || name.trim() != name || name.contains(char::is_control) {
            Err("`name` must be one line, not empty, with no space at either end".into())
        } else if methods::all().iter().any(|method| method.name == *name) {
            Err(format!("`{name}` is one of suffixlab's own methods; choose another `name`"))
        } else if is_empty(command) || build.as_ref().is_some_and(is_empty) {
            Err(r#"a command needs a program, as in ["python3", "updater.py"]"#.into())
        } else if listed.is_empty() {
            Err(format!("`workloads` is empty; it takes one or more of {known}"))
        } else if let Some(other) = listed.iter().find(|&name| !workloads::NAMES.contains(&&**name))
        {
            Err(format!("there is no workload `{other}`; there are {known}"))
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::saved::{every_way, fuzz};

    use super::*;

    const FILE: &str = "name = \"mine\"\ncommand = [\"./run\", \"x\"]\nworkloads = [\"esa\"]\n";

    fn read(file: &[u8]) -> Result<RunnerFile, String> {
        let saved = tempfile::NamedTempFile::new().unwrap();
        fs::write(&saved, file).unwrap();
        RunnerFile::read(saved.path()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_file_is_read_however_it_was_saved_and_a_fault_is_named() {
        for (way, file) in every_way(FILE) {
            assert_eq!(read(&file).unwrap().keys.command, ["./run", "x"], "{way}");
        }
        for (old, new, cause) in [
            ("mine", "auto", "own methods"),
            ("mine", "", "`name` must"),
            ("esa", "sort", "no workload `sort`; there are esa, "),
            ("\"esa\"", "", "`workloads` is empty"),
            ("\"./run\", \"x\"", "", "needs a program"),
            ("[\"./run\", \"x\"]", "\"./run x\"", "line 2: invalid type"),
            ("workloads", "workload", "line 3: unknown field `workload`"),
            ("name = \"mine\"", "threads = 0", "nonzero"),
        ] {
            let error = read(FILE.replace(old, new).as_bytes()).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn fuzzed_runner_files_are_refused_or_have_a_program() {
        fuzz(300, [FILE.into()], &[b"[", b"]", b"\"", b"build = []\n", b".."], |file| {
            if let Ok(runner) = read(file) {
                assert!(!runner.program(&runner.keys.command).path.is_empty());
            }
        });
    }
}
