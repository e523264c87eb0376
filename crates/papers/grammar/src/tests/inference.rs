//! Inference against a naive greedy oracle.

use std::cmp::Reverse;

use crate::{Grammar, Inference, Item, Repeat, Strategy, Terminal};
use proptest::proptest;
use suffixlab_testkit::{naive, seeded, texts};

/// The bodies end to end, the start rule first. Each ends in a symbol of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Token<T> {
    Terminal(T),
    Rule(usize),
    End(usize),
}

fn tokens<T: Terminal>(grammar: &Grammar<T>) -> Vec<Token<T>> {
    let token = |item| match item {
        Item::Terminal(terminal) => Token::Terminal(terminal),
        Item::Rule(rule) => Token::Rule(rule),
    };
    let mut tokens = Vec::from_iter(grammar.start().map(token).chain([Token::End(0)]));
    for rule in 0..grammar.rules() {
        tokens.extend(grammar.rule(rule).unwrap().map(token).chain([Token::End(rule + 1)]));
    }
    tokens
}

fn naive_expansion<T: Terminal>(grammar: &Grammar<T>, body: Vec<Item<T>>) -> Vec<T> {
    let expand = |item| match item {
        Item::Terminal(terminal) => vec![terminal],
        Item::Rule(rule) => naive_expansion(grammar, grammar.rule(rule).unwrap().collect()),
    };
    body.into_iter().flat_map(expand).collect()
}

type Score = fn(i64, i64) -> i64;

const SCORES: [(Strategy, Score); 2] = [
    (Strategy::Longest, |length, _| length),
    (Strategy::MaxCompression, |length, count| (count - 1) * (length - 1) - 2),
];

fn best<T: Ord>(tokens: &[Token<T>], score: Score) -> Option<(u32, Vec<u32>)> {
    let score = |(length, starts): &(u32, Vec<u32>)| score(i64::from(*length), starts.len() as i64);
    let worthwhile = naive::candidates(tokens).into_iter().filter(|choice| score(choice) > 0);
    worthwhile.max_by_key(|choice| (score(choice), choice.0, Reverse(choice.1[0])))
}

fn naive_greedy(text: &[u8], score: Score) -> Vec<Token<u8>> {
    let mut tokens =
        Vec::from_iter(text.iter().map(|&b| Token::Terminal(b)).chain([Token::End(0)]));
    for rule in 0.. {
        let Some((length, starts)) = best(&tokens, score) else { break };
        let body = tokens[starts[0] as usize..][..length as usize].to_vec();
        tokens = naive::replace(&tokens, length, &starts, Token::Rule(rule));
        tokens.extend(body.into_iter().chain([Token::End(rule + 1)]));
    }
    tokens
}

/// Asserts that `grammar` generates `text`, and has no candidate left in any body.
fn assert_finished<T: Terminal + Ord + std::fmt::Debug>(
    grammar: &Grammar<T>,
    text: &[T],
    score: Score,
) {
    assert_eq!(naive_expansion(grammar, grammar.start().collect()), text);
    assert_eq!(Vec::from_iter(grammar.expand(text.len() as u64).unwrap()), text);
    assert_eq!(best(&tokens(grammar), score), None);
    assert_eq!(grammar.size(), tokens(grammar).len());
}

fn assert_all_ways(text: &[u8]) {
    for (strategy, score) in SCORES {
        let mut inference = Inference::new(text, strategy, 0).unwrap();
        assert_finished(&inference.clone().finish(), text, score);
        while inference.step(|_| {}) {}
        assert_eq!(tokens(&inference.grammar()), naive_greedy(text, score), "{strategy}");
    }
    assert_finished(&Inference::new(text, Strategy::Random, 5).unwrap().finish(), text, |_, _| 1);
    let frequent = Inference::with_score(text, |repeat| repeat.occurrences.into());
    assert_finished(&frequent.unwrap().finish(), text, |_, count| count);
}

#[test]
fn awkward_texts() {
    texts::awkward().iter().for_each(|(_, text)| assert_all_ways(text));
}

#[test]
fn the_example_in_the_architecture_page() {
    let text = b"abcd1abcd2abcd3bc4bc5bc6bc";
    let mut inference = Inference::new(text, Strategy::MaxCompression, 0).unwrap();
    let (in_rounds, mut sizes) = (inference.clone().finish(), vec![inference.grammar().size()]);
    while inference.step(|_| {}) {
        sizes.push(inference.grammar().size());
    }
    assert_eq!((sizes, inference.grammar()), (vec![27, 23, 21], in_rounds));
}

#[test]
fn rounds_are_few_and_stay_close_to_the_greedy_size() {
    let words = Vec::from_iter((0..200).map(|seed| texts::random(2 + seed % 7, 20, seed as u64)));
    let prose = texts::random(4_000, 200, 1).into_iter().flat_map(|k| words[k as usize].clone());
    for text in [prose.collect(), texts::random(15_000, 4, 2)] {
        let mut greedy = Inference::new(&text, Strategy::MaxCompression, 0).unwrap();
        let (mut fast, mut rounds) = (greedy.clone(), 0);
        while greedy.step(|_| {}) {}
        while fast.round(|_| {}) > 0 {
            rounds += 1;
        }
        let (greedy, fast) = (greedy.grammar(), fast.grammar());
        assert!(rounds < 15 && fast.rules() > 150, "{rounds} rounds for {} rules", fast.rules());
        assert!(fast.size() * 200 <= greedy.size() * 201, "{} {}", fast.size(), greedy.size());
    }
}

#[test]
fn long_runs_and_periods_take_few_rounds() {
    let runs =
        texts::random(60, 250, 1).into_iter().flat_map(|k| [vec![0; 4 * k as usize], vec![1]]);
    let hard = [
        vec![7; 30_000],
        b"abaac".repeat(6_000),
        [vec![0; 2_999], vec![1]].concat().repeat(10),
        runs.flatten().collect(),
        texts::fibonacci(30_000),
        texts::random(15_000, 4, 1).repeat(2),
    ];
    for (text, &strategy) in hard.iter().flat_map(|t| Strategy::ALL.iter().map(move |s| (t, s))) {
        let (mut inference, mut indexed) = (Inference::new(text, strategy, 1).unwrap(), text.len());
        while inference.round(|_| {}) > 0 {
            indexed += inference.grammar().size();
        }
        assert!(inference.grammar().generates(text));
        assert!(indexed < 10 * text.len(), "{strategy} indexed {indexed} symbols");
    }
}

#[test]
fn sparse_symbols() {
    let spread = |byte: u8| u32::MAX - u32::from(byte) * 16_000_000;
    let text = Vec::from_iter(texts::random(300, 5, 1).into_iter().map(spread));
    let grammar = Inference::new(&text, Strategy::Longest, 0).unwrap().finish();
    assert_finished(&grammar, &text, SCORES[0].1);
}

#[test]
fn a_seed_fixes_the_random_grammar() {
    let text = texts::random(2_000, 4, 1);
    let infer = |seed| Inference::new(&text, Strategy::Random, seed).unwrap().finish();
    assert!(infer(1) == infer(1) && infer(1) != infer(2));
}

#[test]
fn any_score_gives_a_right_grammar() {
    let text = [texts::random(600, 3, 1), vec![0; 200]].concat();
    type OwnScore = fn(Repeat) -> f64;
    let scores: [(OwnScore, bool); 5] = [
        (|_| f64::NAN, false),
        (|_| -1.0, false),
        (|_| f64::INFINITY, true),
        (|repeat| 1.0 / f64::from(repeat.occurrences * repeat.length), true),
        (|repeat| f64::from(repeat.occurrences % 2), true),
    ];
    for (score, has_rules) in scores {
        let grammar = Inference::with_score(&text, score).unwrap().finish();
        assert!(grammar.generates(&text) && (grammar.rules() > 0) == has_rules);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn arbitrary_texts(text in texts::arbitrary(110)) {
        assert_all_ways(&text);
    }

    #[test]
    fn longer_texts_round_trip(text in texts::arbitrary(3_000), seed: u64) {
        for &strategy in Strategy::ALL {
            let grammar = Inference::new(&text, strategy, seed).unwrap().finish();
            assert_eq!(naive_expansion(&grammar, grammar.start().collect()), text);
        }
    }
}
