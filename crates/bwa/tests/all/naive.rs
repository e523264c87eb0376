//! The five files, written straight from their definition.

use suffixlab_testkit::naive;

use crate::Record;

pub fn files(records: &[Record]) -> [Vec<u8>; 5] {
    let (mut text, mut ann, mut amb, mut random) =
        (Vec::new(), String::new(), String::new(), 0xb_330e_u128);
    for (header, letters) in records {
        let (start, holes_before) = (text.len(), amb.lines().count());
        for run in letters.chunk_by(|a, b| a == b) {
            let code = b"ACGT".iter().position(|&base| base == run[0].to_ascii_uppercase());
            if code.is_none() {
                amb += &format!("{} {} {}\n", text.len(), run.len(), char::from(run[0]));
            }
            text.extend(run.iter().map(|_| {
                code.unwrap_or_else(|| {
                    random = (random * 25_214_903_917 + 11) % (1 << 48);
                    (random >> 17) as usize % 4
                })
            }));
        }
        let (name, comment) = header.split_once([' ', '\t']).unwrap_or((header, "(null)"));
        ann += &format!(
            "0 {name} {comment}\n{start} {} {}\n",
            letters.len(),
            amb.lines().count() - holes_before
        );
    }
    let len = text.len();
    let ann = format!("{len} {} 11\n{ann}", records.len());
    let amb = format!("{len} {} {}\n{amb}", records.len(), amb.lines().count());
    let packed = |letters: &[usize], count: usize| {
        (0..count).fold(0, |bits, at| bits << 2 | letters.get(at).unwrap_or(&0))
    };
    let mut pac = Vec::from_iter(text.chunks(4).map(|four| packed(four, 4) as u8));
    pac.extend((len % 4 == 0).then_some(0).into_iter().chain([(len % 4) as u8]));

    text.extend(text.clone().iter().rev().map(|code| 3 - code));
    let rows = naive::suffix_array(&text);
    let column = Vec::from_iter(rows.iter().filter(|&&at| at > 0).map(|&at| text[at as usize - 1]));
    let numbers = |numbers: &[usize]| {
        Vec::from_iter(numbers.iter().flat_map(|&it| (it as u64).to_le_bytes()))
    };
    let at_most = [0, 1, 2, 3].map(|most| text.iter().filter(|&&code| code <= most).count());
    let header =
        [numbers(&[rows.iter().position(|&at| at == 0).unwrap()]), numbers(&at_most)].concat();
    let (mut bwt, mut counts) = (header.clone(), [0; 4]);
    for block in column.chunks(128) {
        bwt.extend(numbers(&counts));
        bwt.extend(block.chunks(16).flat_map(|sixteen| (packed(sixteen, 16) as u32).to_le_bytes()));
        block.iter().for_each(|&code| counts[code] += 1);
    }
    bwt.extend(numbers(&counts));
    let samples = Vec::from_iter(rows.iter().step_by(32).skip(1).map(|&at| at as usize));
    let sa = [header, numbers(&[32, 2 * len]), numbers(&samples)].concat();
    [ann.into(), amb.into(), pac, bwt, sa]
}
