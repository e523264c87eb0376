//! Every engine against the naive oracle.

use crate::{Engine, Position, Recoder, Selector, Step, StepError, Strategy, Symbol, Text};
use proptest::prelude::*;
use suffixlab_testkit::{naive, seeded, steps, texts};

fn step(length: u32, starts: &[u32]) -> Step {
    Step::new(length, starts.iter().copied().map(Position)).unwrap()
}

fn recoder(bytes: &[u8], engine: Engine) -> Recoder {
    Recoder::new(Text::from_bytes(bytes).unwrap(), engine)
}

/// All engines and a plain vector, taken through the same steps.
struct Lockstep {
    recoders: Vec<Recoder>,
    text: Vec<Symbol>,
    next_symbol: u64,
}

impl Lockstep {
    fn new(text: Text) -> Self {
        let symbols: Vec<Symbol> = text.symbols().collect();
        let lockstep = Self {
            recoders: Engine::ALL
                .iter()
                .map(|&engine| Recoder::new(text.clone(), engine))
                .collect(),
            next_symbol: symbols.iter().map(|symbol| symbol.0 + 1).fold(256, u64::max),
            text: symbols,
        };
        lockstep.check();
        lockstep
    }

    fn replace(&mut self, step: &Step) {
        let symbol = Symbol(self.next_symbol);
        self.next_symbol += 1;
        let starts: Vec<u32> = step.positions().iter().map(|start| start.0).collect();
        let word = self.text[starts[0] as usize..][..step.length() as usize].to_vec();
        for recoder in &mut self.recoders {
            assert_eq!(recoder.extract(step.positions()[0], step.length()).as_ref(), Some(&word));
            assert_eq!(recoder.replace(step), Ok(symbol));
        }
        self.text = naive::replace(&self.text, step.length(), &starts, symbol);
        self.check();
        self.check_search(&word);
    }

    fn check(&self) {
        let (sa, lcp) = naive::esa(&self.text);
        for (recoder, engine) in self.recoders.iter().zip(Engine::ALL) {
            let esa = recoder.esa();
            assert_eq!((esa.sa(), esa.lcp()), (&sa[..], &lcp[..]), "{engine}");
            assert!(recoder.text().symbols().eq(self.text.iter().copied()), "{engine}");
            assert_eq!(recoder.len(), self.text.len());
        }
        let middle = &self.text[self.text.len() / 2..];
        for length in [0, 1, 3, middle.len()] {
            self.check_search(&middle[..length.min(middle.len())]);
        }
        self.check_search(&[middle, &self.text].concat());
        self.check_search(&[Symbol(self.next_symbol)]);
    }

    fn check_search(&self, pattern: &[Symbol]) {
        let expected: Vec<_> =
            naive::occurrences(&self.text, pattern).into_iter().map(Position).collect();
        for (recoder, engine) in self.recoders.iter().zip(Engine::ALL) {
            assert_eq!(recoder.locate(pattern), expected, "{engine}");
        }
    }

    fn follow(mut self, picks: &[steps::Pick]) {
        for pick in picks {
            if let Some((length, starts)) = pick.step(&self.text) {
                self.replace(&step(length, &starts));
            }
        }
    }
}

#[test]
fn the_papers_example() {
    for &engine in Engine::ALL {
        let mut recoder = recoder(b"GAAGAAGC", engine);
        recoder.replace(&step(2, &[0, 3])).unwrap();
        let mut rows = Vec::new();
        let stopped = recoder.try_for_each_row(|position, lcp| {
            rows.push((position.0, lcp));
            if position == Position(0) { Err("the last row") } else { Ok(()) }
        });
        assert_eq!(stopped, Err("the last row"));
        assert_eq!(rows, [(6, 0), (3, 0), (1, 1), (5, 0), (4, 0), (2, 0), (0, 2)]);
    }
}

#[test]
fn awkward_texts_under_each_strategy() {
    for (_, bytes) in texts::awkward() {
        for &strategy in Strategy::ALL {
            let mut lockstep = Lockstep::new(Text::from_bytes(&bytes).unwrap());
            let mut selector = Selector::new(strategy, 5);
            while let Some(step) = selector.choose(&lockstep.recoders[0]) {
                lockstep.replace(&step);
            }
        }
    }
}

#[test]
fn awkward_texts_down_to_one_symbol_by_their_first_pair() {
    for (_, bytes) in texts::awkward() {
        let mut lockstep = Lockstep::new(Text::from_bytes(&bytes).unwrap());
        while let Some(pair) = lockstep.text.get(..2) {
            let starts = naive::without_overlaps(&naive::occurrences(&lockstep.text, pair), 2);
            lockstep.replace(&step(2, &starts));
        }
    }
}

#[test]
fn a_refused_step_changes_nothing() {
    // `auto` would update for the short word and rebuild for the long one, from either layout.
    for bytes in [texts::random(3_000, 200, 1), texts::random(1_500, 200, 1).repeat(2)] {
        for &engine in Engine::ALL {
            let mut recoder = recoder(&bytes, engine);
            let before = (recoder.text(), recoder.esa());
            for unequal in [step(2, &[0, 7]), step(1_400, &[0, 1_499])] {
                let (first, other) = (Position(0), unequal.positions()[1]);
                assert_eq!(recoder.replace(&unequal), Err(StepError::Unequal { first, other }));
            }
            for outside in [step(2, &[0, 2_999]), step(2, &[u32::MAX]), step(u32::MAX, &[1])] {
                assert!(matches!(recoder.replace(&outside), Err(StepError::OutOfRange { .. })));
            }
            assert_eq!(recoder.extract(Position(2_999), 2), None);
            assert_eq!(
                (recoder.text(), recoder.esa(), recoder.rebuilds()),
                (before.0, before.1, 0)
            );
            assert_eq!(recoder.replace(&step(2, &[0])), Ok(Symbol(256)));
        }
    }
}

#[test]
fn long_texts_verify_after_many_steps() {
    let dna = texts::random(30_000, 4, 9);
    let partly_doubled = [&dna[..], &dna[..9_000]].concat();
    for bytes in [dna, partly_doubled] {
        for &strategy in Strategy::ALL {
            let mut recoders =
                [Engine::Auto, Engine::Blocked, Engine::Linked].map(|e| recoder(&bytes, e));
            let mut text = Text::from_bytes(&bytes).unwrap();
            let mut selector = Selector::new(strategy, 1);
            for _ in 0..300 {
                let step = selector.choose(&recoders[0]).unwrap();
                let symbol = text.replace(&step);
                recoders.iter_mut().for_each(|recoder| assert_eq!(recoder.replace(&step), symbol));
            }
            recoders.iter().for_each(|recoder| assert_eq!(recoder.esa().verify(&text), Ok(())));
        }
    }
}

#[test]
fn auto_updates_for_light_steps_and_rebuilds_for_heavy_ones() {
    let rebuilds = |bytes: &[u8]| {
        let (mut recoder, mut selector) =
            (recoder(bytes, Engine::Auto), Selector::new(Strategy::Random, 1));
        for _ in 0..20 {
            recoder.replace(&selector.choose(&recoder).unwrap()).unwrap();
        }
        recoder.rebuilds()
    };
    let dna = texts::random(20_000, 4, 2);
    assert_eq!(rebuilds(&dna), 0);
    assert!(rebuilds(&dna.repeat(2)) >= 15);
}

/// Sorting these occurrences by comparing suffixes would take 10^10 steps.
#[test]
fn the_papers_worst_case_is_within_reach_of_blocked_and_auto() {
    let bytes = [vec![b'A'; 400_000], vec![b'T']].concat();
    for engine in [Engine::Blocked, Engine::Auto] {
        let mut recoder = recoder(&bytes, engine);
        recoder.replace(&Step::new(2, (0..400_000).step_by(2).map(Position)).unwrap()).unwrap();
        assert_eq!(recoder.len(), 200_001);
        assert_eq!(recoder.esa().verify(&recoder.text()), Ok(()));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_subsets_of_any_words(bytes in texts::arbitrary(250), picks in steps::picks(20)) {
        Lockstep::new(Text::from_bytes(&bytes).unwrap()).follow(&picks);
    }

    #[test]
    fn sparse_symbols(bytes in texts::arbitrary(80), picks in steps::picks(8)) {
        let symbols: Vec<u32> = bytes.iter().map(|&byte| u32::MAX - u32::from(byte) * 0x0101_0101).collect();
        Lockstep::new(Text::from_symbols(&symbols).unwrap()).follow(&picks);
    }
}

#[test]
fn the_literal_engine_also_walks_to_the_last_row() {
    let work = |engine| {
        let mut recoder = recoder(b"ABxABywzz", engine);
        recoder.replace(&step(2, &[0, 3])).unwrap();
        (recoder.work().rows_moved, recoder.work().rows_walked)
    };
    // The two rows of AB pass those of w, x, y, z and zz. The row of xAB is then found in place.
    assert_eq!(work(Engine::LinkedLiteral), (3, 5));
    assert_eq!(work(Engine::Linked), (3, 0));
    assert_eq!(work(Engine::Blocked), (3, 0));
    assert_eq!(work(Engine::Rebuild), (0, 0));
}

#[test]
#[expect(deprecated)]
fn the_released_names_still_work() {
    let recoder = Recoder::new(Text::from_bytes(b"GAAGA").unwrap(), Engine::Auto);
    assert_eq!(recoder.find(b"GA"), [Position(0), Position(3)]);
    assert_eq!(recoder.word(Position(2), 2), Some(vec![b'A'.into(), b'G'.into()]));
}
