//! Recoding: by an engine, or with a rebuild after each step.

use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Esa, Step, Text};
use suffixlab_recode::{Engine, Recoder, Selector};

use super::timing::{Estimate, repeat, weights};
use crate::profile::Sample;
use crate::protocol::{Failure, Reply, Request};
use crate::{Stopwatch, read_trace, write_dump, write_row, write_step};

fn steps(job: &Request) -> Result<Vec<Step>, Failure> {
    read_trace(job.open("trace")?).map(|line| Ok(line?.1)).collect()
}

/// Builds the index, and takes the steps that the job's strategy chooses. `choosing` gets the time
/// of the choices, and `taken` each step.
fn follow_strategy(
    job: &Request,
    text: Text,
    choosing: &mut Stopwatch,
    mut taken: impl FnMut(Step),
) -> Result<Recoder, Failure> {
    let mut selector =
        Selector::new(job.setting::<String>("strategy")?.parse()?, job.setting("seed")?);
    let mut recoder = Recoder::new(text, Engine::Auto);
    for _ in 0..job.setting::<usize>("steps")? {
        let Some(step) = choosing.time(|| selector.choose(&recoder)) else { break };
        recoder.replace(&step)?;
        taken(step);
    }
    Ok(recoder)
}

/// Writes the trace that the other methods replay.
pub(super) fn choose(job: &Request) -> Result<Reply, Failure> {
    let mut steps = Vec::new();
    follow_strategy(job, job.text()?, &mut Stopwatch::default(), |step| steps.push(step))?;
    job.answer(|out| steps.iter().try_for_each(|step| write_step(&mut *out, step)))?;
    Ok(Reply::default())
}

pub(super) fn update(job: &Request, engine: Engine) -> Result<Reply, Failure> {
    let steps = steps(job)?;
    let (recoder, reply) = repeat(|| {
        let (mut recoder, mut watch) = (Recoder::new(job.text()?, engine), Stopwatch::default());
        watch.time(|| steps.iter().try_for_each(|step| recoder.replace(step).map(drop)))?;
        Ok((recoder, Reply::timed(watch)))
    })?;
    answer(job, &recoder, reply)
}

/// All that a user waits for but reading the text: the first build, the choices and the updates.
pub(super) fn choose_and_update(job: &Request) -> Result<Reply, Failure> {
    let (recoder, reply) = repeat(|| {
        let (text, [mut whole, mut choosing]) = (job.text()?, [Stopwatch::default(); 2]);
        let recoder = whole.time(|| follow_strategy(job, text, &mut choosing, drop))?;
        Ok((recoder, Reply { select_seconds: Some(choosing.cpu_seconds()), ..Reply::timed(whole) }))
    })?;
    answer(job, &recoder, reply)
}

fn answer(job: &Request, recoder: &Recoder, reply: Reply) -> Result<Reply, Failure> {
    job.answer(|out| recoder.try_for_each_row(|position, lcp| write_row(out, position.0, lcp)))?;
    Ok(Reply {
        rebuilds: Some(recoder.rebuilds() as u64),
        reordered: Some(recoder.work().rows_moved),
        walked: Some(recoder.work().rows_walked),
        ..reply
    })
}

/// The baseline: rewrites the text, and builds SA, LCP and inverse SA again, in reused buffers.
pub(super) fn rebuild(job: &Request, builder: &dyn Builder) -> Result<Reply, Failure> {
    let (steps, mut len) = (steps(job)?, job.text.metadata()?.len() as usize);
    let lengths = Vec::from_iter(steps.iter().map(|step| {
        len = len.saturating_sub(step.symbols_removed());
        len
    }));
    let mut sample: Option<Sample> = job.setting("sample")?;
    // The headline rests on libsais, so the slower builders get a smaller sample.
    if let Some(sample) = sample.as_mut().filter(|_| builder.name() != Libsais.name()) {
        *sample = Sample { symbols: sample.symbols / 4, least: sample.least.div_ceil(3) };
    }
    let weights = weights(&lengths, sample);

    let (esa, reply) = repeat(|| {
        let (mut text, mut esa, mut isa) = (job.text()?, Esa::default(), Vec::new());
        // As for an engine, the first build is not timed. It also gives the buffers their pages.
        builder.build_into(&text, &mut esa, &mut isa)?;
        esa.inverse_into(&mut isa);
        let mut estimate = Estimate::default();
        for (step, &weight) in steps.iter().zip(&weights) {
            if weight == 0.0 {
                text.replace(step)?;
                continue;
            }
            estimate.time(weight, || -> Result<(), Failure> {
                text.replace(step)?;
                builder.build_into(&text, &mut esa, &mut isa)?;
                esa.inverse_into(&mut isa);
                Ok(())
            })?;
        }
        Ok((esa, estimate.reply(steps.len())))
    })?;
    job.answer(|out| write_dump(out, &esa))?;
    Ok(reply)
}
