//! Giving a runner its questions one at a time, through two named pipes.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Sender};
use std::thread;

use nix::sys::stat::Mode;

use crate::protocol::Turns;

/// A line of an answer is cut after this many bytes, so that no runner can fill the run's memory.
const LONGEST_LINE: u64 = 100;

/// Calls `run`, which runs the runner to its end, and meanwhile plays `turns` with it.
///
/// The runner reads the pipe `questions` and writes the pipe `answers`. Afterwards, `answers` is a
/// plain file of what it wrote, which is checked like any other answer.
pub(crate) fn converse<T>(
    turns: &Turns,
    [questions, answers]: [&Path; 2],
    run: impl FnOnce() -> io::Result<T>,
) -> io::Result<T> {
    // The run holds both ends of each pipe, so the runner can open them in either order.
    let (spare_reader, asking) = named_pipe(questions)?;
    let (listening, spare_writer) = named_pipe(answers)?;
    let (answered, has_answered) = mpsc::channel();
    // Asking and listening go on at once, since a runner may answer a pattern as soon as it has it.
    let (ended, transcript) = thread::scope(|scope| {
        scope.spawn(move || {
            let mut asking = asking;
            // Either fails only if the runner has ended, and then its answer says what is missing.
            let ask = |question: &Vec<u8>| {
                asking.write_all(question).is_ok() && has_answered.recv().is_ok()
            };
            turns.questions.iter().all(ask)
        });
        let listener = scope.spawn(move || listen(listening, turns, answered));
        let ended = run();
        // Without the spare ends, neither thread waits for a runner that has gone.
        drop((spare_reader, spare_writer));
        (ended, listener.join().expect("listening does not panic"))
    });
    // A runner that has removed the pipe, or put a file in its place, has given no answer in turn.
    fs::remove_file(answers).ok();
    fs::write(answers, transcript?)?;
    ended
}

/// Makes a pipe at `path`, and opens it for reading and for writing.
fn named_pipe(path: &Path) -> io::Result<(File, File)> {
    nix::unistd::mkfifo(path, Mode::S_IRUSR | Mode::S_IWUSR)?;
    // Opening one end waits for the other, unless the pipe is already open both ways.
    let _both = File::options().read(true).write(true).open(path)?;
    Ok((File::open(path)?, File::options().write(true).open(path)?))
}

/// Returns what the runner writes, and tells `answered` of each whole answer.
fn listen(pipe: File, turns: &Turns, answered: Sender<()>) -> io::Result<Vec<u8>> {
    let (mut pipe, mut transcript) = (BufReader::new(pipe), Vec::new());
    for line in 1..=turns.questions.len() * turns.answer_lines {
        if (&mut pipe).take(LONGEST_LINE).read_until(b'\n', &mut transcript)? == 0 {
            break;
        }
        if line % turns.answer_lines == 0 {
            answered.send(()).ok();
        }
    }
    drop(answered);
    // The check refuses a line too many, so the start of one is kept.
    (&mut pipe).take(LONGEST_LINE).read_to_end(&mut transcript)?;
    io::copy(&mut pipe, &mut io::sink())?;
    Ok(transcript)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::RecvTimeoutError;
    use std::time::Duration;

    use super::*;

    /// What `runner` has answered, given the paths of its two pipes.
    fn transcript(turns: &Turns, runner: impl FnOnce(&Path, &Path) -> io::Result<()>) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        let [questions, answers] = ["in", "out"].map(|name| folder.path().join(name));
        converse(turns, [&questions, &answers], || runner(&questions, &answers)).unwrap();
        fs::read(answers).unwrap()
    }

    #[test]
    fn the_next_question_comes_only_after_the_whole_answer() {
        let turns = Turns { questions: vec![b"a\n".into(), b"b\n".into()], answer_lines: 2 };
        let found = transcript(&turns, |questions, answers| {
            let (mut out, (heard, hears)) = (File::create(answers)?, mpsc::channel());
            let lines = BufReader::new(File::open(questions)?).lines();
            thread::spawn(move || {
                lines.map_while(Result::ok).try_for_each(|line| heard.send(line))
            });
            assert_eq!(hears.recv().unwrap(), "a");
            out.write_all(b"1\n")?;
            let early = hears.recv_timeout(Duration::from_millis(100));
            assert_eq!(early, Err(RecvTimeoutError::Timeout));
            out.write_all(b"2\n")?;
            assert_eq!(hears.recv().unwrap(), "b");
            out.write_all(b"3\n4\n")?;
            assert!(hears.recv().is_err(), "the pipe ends after the last answer");
            Ok(())
        });
        assert_eq!(found, b"1\n2\n3\n4\n");
    }

    #[test]
    fn long_turns_block_neither_an_eager_runner_nor_one_that_never_reads() {
        let turns = Turns { questions: vec![b"1234\n".repeat(100_000); 2], answer_lines: 100_000 };
        let echo = |questions: &Path, answers: &Path| {
            let (mut questions, mut answers) = (File::open(questions)?, File::create(answers)?);
            let mut piece = [0; 4096];
            while let length @ 1.. = questions.read(&mut piece)? {
                answers.write_all(&piece[..length])?;
            }
            Ok(())
        };
        assert!(transcript(&turns, echo) == turns.questions.concat());
        assert!(transcript(&turns, |_, _| Ok(())).is_empty());
    }
}
