//! For each position of a query, the longest prefix from there that occurs in the collection.
//!
//! `cargo run --example matching_statistics -- QUERY TEXT...`

use suffixlab_fcst::{Options, SuffixTree, TreeError};

/// From right to left, a Weiner link adds a letter to the match. Where there is none, the match is
/// cut back to the parent's path. Each letter is cut at most once.
fn matching_statistics(tree: &SuffixTree, query: &[u8]) -> Vec<usize> {
    let (mut node, mut length) = (tree.root(), 0);
    let mut lengths = vec![0; query.len()];
    for (position, &letter) in query.iter().enumerate().rev() {
        loop {
            if let Some(linked) = node.weiner_link(letter) {
                (node, length) = (linked, length + 1);
                break;
            }
            let Some(parent) = node.parent() else { break };
            (node, length) = (parent, parent.depth());
        }
        lengths[position] = length;
    }
    lengths
}

fn main() -> Result<(), TreeError> {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    if words.is_empty() {
        words = ["bandana", "banana", "panda"].map(String::from).into();
    }
    let tree = SuffixTree::from_texts(&words[1..], Options::default())?;
    println!(
        "{} in {:?}: {:?}",
        words[0],
        &words[1..],
        matching_statistics(&tree, words[0].as_bytes())
    );
    Ok(())
}

#[test]
fn it_agrees_with_a_plain_search() {
    use suffixlab_testkit::texts::{fibonacci, random};

    let (texts, query) =
        ([fibonacci(90), random(300, 3, 1)], [random(60, 4, 2), fibonacci(120)].concat());
    let tree = SuffixTree::from_texts(&texts, Options::default()).unwrap();
    let occurs =
        |word: &[u8]| texts.iter().any(|text| text.windows(word.len()).any(|at| at == word));
    let longest =
        |start| (start + 1..=query.len()).take_while(|&end| occurs(&query[start..end])).count();
    assert_eq!(matching_statistics(&tree, &query), Vec::from_iter((0..query.len()).map(longest)));
}
