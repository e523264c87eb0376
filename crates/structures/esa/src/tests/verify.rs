//! LCP construction and the verifier, against the naive oracle.

use crate::{Esa, Position, Row, Text, VerifyError};
use proptest::prelude::*;
use proptest::sample::Index;
use suffixlab_testkit::{naive, seeded, texts};

const SA: [u32; 9] = [8, 1, 4, 2, 5, 7, 0, 3, 6];
const LCP: [u32; 9] = [0, 0, 3, 1, 2, 0, 0, 4, 1];

fn verify(bytes: &[u8], sa: &[u32], lcp: &[u32]) -> Result<(), VerifyError> {
    Esa::from_parts(sa.to_vec(), lcp.to_vec()).verify(&Text::from_bytes(bytes).unwrap())
}

fn assert_matches_oracle(bytes: &[u8]) {
    let (sa, lcp) = naive::esa(bytes);
    let text = Text::from_bytes(bytes).unwrap();
    let esa = Esa::from_suffix_array(&text, sa).unwrap();
    assert_eq!(esa.lcp(), lcp);
    assert_eq!(esa.verify(&text), Ok(()));
    for (position, row) in esa.inverse().into_iter().enumerate() {
        assert_eq!(esa.position(Row(row)), Some(Position(position as u32)));
    }
}

#[test]
fn awkward_texts_match_the_oracle() {
    for (_, bytes) in texts::awkward() {
        assert_matches_oracle(&bytes);
    }
}

#[test]
fn mean_lcp_divides_by_the_text_length() {
    assert_eq!(Esa::from_parts(SA.into(), LCP.into()).mean_lcp(), 11.0 / 8.0);
    assert_eq!(Esa::from_parts(vec![0], vec![0]).mean_lcp(), 0.0);
}

#[test]
fn each_fault_is_named() {
    let fault = |sa: &[u32], lcp: &[u32]| verify(b"GAAGAAGC", sa, lcp).unwrap_err().to_string();
    assert_eq!(fault(&SA[1..], &LCP), "the suffix array has 8 rows, and the text needs 9");
    assert_eq!(fault(&SA, &[]), "the LCP array has 0 rows, and the text needs 9");
    assert!(fault(&[8, 1, 4, 2, 5, 7, 0, 3, 9], &LCP).contains("outside the text"));
    assert!(fault(&[8, 1, 4, 2, 5, 7, 0, 3, 3], &LCP).contains("as an earlier row does"));
    assert!(fault(&[1, 8, 4, 2, 5, 7, 0, 3, 6], &LCP).contains("out of order"));
    assert_eq!(
        fault(&SA, &[1, 0, 3, 1, 2, 0, 0, 4, 1]),
        "row 0 has LCP 1, and the right value is 0"
    );
}

#[test]
fn lcp_construction_refuses_a_malformed_suffix_array() {
    let text = Text::from_bytes(b"ab").unwrap();
    for sa in [vec![], vec![2, 0, 7]] {
        let mut esa = Esa::from_parts(sa, vec![]);
        assert!(esa.compute_lcp(&text, &mut Vec::new()).is_err());
    }
    assert!(Esa::from_suffix_array(&text, vec![2, 1, 0]).is_err());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn arbitrary_texts_match_the_oracle(bytes in texts::arbitrary(200)) {
        assert_matches_oracle(&bytes);
    }

    #[test]
    fn any_swap_of_two_rows_is_rejected(bytes in texts::arbitrary(60), a: Index, b: Index) {
        let (mut sa, lcp) = naive::esa(&bytes);
        let (a, b) = (a.index(sa.len()), b.index(sa.len()));
        sa.swap(a, b);
        let out_of_order = matches!(verify(&bytes, &sa, &lcp), Err(VerifyError::OutOfOrder { .. }));
        prop_assert_eq!(out_of_order, a != b);
    }

    #[test]
    fn any_lcp_off_by_one_is_rejected(bytes in texts::arbitrary(60), row: Index, up: bool) {
        let (sa, mut lcp) = naive::esa(&bytes);
        let row = row.index(lcp.len());
        let expected = lcp[row];
        let found = expected.wrapping_add_signed(if up { 1 } else { -1 });
        lcp[row] = found;
        let fault = VerifyError::WrongLcp { row: Row(row as u32), found, expected };
        prop_assert_eq!(verify(&bytes, &sa, &lcp), Err(fault));
    }
}
