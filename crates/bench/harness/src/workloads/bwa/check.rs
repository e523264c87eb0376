//! Checking the five files of bwa against a suffix array that libsais has sorted.

use libsais::SuffixArrayConstruction;

use crate::protocol::Failure;

/// Checks that `answer` has the length of each of `records`, their bases, and the BWT and the samples of
/// both strands of those. The rest of the files is checked by comparing the methods' answers.
pub(super) fn is_index_of(answer: &[u8], records: &[Vec<u8>]) -> Result<(), Failure> {
    let [ann, _, pac, bwt, sa] =
        files(answer).ok_or("it is not a line of five lengths, and then those bytes")?;
    let lines = String::from_utf8_lossy(ann);
    let lens = lines.lines().skip(2).step_by(2).map(|line| line.split(' ').nth(1)?.parse().ok());
    if !lens.eq(records.iter().map(|record| Some(record.len()))) {
        return Err("its .ann file does not have the records' lengths".into());
    }

    let mut text = Vec::new();
    for (at, letter) in records.iter().flatten().enumerate() {
        let code = pac.get(at / 4).ok_or("its .pac file is too short")? >> (6 - at % 4 * 2) & 3;
        if b"ACGT".contains(letter) && b"ACGT"[usize::from(code)] != *letter {
            return Err(format!("its .pac file has a wrong base at {at}").into());
        }
        text.push(code);
    }
    text.extend(text.clone().iter().rev().map(|code| 3 - code));
    let sorted = SuffixArrayConstruction::for_text(&text)
        .in_owned_buffer32()
        .single_threaded()
        .run()?
        .into_vec();
    let points = || [text.len()].into_iter().chain(sorted.iter().map(|&point| point as usize));

    let number =
        |file: &[u8], at: usize| Some(u64::from_le_bytes(*file.get(at..)?.first_chunk()?) as usize);
    // A block of 64 bytes has 32 of counts, and then 128 letters in little-endian words of 16.
    let letter = |at: usize| {
        Some(bwt.get(72 + at / 128 * 64 + ((at % 128 / 4) ^ 3))? >> (6 - at % 4 * 2) & 3)
    };
    let mut column = points().filter_map(|point| point.checked_sub(1)).enumerate();
    let mut samples = points().step_by(32).enumerate().skip(1);
    if number(bwt, 0) != points().position(|point| point == 0)
        || !column.all(|(at, before)| letter(at) == Some(text[before]))
    {
        Err("its .bwt file is not the BWT of both strands".into())
    } else if !samples.all(|(at, point)| number(sa, 48 + 8 * at) == Some(point)) {
        Err("its .sa file has a wrong position".into())
    } else {
        Ok(())
    }
}

fn files(answer: &[u8]) -> Option<[&[u8]; 5]> {
    let (line, mut rest) = answer.split_at(answer.iter().position(|&byte| byte == b'\n')? + 1);
    let files = str::from_utf8(line)
        .ok()?
        .split_whitespace()
        .map(|len| rest.split_off(..len.parse().ok()?));
    files.collect::<Option<Vec<_>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_length_base_letter_and_position_are_found() {
        // In A...AT...T with 16 of each, the whole text is in row 1, and row 32 has the point 16.
        let words =
            |words: &[u64]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
        let bwt = words(&[1, 16, 16, 16, 32, 0, 0, 0, 0, 0xffff_fffc_c000_0000]);
        let sa = words(&[1, 16, 16, 16, 32, 32, 32, 16]);
        let files = [&b"16 1 11\n0 a b\n0 16 0\n"[..], b"", &[0; 6], &bwt, &sa];
        let answer = [b"21 0 6 80 64\n".into(), files.concat()].concat();
        let fault =
            |answer: &[u8]| is_index_of(answer, &[vec![b'A'; 16]]).err().map(|it| it.to_string());
        assert_eq!(fault(&answer), None);
        for (at, file) in [(30, ".ann"), (35, ".pac"), (40, ".bwt"), (115, ".bwt"), (176, ".sa")] {
            let mut wrong = answer.clone();
            wrong[at] ^= 1;
            assert!(fault(&wrong).is_some_and(|fault| fault.contains(file)), "{at}");
        }
    }
}
