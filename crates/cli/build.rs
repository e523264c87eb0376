//! Records the commit and the compilers, which every result names.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::process::Command;

fn output(program: &str, args: &[&str]) -> Option<String> {
    let output = Command::new(program).args(args).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The commit, if this source is a checkout of the project and not a copy inside another one.
fn commit() -> Option<String> {
    let git = |args: &[&str]| output("git", args);
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    let sources = ["..", "../../Cargo.toml", "../../Cargo.lock"];
    let history = git(&["rev-parse", "--git-path", "logs/HEAD"])?;
    for path in sources
        .into_iter()
        .chain([history.as_str()])
        .filter(|path| std::path::Path::new(path).exists())
    {
        println!("cargo::rerun-if-changed={path}");
    }
    let commit = git(&["rev-parse", "--short=12", "HEAD"])?;
    let changes = git(&[&["--no-optional-locks", "diff", "HEAD", "--"][..], &sources].concat())?;
    if changes.is_empty() {
        return Some(commit);
    }
    // Each state of the source has its own name, so that a run never resumes another build's cells.
    let digest = BuildHasherDefault::<DefaultHasher>::default().hash_one(changes) as u32;
    Some(format!("{commit}-modified-{digest:08x}"))
}

/// The commit that `cargo package` noted, if this source is a package of unchanged files.
fn packaged_commit() -> Option<String> {
    let noted = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    let commit = noted.split('"').skip_while(|&word| word != "sha1").nth(2)?.get(..12)?;
    (!noted.contains("\"dirty\": true")).then(|| commit.to_owned())
}

/// The C compiler and the flags that bear on speed. The baselines' build scripts get the same.
fn c_compiler() -> Option<String> {
    let compiler = cc::Build::new().try_get_compiler().ok()?;
    let version = output(compiler.path().to_str()?, &["--version"]).unwrap_or_default();
    let bears_on_speed =
        |flag: &&str| ["-O", "/O", "-D", "-m", "-flto"].iter().any(|start| flag.starts_with(start));
    let flags = compiler.args().iter().filter_map(|flag| flag.to_str()).filter(bears_on_speed);
    let name = version.lines().next().unwrap_or("unknown");
    Some(Vec::from_iter([name].into_iter().chain(flags)).join(" "))
}

/// The Rust flags that choose a processor, each after a comma.
fn target_flags(flags: &str) -> String {
    let flags = flags.split('\x1f').map(|flag| flag.trim_start_matches("-C"));
    flags.filter(|flag| flag.starts_with("target-")).map(|flag| format!(", {flag}")).collect()
}

fn main() {
    let variable = |name| std::env::var(name).unwrap_or_default();
    let commit = packaged_commit()
        .or_else(commit)
        .unwrap_or_else(|| format!("v{}", variable("CARGO_PKG_VERSION")));
    let compiler = output(&variable("RUSTC"), &["--version"]).unwrap_or("unknown".into());
    let target = target_flags(&variable("CARGO_ENCODED_RUSTFLAGS"));
    let build = if variable("PROFILE") == "release" { "" } else { ", debug build" };
    println!("cargo::rustc-env=SUFFIXLAB_COMMIT={commit}");
    println!("cargo::rustc-env=SUFFIXLAB_COMPILER={compiler}{target}{build}");
    println!("cargo::rustc-env=SUFFIXLAB_C_COMPILER={}", c_compiler().unwrap_or("unknown".into()));
}
