//! The options that `submit` passes on to sbatch.

#[allow(dead_code, reason = "only its parser is tested here")]
#[path = "../../src/sbatch.rs"]
mod source;

use std::num::NonZeroU32;

use source::Options;
use suffixlab_system::WrongUsage;

fn parse(words: &str) -> Result<Options, WrongUsage> {
    Options::parse(&Vec::from_iter(words.split(' ').map(String::from)), 8.try_into().unwrap())
}

#[test]
fn an_array_limit_is_taken_in_every_spelling() {
    for words in ["--array=%4", "--array %4", "--arr=1-8%4", "-a%4", "-a 1-8%4"] {
        let expected = Options { array_limit: NonZeroU32::new(4), ..Options::default() };
        assert_eq!(parse(words).unwrap(), expected, "{words}");
    }
}

#[test]
fn other_options_go_to_both_jobs_but_for_quiet_and_wait() {
    let plain = "-M a,b --qos=high -Jalpha -vH -A lab --wait-all-nodes=1 --account=a";
    let options = parse(&format!("-Q --quiet --qui {plain} --wait")).unwrap();
    assert_eq!((options.for_both.join(" "), options.waits), (plain.into(), true));
}

#[test]
fn an_option_that_cannot_work_is_refused() {
    let arrays = ["--array=1", "--array=1-7%4", "--array=%0", "-a", "-va%4"];
    for word in arrays.into_iter().chain(["--wrap=ls", "--test-only", "-V", "-vQ", "-Qv"]) {
        assert!(parse(word).unwrap_err().0.contains(&format!("`{word}`")));
    }
}
