//! The strategies against a plain list of all candidates.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::{Engine, Recoder, Selector, Step, Strategy, Symbol, Text};
use proptest::prelude::*;
use suffixlab_testkit::{naive, seeded, texts};

type Choice = (u32, Vec<u32>);

fn plain(step: &Step) -> Choice {
    (step.length(), step.positions().iter().map(|start| start.0).collect())
}

fn best(candidates: Vec<Choice>, score: impl Fn(i64, i64) -> i64) -> Option<Choice> {
    let score = |(length, starts): &Choice| score(i64::from(*length), starts.len() as i64);
    let worthwhile = candidates.into_iter().filter(|choice| score(choice) > 0);
    worthwhile.max_by_key(|choice| (score(choice), choice.0, Reverse(choice.1[0])))
}

/// Runs each strategy on all engines, which must agree with each other and with the oracle.
fn assert_choices(bytes: &[u8], most_steps: usize) {
    for &strategy in Strategy::ALL {
        let start = |&engine| {
            (Recoder::new(Text::from_bytes(bytes).unwrap(), engine), Selector::new(strategy, 3))
        };
        let mut runs: Vec<_> = Engine::ALL.iter().map(start).collect();
        for _ in 0..most_steps {
            let candidates =
                naive::candidates(&runs[0].0.text().symbols().collect::<Vec<Symbol>>());
            let steps: Vec<_> =
                runs.iter_mut().map(|(recoder, selector)| selector.choose(recoder)).collect();
            assert!(steps.iter().all(|step| step == &steps[0]), "{strategy} depends on the engine");
            let chosen = steps[0].as_ref().map(plain);
            match strategy {
                Strategy::Longest => assert_eq!(chosen, best(candidates, |length, _| length)),
                Strategy::MaxCompression => {
                    assert_eq!(chosen, best(candidates, |l, n| (n - 1) * (l - 1) - 2))
                }
                _ => assert!(
                    chosen.map_or(candidates.is_empty(), |chosen| candidates.contains(&chosen))
                ),
            }
            let Some(step) = &steps[0] else { break };
            for (recoder, _) in &mut runs {
                recoder.replace(step).unwrap();
            }
        }
    }
}

#[test]
fn awkward_texts() {
    for (_, bytes) in texts::awkward() {
        assert_choices(&bytes, usize::MAX);
    }
}

#[test]
fn texts_with_more_intervals_than_the_shortlist_holds() {
    let noise = texts::random(2_500, 3, 4);
    assert_choices(&noise, 25);
    assert_choices(&[&noise[..300], &[7; 700], &noise[300..600], &[7; 150]].concat(), 4);
    assert_choices(&texts::random(6_000, 60, 5), 10);
}

#[test]
fn random_is_uniform_by_draws_and_by_scan() {
    // Where every symbol is distinct there are no repeats, so the padding makes the draws fail.
    let padded: Vec<u32> =
        b"abcabdabcaaxyxyzxyz".iter().map(|&byte| byte.into()).chain(1_000..1_100).collect();
    let dense: Vec<u32> = texts::random(200, 2, 6).into_iter().map(u32::from).collect();
    for symbols in [padded, dense] {
        let recoder = Recoder::new(Text::from_symbols(&symbols).unwrap(), Engine::Auto);
        let mut counts: BTreeMap<Choice, u32> =
            naive::candidates(&symbols).into_iter().map(|c| (c, 0)).collect();
        let mut selector = Selector::new(Strategy::Random, 1);
        for _ in 0..400 * counts.len() {
            *counts.get_mut(&plain(&selector.choose(&recoder).unwrap())).unwrap() += 1;
        }
        // Pearson's chi-squared test, at five standard deviations.
        let chi_squared: f64 =
            counts.values().map(|&count| (f64::from(count) - 400.0).powi(2) / 400.0).sum();
        let freedom = counts.len() as f64 - 1.0;
        assert!(
            freedom >= 3.0 && chi_squared < freedom + 5.0 * (2.0 * freedom).sqrt(),
            "{chi_squared}"
        );
    }
}

#[test]
fn a_seed_always_makes_the_same_choices() {
    let recoder =
        Recoder::new(Text::from_bytes(&texts::random(5_000, 4, 1)).unwrap(), Engine::Auto);
    let choice = |seed| plain(&Selector::new(Strategy::Random, seed).choose(&recoder).unwrap());
    assert_eq!([choice(0), choice(1)], [(6, vec![638, 1853]), (5, vec![1608, 4199])]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn arbitrary_texts(bytes in texts::arbitrary(120)) {
        assert_choices(&bytes, usize::MAX);
    }
}
