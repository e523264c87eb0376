//! One round of one job: a fresh process of each runner, in shuffled order, and a check of each
//! answer. Our own methods and outside programs go through this same loop.

use std::cell::RefCell;
use std::collections::HashSet;
use std::collections::hash_map::{Entry, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use suffixlab_corpus::sha256;
use suffixlab_records::{Record, Status};

use crate::allowance::Allowance;
use crate::draws::Draws;
use crate::methods::Method;
use crate::plan::{Cell, PlannedJob};
use crate::process::{self, Finished, Program};
use crate::protocol::{Problem, Reply, Request, Unmeasured};
use crate::runner::Runner;
use crate::workloads::{Answer, Checksum, Workload};
use crate::workspace::Workspace;
use crate::{HarnessError, RunnerFile, available_memory, methods};

/// The time that an outside runner's `build` command may take.
const BUILD_LIMIT: Duration = Duration::from_secs(1800);

/// The outer error stops the run. The inner one is recorded for a cell.
type Outcome<T> = Result<Result<T, Unmeasured>, HarnessError>;

/// A job with one seed: its problem, and the answers that runners have given so far.
pub(crate) struct SeededJob {
    problem: Result<Problem, Unmeasured>,
    /// What the check found in each answer that passed it.
    passed: HashMap<Checksum, Vec<Record>>,
    /// Each runner's first answer.
    first: HashMap<String, Checksum>,
}

pub(crate) struct Referee<'a> {
    workspace: &'a Workspace<'a>,
    worker: &'a dyn Fn() -> Command,
    time_limit: Duration,
    memory: Option<u64>,
    pub allowance: Allowance,
    /// How the `build` command of each outside runner ended.
    builds: HashMap<String, Result<(), Unmeasured>>,
    /// The outputs of helpers that this run has kept.
    reusable: RefCell<HashSet<PathBuf>>,
}

impl<'a> Referee<'a> {
    pub fn new(
        workspace: &'a Workspace,
        worker: &'a dyn Fn() -> Command,
        time_limit: Duration,
        allowance: Allowance,
    ) -> Self {
        let memory = available_memory().map(|memory| memory.bytes);
        let (builds, reusable) = Default::default();
        Self { workspace, worker, time_limit, memory, allowance, builds, reusable }
    }

    /// Gives every cell of `planned` its next round. `posed` keeps the job's problems, by their
    /// seeds, from round to round.
    pub fn round(
        &mut self,
        planned: &mut PlannedJob,
        seeds: u64,
        posed: &mut HashMap<Option<u64>, SeededJob>,
        starts: &mut dyn FnMut(&Cell, u64),
    ) -> Result<(), HarnessError> {
        planned.rounds_done += 1;
        let PlannedJob { input, job, cells, rounds_done: round } = planned;
        let (round, seed) = (*round, job.seed(*round, seeds));
        for cell in cells.iter_mut().filter(|cell| !cell.has_ended()) {
            let lacks_cpus = self.allowance.refusal(cell.runner.threads());
            if let Some(why) = lacks_cpus.or_else(|| job.refusal(cell.runner, self.memory)) {
                cell.end(self.allowance.explain(why), round, seed);
            }
        }
        let mut order = Vec::from_iter(cells.iter_mut().filter(|cell| !cell.has_ended()));
        let Some(first) = order.first() else { return Ok(()) };
        Draws::new(round, &first.heading.key().to_string()).shuffle(&mut order);

        let path = self.workspace.scratch(&input.sha256);
        let text = job.shape.read(&path, job.symbols, seed.unwrap_or(1));
        let text = text.map_err(HarnessError::at(&path))?;
        for cell in order {
            starts(cell, job.weight(cell.runner));
            let posed = match posed.entry(seed) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let problem = self.pose(&*job.workload, &text, seed.unwrap_or(1))?;
                    new.insert(SeededJob { problem, passed: HashMap::new(), first: HashMap::new() })
                }
            };
            match self.measure(cell, &*job.workload, &text, posed)? {
                Err(why) => cell.end(self.allowance.explain(why), round, seed),
                Ok(records) => records.into_iter().for_each(|mut record| {
                    (record.round, record.seed) = (Some(round), seed);
                    cell.samples.push(cell.named(record));
                }),
            }
        }
        Ok(())
    }

    /// Makes the problem. Work that could be long or large is done in a process, under its limits.
    fn pose(&self, workload: &dyn Workload, text: &[u8], seed: u64) -> Outcome<Problem> {
        let mut stop = None;
        let problem = workload.pose(text, seed, &mut |helper, problem| {
            let helper = methods::find(workload.name(), helper).expect("a helper is in the list");
            let answer = self.help(helper, text, problem, workload);
            answer.unwrap_or_else(|error| Err(Unmeasured::failed(stop.insert(error))))
        });
        stop.map_or(Ok(problem), Err)
    }

    /// The output of `helper`. One that is the same for many jobs is made once in a run.
    fn help(
        &self,
        helper: &'static Method,
        text: &[u8],
        problem: &Problem,
        workload: &dyn Workload,
    ) -> Outcome<Vec<u8>> {
        let read = |path: &Path| fs::read(path).map(Ok).map_err(HarnessError::at(path));
        let kept = helper.is_reused.then(|| {
            let files = Vec::from_iter(problem.files.iter().map(|file| sha256(&file.1)));
            let given = format!("{:?}", (&helper.name, sha256(text), files, &problem.settings));
            self.workspace.scratch(&sha256(given.as_bytes()))
        });
        if let Some(kept) = kept.as_ref().filter(|kept| self.reusable.borrow().contains(*kept)) {
            return read(kept);
        }
        let folder = self.workspace.fresh_folder()?;
        if let Err(why) = self.run(Runner::Own(helper), text, problem, workload, &folder)? {
            return Ok(Err(why));
        }
        let output = folder.join("output");
        if let Some(kept) = kept {
            fs::copy(&output, &kept).map_err(HarnessError::at(&kept))?;
            self.reusable.borrow_mut().insert(kept);
        }
        read(&output)
    }

    fn measure(
        &mut self,
        cell: &Cell,
        workload: &dyn Workload,
        text: &[u8],
        posed: &mut SeededJob,
    ) -> Outcome<Vec<Record>> {
        let SeededJob { problem, passed, first } = posed;
        let problem = match (&*problem, self.build(cell.runner)?) {
            (Ok(problem), Ok(())) => problem,
            (Err(why), _) => return Ok(Err(why.clone())),
            (_, Err(why)) => return Ok(Err(why)),
        };
        let folder = self.workspace.fresh_folder()?;
        let judge = |finished: Finished| {
            let reply = Reply::parse(&finished.stdout)?;
            let took = reply.check_times(finished.cpu_seconds, finished.wall_seconds);
            took.map_err(Unmeasured::failed)?;
            let answer = Answer { output: &folder.join("output"), reply: &reply };
            let checksum = answer.checksum().map_err(Unmeasured::failed)?;
            let wrong = |reason: String| Unmeasured::new(Status::Wrong, reason);
            // An answer that has passed the check is not checked again, whichever runner gives it.
            let mut records = match passed.entry(checksum) {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(new) => {
                    let checked = workload.check(text, problem, &answer);
                    new.insert(checked.map_err(|fault| wrong(format!("wrong answer: {fault}")))?)
                        .clone()
                }
            };
            if *first.entry(cell.runner.name().into()).or_insert(checksum) != checksum {
                return Err(wrong("a repeat of the same job gave another answer".into()));
            }
            for record in &mut records {
                reply.fill(record).map_err(Unmeasured::failed)?;
                let part = reply.operations.iter().find(|part| part.name == record.operation);
                let part = part.filter(|_| matches!(cell.runner, Runner::Own(_)));
                record.peak_bytes = part.and_then(|part| part.peak_bytes).or(finished.peak_bytes);
                record.built_with =
                    reply.built_with.clone().unwrap_or(cell.heading.built_with.clone());
            }
            Ok(records)
        };
        Ok(self.run(cell.runner, text, problem, workload, &folder)?.and_then(judge))
    }

    /// Runs `runner` on files of its own in `folder`, so that it cannot spoil another's.
    fn run(
        &self,
        runner: Runner,
        text: &[u8],
        problem: &Problem,
        workload: &dyn Workload,
        folder: &Path,
    ) -> Outcome<Finished> {
        let run = || {
            let request = Request::write(workload.name(), runner.name(), text, problem, folder)?;
            let (worker, request) = ((self.worker)(), serde_json::to_string(&request)?);
            let program = match runner {
                Runner::Own(_) => Program::of(&worker),
                Runner::Outside(file) => file.program(&file.keys.command),
            };
            let run = || process::run(worker, &program, &request, folder, self.time_limit);
            match &problem.turns {
                None => run(),
                #[cfg(unix)]
                Some(turns) => {
                    let pipes = [crate::protocol::TURNS, "output"].map(|name| folder.join(name));
                    process::converse(turns, [&pipes[0], &pipes[1]], run)
                }
                #[cfg(not(unix))]
                Some(_) => Ok(Err(Unmeasured::not_applicable("it needs the named pipes of Unix"))),
            }
        };
        let ended = run().map_err(HarnessError::at(folder))?;
        Ok(ended.map_err(|why| match runner {
            Runner::Outside(file) if why.status == Status::NotApplicable => {
                not_installed(file, &why.reason)
            }
            _ => why,
        }))
    }

    /// Runs the `build` command of an outside runner, the first time that it is needed.
    fn build(&mut self, runner: Runner) -> Outcome<()> {
        let Runner::Outside(file) = runner else { return Ok(Ok(())) };
        let Some(words) = &file.keys.build else { return Ok(Ok(())) };
        if !self.builds.contains_key(file.name()) {
            let folder = self.workspace.fresh_folder()?;
            let ended =
                process::run((self.worker)(), &file.program(words), "", &folder, BUILD_LIMIT);
            let ended = ended.map_err(HarnessError::at(&folder))?.map(drop);
            let explain = |why: Unmeasured| {
                not_installed(file, &format!("it cannot be built: {}", why.reason))
            };
            self.builds.insert(file.name().into(), ended.map_err(explain));
        }
        Ok(self.builds[file.name()].clone())
    }
}

/// Why the runner of `file` is not there, and how to get it.
fn not_installed(file: &RunnerFile, reason: &str) -> Unmeasured {
    let advice = file.keys.install.as_ref().map(|install| format!("; to get it: {install}"));
    Unmeasured::not_applicable(format!("{reason}{}", advice.unwrap_or_default()))
}
