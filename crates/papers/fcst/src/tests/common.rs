//! What the tests of the tree share.

use crate::SuffixTree;

/// Both trees have the same texts, handles, δ and sampled nodes, and `tree` is sound.
pub fn assert_same(tree: &SuffixTree, expected: &SuffixTree) {
    let contents = |tree: &SuffixTree| {
        let nodes = tree.sampled_nodes().into_iter().map(|node| (node.rows(), node.depth()));
        let handles = Vec::from_iter(tree.collection().texts());
        (tree.delta(), handles, tree.collection().last_column(), Vec::from_iter(nodes))
    };
    assert_eq!(tree.check_invariants(), Ok(()));
    assert_eq!(contents(tree), contents(expected));
}
