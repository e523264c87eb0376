//! The queues against the plain scan. Their lists are tiny in these tests, so that short texts
//! meet their floors.

use proptest::proptest;
use suffixlab_esa::Text;
use suffixlab_testkit::{seeded, texts};

use super::*;
use crate::Engine;

const WITH_QUEUES: [(Strategy, Engine); 5] = [
    (Strategy::Longest, Engine::Blocked),
    (Strategy::Longest, Engine::Linked),
    (Strategy::MaxCompression, Engine::Blocked),
    (Strategy::MaxCompression, Engine::Linked),
    (Strategy::MaxCompression, Engine::Auto),
];

/// Runs to the end, and lets `alter` change each step. Returns the steps, and how many of them a
/// queue chose.
fn run(bytes: &[u8], (strategy, engine): (Strategy, Engine), alter: fn(Step) -> Step) -> [u32; 2] {
    let mut recoder = Recoder::new(Text::from_bytes(bytes).unwrap(), engine);
    let (mut selector, mut steps, mut queued) = (Selector::new(strategy, 0), 0, 0);
    loop {
        let expected = selector.by_scan(&recoder);
        if let Ok(chosen) = selector.by_queue(&recoder) {
            assert_eq!(chosen, expected, "{strategy} on {engine}, step {steps}");
            queued += 1;
        }
        let Some(step) = expected else { return [steps, queued] };
        recoder.replace(&alter(step)).unwrap();
        steps += 1;
    }
}

fn every_other_occurrence(step: Step) -> Step {
    Step::new(step.length(), step.positions().iter().copied().step_by(2)).unwrap()
}

fn assert_same_as_scan(bytes: &[u8]) {
    for setup in WITH_QUEUES {
        run(bytes, setup, |step| step);
        run(bytes, setup, every_other_occurrence);
    }
}

#[test]
fn awkward_texts() {
    texts::awkward().iter().for_each(|(_, bytes)| assert_same_as_scan(bytes));
}

#[test]
fn the_queues_choose_nearly_every_step_of_a_plain_text() {
    for setup in WITH_QUEUES {
        let [steps, queued] = run(&texts::random(6_000, 4, 7), setup, |step| step);
        assert!(steps > 100 && queued > steps * 3 / 4, "{setup:?}: {queued} of {steps}");
    }
}

#[test]
fn a_selector_may_be_shown_any_index_in_any_order() {
    for (strategy, engine) in WITH_QUEUES {
        let start = |seed| Text::from_bytes(&texts::random(1_500, 3, seed)).unwrap();
        let mut recoders = [1, 2].map(|seed| Recoder::new(start(seed), engine));
        let (mut selector, mut other) =
            (Selector::new(strategy, 0), Selector::new(Strategy::Random, 1));
        for action in texts::random(120, 8, 3) {
            let chosen = selector.choose(&recoders[0]);
            assert_eq!(chosen, selector.by_scan(&recoders[0]));
            match action {
                0 => recoders.swap(0, 1),
                1 => recoders[1] = recoders[0].clone(),
                2 => drop(other.choose(&recoders[0]).map(|step| recoders[0].replace(&step))),
                _ => drop(chosen.map(|step| recoders[0].replace(&step))),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn arbitrary_texts(bytes in texts::arbitrary(500)) {
        assert_same_as_scan(&bytes);
    }
}
