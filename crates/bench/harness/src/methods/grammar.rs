//! The ways to a whole grammar: in rounds, optimized, by recoding, and with a rebuild for each rule.

use suffixlab_esa::Text;
use suffixlab_grammar::{DEFAULT_ROUNDS, Grammar, Inference, Optimizer, Phase};
use suffixlab_recode::{Engine, Recoder, Selector};
use suffixlab_system::ProcessTime;

use super::timing::{Estimate, repeat};
use crate::Stopwatch;
use crate::profile::Sample;
use crate::protocol::{Failure, Reply, Request};

/// A rebuild's fixed cost, in symbols.
const OVERHEAD: usize = 500;

type OnPhase<'a> = &'a mut dyn FnMut(Phase);

fn start(job: &Request, text: &[u8]) -> Result<Inference<'static>, Failure> {
    Ok(Inference::new(text, job.setting::<String>("strategy")?.parse()?, job.setting("seed")?)?)
}

/// Runs `work`, which must name each phase that it turns to. Returns its result, and the CPU
/// seconds in which it chose repeats.
fn with_selection_time<T>(work: impl FnOnce(OnPhase) -> T) -> (T, f64) {
    let (mut since, mut selecting) = (None, 0.0);
    let result = work(&mut |phase| {
        let started = (phase == Phase::Selection).then(ProcessTime::now);
        if let Some(start) = std::mem::replace(&mut since, started) {
            selecting += start.elapsed().as_secs_f64();
        }
    });
    (result, selecting)
}

pub(super) fn in_rounds(job: &Request) -> Result<Reply, Failure> {
    to_the_end(job, &job.bytes()?, |inference, on_phase| inference.round(on_phase) > 0)
}

/// What `grammar --optimize` does, with the first grammar's inference.
pub(super) fn optimized(job: &Request) -> Result<Reply, Failure> {
    let text = job.bytes()?;
    timed(job, || Ok((Optimizer::new(start(job, &text)?.finish())?.finish(DEFAULT_ROUNDS), None)))
}

/// What `recode --grammar` does when it runs to the end: it updates one index for each rule.
pub(super) fn by_recoding(job: &Request, engine: Engine) -> Result<Reply, Failure> {
    let (text, strategy) = (job.bytes()?, job.setting::<String>("strategy")?.parse()?);
    timed(job, || {
        let mut selector = Selector::new(strategy, job.setting("seed")?);
        let mut recoder = Recoder::new(Text::from_bytes(&text)?, engine);
        let (mut words, mut selecting) = (Vec::new(), Stopwatch::default());
        while let Some(step) = selecting.time(|| selector.choose(&recoder)) {
            words.extend(recoder.extract(step.positions()[0], step.length()));
            recoder.replace(&step)?;
        }
        Ok((Grammar::from_recoding(&words, &recoder.text())?, Some(selecting.cpu_seconds())))
    })
}

/// Times every step, unless the job has a sample and the steps would index more symbols than that.
///
/// Then one step is timed after each round of the fast inference, and stands for that round's
/// rules. Their own steps had longer texts, so this favours the baseline.
pub(super) fn by_steps(job: &Request) -> Result<Reply, Failure> {
    let text = job.bytes()?;
    let every_step = || to_the_end(job, &text, |inference, on_phase| inference.step(on_phase));
    let Some(sample) = job.setting::<Option<Sample>>("sample")? else { return every_step() };
    let (mut inference, mut estimate) = (start(job, &text)?, Estimate::default());
    let (mut rules, mut symbols, mut selecting) = (0, 0, 0.0);
    while let added @ 1.. = inference.round(|_| {}) {
        let mut probe = inference.clone();
        let step = || with_selection_time(|on_phase| probe.step(on_phase)).1;
        selecting += added as f64 * estimate.time(added as f64, step);
        // The answer is the rounds' grammar, so the timed steps are checked here.
        let grammar = probe.grammar();
        if !grammar.generates(&text) {
            return Err("after a timed step, the grammar does not expand to the text".into());
        }
        symbols += added * (grammar.size() + OVERHEAD);
        rules += added;
    }
    let reply = estimate.reply(rules);
    let Some(scale) = reply.scale.filter(|_| symbols > sample.symbols) else { return every_step() };
    job.answer(|out| inference.grammar().save(out))?;
    Ok(Reply { select_seconds: Some(selecting / scale), ..reply })
}

fn to_the_end(
    job: &Request,
    text: &[u8],
    advance: impl Fn(&mut Inference, OnPhase) -> bool,
) -> Result<Reply, Failure> {
    let infer = |on_phase: OnPhase| -> Result<Grammar, Failure> {
        let mut inference = start(job, text)?;
        while advance(&mut inference, on_phase) {}
        Ok(inference.grammar())
    };
    timed(job, || {
        let (grammar, selecting) = with_selection_time(infer);
        Ok((grammar?, Some(selecting)))
    })
}

/// Times `make`, which gives a grammar and the seconds in which it chose repeats, and answers.
fn timed(
    job: &Request,
    make: impl Fn() -> Result<(Grammar, Option<f64>), Failure>,
) -> Result<Reply, Failure> {
    let (grammar, reply) = repeat(|| {
        let mut watch = Stopwatch::default();
        let (grammar, select_seconds) = watch.time(&make)?;
        Ok((grammar, Reply { select_seconds, ..Reply::timed(watch) }))
    })?;
    job.answer(|out| grammar.save(out))?;
    Ok(reply)
}
