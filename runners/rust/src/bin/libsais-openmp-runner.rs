//! `esa` by libsais's own routines, on the number of threads that the first argument gives.

use std::io::Write;
use std::{env, fs};

use libsais::{LibsaisError, SuffixArrayConstruction, ThreadCount};
use suffixlab_runners::{Failure, Job, timed};

fn build(
    text: &[u8],
    [sa, plcp, lcp]: &mut [Vec<i32>; 3],
    threads: u16,
) -> Result<(), LibsaisError> {
    let len = text.len();
    SuffixArrayConstruction::for_text(text)
        .in_borrowed_buffer(&mut sa[..len])
        .multi_threaded(ThreadCount::fixed(threads))
        .run()?
        .plcp_construction()
        .in_borrowed_buffer(&mut plcp[..len])
        .multi_threaded(ThreadCount::fixed(threads))
        .run()?
        .lcp_construction()
        .in_borrowed_buffer(&mut lcp[..len])
        .multi_threaded(ThreadCount::fixed(threads))
        .run()?;
    Ok(())
}

fn main() -> Result<(), Failure> {
    /// libsais starts its threads on a text of this length.
    const WARM_UP: usize = 1 << 16;

    let threads = env::args().nth(1).ok_or("give the number of threads")?.parse()?;
    let job = Job::read()?;
    let text = fs::read(&job.text)?;
    // As for libsais on one thread, the arrays have their pages before the clock starts.
    let mut arrays = [(); 3].map(|()| vec![1; text.len()]);
    build(&text[..text.len().min(WARM_UP)], &mut arrays, threads)?;
    let (built, mut reply) = timed(|| build(&text, &mut arrays, threads));
    built?;

    let [sa, _, lcp] = arrays;
    job.answer(|out| {
        writeln!(out, "{}\t0", text.len())?;
        sa.iter().zip(lcp).try_for_each(|(position, lcp)| writeln!(out, "{position}\t{lcp}"))
    })?;
    reply["built_with"] = "the libsais crate with OpenMP, release build".into();
    println!("{reply}");
    Ok(())
}
