//! The longest substring that two texts of a changing collection share.
//!
//! `cargo run --example longest_common_substring -- TEXT TEXT...` slides a window of two texts over
//! its arguments.

use std::iter::successors;

use suffixlab_fcst::{Location, Position, Row, SuffixTree, TextId, TreeError};

/// It is the path of the deepest common ancestor of a leaf of each text. Two such leaves have no
/// other leaf of either text between them, so the other texts cost nothing.
fn longest_common_substring(tree: &SuffixTree, texts: [TextId; 2]) -> Result<Vec<u8>, TreeError> {
    let collection = tree.collection();
    let mut leaves: Vec<(Row, usize, u32)> = Vec::new();
    for (side, text) in texts.into_iter().enumerate() {
        let whole = collection.row_of(Location { text, position: Position(0) })?;
        let rows = successors(Some(whole), |&row| Some(collection.psi(row)?.1));
        leaves.extend(rows.zip(0..).map(|(row, position)| (row, side, position)));
    }
    leaves.sort_unstable();
    let shared = |pair: &[(Row, usize, u32)]| {
        let ancestor = tree.leaf(pair[0].0)?.lowest_common_ancestor(tree.leaf(pair[1].0)?)?;
        Some((ancestor.depth() - usize::from(ancestor.is_leaf()), pair[0]))
    };
    let deepest = leaves.windows(2).filter(|pair| pair[0].1 != pair[1].1).filter_map(shared).max();
    let (length, (_, side, position)) = deepest.expect("each text has a leaf");
    collection.extract(texts[side], Position(position), length)
}

fn main() -> Result<(), TreeError> {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    if words.is_empty() {
        words = ["bandana", "banana", "ananas", "pyjamas"].map(String::from).into();
    }
    let mut tree = SuffixTree::new();
    let mut older = tree.insert(words[0].as_bytes())?;
    for pair in words.windows(2) {
        let newer = tree.insert(pair[1].as_bytes())?;
        let common = longest_common_substring(&tree, [older, newer])?;
        println!("{} and {}: {}", pair[0], pair[1], String::from_utf8_lossy(&common));
        tree.remove(std::mem::replace(&mut older, newer))?;
    }
    Ok(())
}

#[test]
fn other_texts_do_not_count() {
    let mut tree = SuffixTree::new();
    let [a, both, b, empty] =
        ["xabcdey", "xabcdey zbcdw", "zbcdw", ""].map(|text| tree.insert(text.as_bytes()).unwrap());
    assert_eq!(longest_common_substring(&tree, [a, b]).unwrap(), b"bcd");
    assert_eq!(longest_common_substring(&tree, [both, a]).unwrap(), b"xabcdey");
    assert_eq!(longest_common_substring(&tree, [b, b]).unwrap(), b"zbcdw");
    assert_eq!(longest_common_substring(&tree, [a, empty]).unwrap(), b"");
    tree.remove(both).unwrap();
    assert_eq!(longest_common_substring(&tree, [a, both]), Err(TreeError::UnknownText(both)));
}
