//! Every builder against the naive oracle.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_builders::{
    BlockWise, BuildError, Builder, Dc3, LarssonSadakane, Libsais, Lyndon, all, by_name,
};
use suffixlab_esa::{Esa, Text};
use suffixlab_testkit::{naive, seeded, texts};

const INTEGER_BUILDERS: [&dyn Builder; 5] =
    [&Libsais, &Dc3, &LarssonSadakane, &Lyndon::new(), &BlockWise::new()];

fn assert_all_build(bytes: &[u8]) {
    let text = Text::from_bytes(bytes).unwrap();
    for builder in all() {
        let built = builder.build(&text).map(Esa::into_parts);
        if builder.name() == "suffix" && str::from_utf8(bytes).is_err() {
            assert!(matches!(built, Err(BuildError::Unsupported { .. })));
        } else {
            assert_eq!(built, Ok(naive::esa(bytes)), "{}", builder.name());
        }
    }
}

#[test]
fn awkward_texts() {
    for (_, bytes) in texts::awkward() {
        assert_all_build(&bytes);
    }
    assert_all_build("naïve → 字字 ïï 🧬🧬".as_bytes());
}

#[test]
fn every_short_binary_text() {
    for len in 0..=9 {
        for bits in 0..1u32 << len {
            assert_all_build(&(0..len).map(|i| (bits >> i & 1) as u8).collect::<Vec<_>>());
        }
    }
}

#[test]
fn long_texts_of_each_width_verify_with_reused_buffers() {
    let noise = texts::random(600_000, 256, 3);
    for builder in INTEGER_BUILDERS {
        let (mut esa, mut scratch) = (Esa::default(), Vec::new());
        for (len, alphabet) in [(200_000, 1 << 24), (1_000, 300), (200_000, 300), (50_000, 4)] {
            let symbol = |b: &[u8]| u32::from_le_bytes([b[0], b[1], b[2], 0]) % alphabet;
            let half: Vec<u32> = noise.chunks(3).map(symbol).take(len / 2).collect();
            let text = Text::from_symbols(&half.repeat(2)).unwrap();
            builder.build_into(&text, &mut esa, &mut scratch).unwrap();
            assert_eq!(esa.verify(&text), Ok(()), "{} on {len}", builder.name());
        }
    }
}

#[test]
fn a_builder_says_why_it_cannot_take_a_text() {
    let refusal = |name, text: &Text| by_name(name).unwrap().build(text).unwrap_err().to_string();
    let wide = Text::from_symbols(&(0..300).collect::<Vec<_>>()).unwrap();
    for name in ["divsufsort", "cdivsufsort", "sais-crate"] {
        assert!(refusal(name, &wide).ends_with("bytes only, and the alphabet has 300 symbols"));
    }
    assert!(refusal("suffix", &wide).ends_with("symbol 256 is not a byte"));
    let latin1 = Text::from_bytes(b"caf\xe9").unwrap();
    assert!(refusal("suffix", &latin1).ends_with("byte 3 is not valid UTF-8"));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn arbitrary_bytes(bytes in texts::arbitrary(400)) {
        assert_all_build(&bytes);
    }

    #[test]
    fn sparse_symbols(symbols in vec(prop_oneof![any::<u32>(), Just(0), Just(u32::MAX)], 0..1200)) {
        let text = Text::from_symbols(&symbols).unwrap();
        for builder in INTEGER_BUILDERS {
            prop_assert_eq!(builder.build(&text).unwrap().into_parts(), naive::esa(&symbols));
        }
    }
}
