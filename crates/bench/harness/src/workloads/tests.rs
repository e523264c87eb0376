//! Every workload takes the answers of all our methods, and refuses one that is changed.

use std::fs;

use suffixlab_testkit::texts;

use super::*;
use crate::experiments::Scope;
use crate::genomes::{Genomes, Sequence, joined};
use crate::methods::{self, Method};
use crate::protocol::{Request, TURNS};
use crate::runner::Runner;
use crate::{Experiment, Profile};

/// Runs `method` in this process, and leaves its answer in `folder`.
fn run(method: &Method, text: &[u8], problem: &Problem, folder: &Path) -> Reply {
    let request = Request::write(method.workload, &method.name, text, problem, folder).unwrap();
    // Plain files take the place of the pipes.
    if let Some(turns) = &problem.turns {
        fs::write(folder.join(TURNS), turns.questions.concat()).unwrap();
    }
    methods::serve(&request).unwrap_or_else(|error| panic!("{}: {error}", method.name))
}

#[test]
fn right_answers_pass_and_changed_ones_do_not() {
    let folder = tempfile::tempdir().unwrap();
    let (output, input) = (folder.path().join("output"), folder.path().join("input"));
    let sequences = folder.path().join("sequences");
    let mut refused = Vec::new();
    let mut inputs = texts::awkward();
    inputs.iter_mut().for_each(|(_, text)| text.truncate(300));
    for (name, bytes) in inputs {
        fs::write(&input, &bytes).unwrap();
        let scope = Scope { steps: Some(8), ..Scope::new(bytes.len(), Profile::Quick) };
        let jobs = Experiment::all().iter().flat_map(|experiment| (experiment.jobs)(&scope));
        let of_text = jobs.map(|job| (job, &input));

        // The same text as letters, in two genomes whose records are alike, empty and different.
        let letters = Vec::from_iter(bytes.iter().take(40).map(|byte| b'A' + byte % 26));
        let records = [&letters[..], &letters, b"", &letters[letters.len() / 2..]];
        let genomes = records.iter().enumerate().map(|(number, record)| Sequence {
            genome: number / 2,
            name: String::new(),
            len: record.len(),
        });
        let genomes = Genomes::new(genomes.collect());
        fs::write(&sequences, joined(&records)).unwrap();
        let scope = Scope::new(genomes.symbols(), Profile::Quick);
        let scope = Scope { genomes: genomes.into(), ..scope };
        let of_records = ["variant-speedup", "genome-scaling"]
            .map(|name| (Experiment::by_name(name).unwrap().jobs)(&scope));
        let of_records = of_records.into_iter().flatten().map(|job| (job, &sequences));

        for (job, input) in of_text.chain(of_records) {
            let (text, workload) = (job.shape.read(input, job.symbols, 1).unwrap(), &job.workload);
            let problem = workload.pose(&text, 1, &mut |helper, problem| {
                run(methods::find(workload.name(), helper).unwrap(), &text, problem, folder.path());
                Ok(fs::read(&output).unwrap())
            });
            let Ok(problem) = problem else { continue };
            for method in methods::all().iter().filter(|&method| job.admits(Runner::Own(method))) {
                let reply = run(method, &text, &problem, folder.path());
                let check =
                    || workload.check(&text, &problem, &Answer { output: &output, reply: &reply });
                if reply.not_applicable.is_some() {
                    continue;
                }
                check().unwrap_or_else(|fault| panic!("{} on {name}: {fault}", method.name));

                // The last digit, or else the last byte, becomes another.
                let mut answer = fs::read(&output).unwrap();
                let Some(last) = answer.len().checked_sub(1) else { continue };
                let at = answer.iter().rposition(u8::is_ascii_digit).unwrap_or(last);
                answer[at] ^= 1;
                fs::write(&output, answer).unwrap();
                assert!(check().is_err(), "{} on {name}", method.name);
                refused.push(workload.name());
            }
        }
    }
    // Those two run the command, and have a test of their own.
    refused.extend([search::FIND, search::MATCH]);
    assert!(NAMES.iter().all(|name| refused.contains(name)));
}
