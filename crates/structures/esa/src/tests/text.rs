//! Texts: their widths, and steps applied to them.

use crate::{Codes, Position, Step, StepError, Symbol, Text, TextError};

fn step(length: u32, positions: &[u32]) -> Result<Step, StepError> {
    Step::new(length, positions.iter().copied().map(Position))
}

fn values(text: &Text) -> Vec<u64> {
    text.symbols().map(|symbol| symbol.0).collect()
}

#[test]
fn new_symbols_count_up_from_256() {
    let mut text = Text::from_bytes(b"GAAGAAGC").unwrap();
    assert_eq!(text.replace(&step(2, &[3, 0]).unwrap()), Ok(Symbol(256)));
    assert_eq!(values(&text), [256, 65, 256, 65, 71, 67]);
    assert_eq!(text.replace(&step(2, &[0, 2]).unwrap()), Ok(Symbol(257)));
    assert_eq!(values(&text), [257, 257, 71, 67]);
}

#[test]
fn sparse_symbols_are_stored_narrowly_and_leave_room_above() {
    let mut text = Text::from_symbols(&[u32::MAX, 7, u32::MAX, 7, 0]).unwrap();
    assert!(matches!(text.codes(), Codes::U8(codes) if codes == &[2, 1, 2, 1, 0]));
    assert_eq!(text.replace(&step(2, &[0, 2]).unwrap()), Ok(Symbol(1 << 32)));
    assert_eq!(values(&text), [1 << 32, 1 << 32, 0]);
}

#[test]
fn a_full_width_widens_unless_a_symbol_has_gone() {
    for size in [0x100, 0x1_0000] {
        let width = |text: &Text| std::mem::discriminant(text.codes());
        let mut text = Text::from_symbols(&(0..size).collect::<Vec<_>>()).unwrap();
        let narrow = width(&text);
        text.replace(&step(2, &[0]).unwrap()).unwrap();
        assert_ne!(width(&text), narrow);
        assert!(values(&text).into_iter().eq([size].into_iter().chain(2..size).map(u64::from)));

        let mut text = Text::from_symbols(&(1..size).collect::<Vec<_>>()).unwrap();
        text.replace(&step(2, &[0]).unwrap()).unwrap();
        text.replace(&step(2, &[1]).unwrap()).unwrap();
        assert_eq!(width(&text), narrow);
        assert_eq!(values(&text)[..3], [size, size + 1, 5].map(u64::from));
    }
}

#[test]
fn malformed_steps_are_refused() {
    assert_eq!(step(1, &[0]), Err(StepError::TooShort { length: 1 }));
    assert_eq!(step(2, &[]), Err(StepError::NoOccurrences));
    assert!(matches!(step(3, &[4, 0, 2]), Err(StepError::Overlap { .. })));
    assert!(matches!(step(2, &[5, 5]), Err(StepError::Overlap { .. })));
}

#[test]
fn codes_outside_the_alphabet_are_refused() {
    let alphabet = Text::from_bytes(b"ab").unwrap().alphabet().clone();
    assert_eq!(Text::from_codes(&[1, 1], alphabet.clone()), Text::from_bytes(b"bb"));
    let unknown = TextError::UnknownCode { code: 2, alphabet: 2 };
    assert_eq!(Text::from_codes(&[0, 2], alphabet), Err(unknown));
}
