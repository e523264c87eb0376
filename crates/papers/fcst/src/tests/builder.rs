//! A build in blocks gives the tree that insertions and removals give.

use super::common::assert_same;
use crate::{Options, SuffixTree, TreeBuilder, TreeError};
use suffixlab_testkit::texts;

/// Builds in the least memory that is accepted, and returns that too.
fn in_least_memory(build: impl Fn(usize) -> Result<SuffixTree, TreeError>) -> (SuffixTree, usize) {
    let mut memory = 0;
    loop {
        match build(memory) {
            Err(TreeError::Memory { needed, allowed }) => {
                assert!(allowed == memory && needed > memory);
                memory = needed;
            }
            built => return (built.unwrap(), memory),
        }
    }
}

#[test]
fn awkward_texts_give_the_same_tree_in_the_least_memory() {
    for (number, (_, mut text)) in texts::awkward().into_iter().enumerate() {
        text.truncate(3000);
        let mut options =
            Options::default().with_sample_rate([1, 5, 32][number % 3].try_into().unwrap());
        options.delta = [None, Some(2), Some(9), None][number % 4];
        let texts = [&text[..], &[], &text[text.len() / 3..], &text];
        let mut expected = SuffixTree::with_options(options).unwrap();
        let ids = expected.insert_many(&texts).unwrap();
        let mut file = Vec::new();
        expected.save(&mut file).unwrap();
        expected.remove_many(&[ids[3], ids[0]]).unwrap();

        let (tree, _) = in_least_memory(|memory| {
            let mut builder = TreeBuilder::new(options, memory)?;
            for text in texts {
                builder = builder.insert(text.into())?;
            }
            builder.remove_many(&[ids[3], ids[0]])?.finish()
        });
        assert_same(&tree, &expected);

        let mut expected = SuffixTree::load(&file[..]).unwrap();
        expected.insert(&text).unwrap();
        let builder = TreeBuilder::load(&file[..], 1 << 21).unwrap().insert(text).unwrap();
        file.clear();
        assert_same(&builder.save(&mut file).unwrap().finish().unwrap(), &expected);
        assert_same(&SuffixTree::load(&file[..]).unwrap(), &expected);
    }
}

#[test]
fn dna_is_built_in_less_than_half_the_memory_of_its_suffix_array() {
    let genome = texts::random(500_000, 4, 1);
    let build =
        |memory| TreeBuilder::new(Options::default(), memory)?.insert(genome.clone())?.finish();
    let (tree, memory) = in_least_memory(build);
    assert!(memory < 2 * genome.len() && tree.heap_bytes() < memory, "{memory}");
    assert_same(&tree, &SuffixTree::from_texts(&[genome], Options::default()).unwrap());
}
