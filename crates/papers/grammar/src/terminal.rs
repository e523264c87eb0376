//! The kinds of text that a grammar can have.

/// What a text is made of: `u8`, or `u32` however sparse.
pub trait Terminal: Copy + Eq + sealed::Coded {}

impl Terminal for u8 {}
impl Terminal for u32 {}

mod sealed {
    pub trait Coded: Sized {
        /// The terminals by their codes, and the codes of `text`.
        fn encode(text: &[Self]) -> (Vec<Self>, Vec<u32>);
    }

    /// A byte is its own code, as in a grammar file.
    impl Coded for u8 {
        fn encode(text: &[u8]) -> (Vec<u8>, Vec<u32>) {
            ((0..=u8::MAX).collect(), text.iter().copied().map(u32::from).collect())
        }
    }

    impl Coded for u32 {
        fn encode(text: &[u32]) -> (Vec<u32>, Vec<u32>) {
            let mut distinct = text.to_vec();
            distinct.sort_unstable();
            distinct.dedup();
            distinct.shrink_to_fit();
            let code = |symbol| distinct.partition_point(|other| other < symbol) as u32;
            let codes = text.iter().map(code).collect();
            (distinct, codes)
        }
    }
}
