//! The optimizer against a naive shortest parse, and on grammars of every origin.

use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::Hash;

use crate::{
    DEFAULT_ROUNDS, ExpandError, Grammar, Inference, Item, MAX_LEN, Optimizer, Strategy, Terminal,
};
use proptest::proptest;
use suffixlab_testkit::{seeded, texts};

fn infer<T: Terminal>(text: &[T], strategy: Strategy) -> Grammar<T> {
    Inference::new(text, strategy, 3).unwrap().finish()
}

fn optimize<T: Terminal>(grammar: &Grammar<T>, rounds: usize) -> Grammar<T> {
    Optimizer::new(grammar.clone()).unwrap().finish(rounds)
}

fn read(start: &str, rules: &str) -> Grammar {
    Grammar::load(format!(r#"{{"format":1,"start":{start},"rules":{rules}}}"#).as_bytes()).unwrap()
}

fn word<T: Terminal>(grammar: &Grammar<T>, rule: usize) -> Vec<T> {
    let spell = |item| match item {
        Item::Terminal(terminal) => vec![terminal],
        Item::Rule(rule) => word(grammar, rule),
    };
    grammar.rule(rule).unwrap().flat_map(spell).collect()
}

/// The fewest symbols and `words` of at most `longest` symbols that spell `text`.
fn naive_fewest_items<T: Eq + Hash>(text: &[T], words: &HashSet<Vec<T>>, longest: usize) -> usize {
    let mut fewest = vec![0];
    for end in 1..=text.len() {
        let fitting = words.iter().filter(|w| w.len() <= longest && text[..end].ends_with(w));
        let before = fitting.map(Vec::len).chain([1]).map(|length| fewest[end - length]).min();
        fewest.push(before.unwrap() + 1);
    }
    fewest[text.len()]
}

/// The size of the minimal parsing of `text` with the words of `grammar`.
fn naive_minimal_size<T: Terminal + Hash>(grammar: &Grammar<T>, text: &[T]) -> usize {
    let words = HashSet::from_iter((0..grammar.rules()).map(|rule| word(grammar, rule)));
    let rules = words.iter().map(|word| naive_fewest_items(word, &words, word.len() - 1) + 1);
    naive_fewest_items(text, &words, text.len()) + 1 + rules.sum::<usize>()
}

fn assert_optimizes<T: Terminal + Hash + Debug>(text: &[T], strategy: Strategy) {
    let first = infer(text, strategy);
    let (mut optimizer, mut size) = (Optimizer::new(first.clone()).unwrap(), first.size());
    assert_eq!(optimizer.grammar(), &first);
    for round in 0..DEFAULT_ROUNDS {
        let before = std::mem::replace(&mut size, optimizer.round());
        assert!(size <= before && size == optimizer.grammar().size());
        assert!(optimizer.grammar().generates(text), "{strategy}, round {round}: {text:?}");
        assert!(round > 0 || size <= naive_minimal_size(&first, text), "{strategy}: {text:?}");
    }
}

fn prose(words: usize) -> Vec<u8> {
    let known = Vec::from_iter((0..60).map(|seed| texts::random(2 + seed % 6, 8, seed as u64)));
    texts::random(words, 60, 1).into_iter().flat_map(|k| known[k as usize].clone()).collect()
}

#[test]
fn awkward_texts() {
    for (_, text) in texts::awkward() {
        Strategy::ALL.iter().for_each(|&strategy| assert_optimizes(&text, strategy));
    }
}

#[test]
fn sparse_symbols() {
    let spread = |byte: u8| u32::MAX - u32::from(byte) * 16_000_000;
    assert_optimizes(&Vec::from_iter(prose(100).into_iter().map(spread)), Strategy::Longest);
    assert_optimizes::<u32>(&[], Strategy::Longest);
}

#[test]
fn every_strategy_ends_below_the_minimal_parsing_of_greedy() {
    for text in [prose(1_000), texts::random(5_000, 4, 2)] {
        let parsed = naive_minimal_size(&infer(&text, Strategy::MaxCompression), &text);
        for &strategy in Strategy::ALL {
            let size = optimize(&infer(&text, strategy), DEFAULT_ROUNDS).size();
            assert!(size * 100 < parsed * 99, "{strategy}: {size} against {parsed}");
        }
    }
}

#[test]
fn the_search_is_repeatable_and_goes_on_gaining() {
    let first = infer(&texts::random(3_000, 4, 2), Strategy::MaxCompression);
    let sizes = [DEFAULT_ROUNDS, 300].map(|rounds| optimize(&first, rounds).size());
    assert!(sizes[1] < sizes[0], "{sizes:?}");
    assert_eq!(optimize(&first, DEFAULT_ROUNDS), optimize(&first, DEFAULT_ROUNDS));
}

#[test]
fn empty_unused_and_equal_rules_go() {
    // Rules 0 and 1 spell `abcd`, 2 is empty, 3 names only 0, 4 is unused, and 5 is a letter.
    let rules = "[[97,98,99,100],[261,258,98,99,100],[],[256],[120,121],[97]]";
    let grammar = optimize(&read("[256,258,257,259,261,257,258]", rules), 1);
    assert_eq!(grammar, read("[256,256,256,97,256]", "[[97,98,99,100]]"));
}

#[test]
fn a_text_above_the_limit_is_refused() {
    let doublings = Vec::from_iter((256..296).map(|value| format!("[{value},{value}]")));
    let grammar = read("[296]", &format!("[[97,97],{}]", doublings.join(",")));
    let too_long = ExpandError::TooLong { len: 1 << 41, limit: MAX_LEN as u64 };
    assert_eq!(Optimizer::new(grammar).unwrap_err(), too_long);
}

/// A quadratic round would take minutes on each of these.
#[test]
fn long_runs_and_periods() {
    let len = 200_000;
    let runs = (1..600).flat_map(|length| [vec![0; length], vec![1]]).flatten().collect();
    let twice = texts::random(len / 2, 4, 1).repeat(2);
    for text in [vec![7; len], b"abaac".repeat(len / 5), texts::fibonacci(len), runs, twice] {
        let first = infer(&text, Strategy::MaxCompression);
        let grammar = optimize(&first, 2);
        assert!(grammar.generates(&text) && grammar.size() <= first.size());
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn arbitrary_texts(text in texts::arbitrary(300)) {
        Strategy::ALL.iter().for_each(|&strategy| assert_optimizes(&text, strategy));
    }
}
