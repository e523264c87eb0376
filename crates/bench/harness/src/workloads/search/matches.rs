//! Checking the super-maximal matches of `match`, in a plain suffix array.

use std::io::BufRead;
use std::ops::Range;

use super::reverse_complement;
use crate::methods::suffix_array::SuffixArray;
use crate::protocol::Failure;
use crate::workloads::Answer;

/// Checks that the answer has exactly the super-maximal matches of `least` bases or more, in any
/// order, and counts them.
pub(super) fn check(
    genome: Vec<u8>,
    queries: &[Vec<u8>],
    least: usize,
    answer: &Answer,
) -> Result<usize, Failure> {
    let mut given = vec![Vec::<(Range<usize>, usize)>::new(); queries.len()];
    for line in answer.open()?.lines() {
        let line = line?;
        let numbers: Vec<usize> =
            line.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        match numbers[..] {
            [query, start, end, count @ (1..)]
                if queries
                    .get(query)
                    .is_some_and(|it| end <= it.len() && end.saturating_sub(start) >= least) =>
            {
                given[query].push((start..end, count));
            }
            _ => return Err(format!("`{line:.100}` is not a match").into()),
        }
    }
    let index = SuffixArray::new(genome)?;
    let count = |part: &[u8]| {
        index.positions(part).len() + index.positions(&reverse_complement(part)).len()
    };
    for (number, (query, own)) in queries.iter().zip(&mut given).enumerate() {
        own.sort_by_key(|(stretch, _)| stretch.start);
        let wrong =
            |what: &str, at: Range<usize>| Err(format!("{at:?} of query {number} {what}").into());
        if let Some(pair) =
            own.windows(2).find(|it| it[0].0.start == it[1].0.start || it[0].0.end >= it[1].0.end)
        {
            return wrong("holds another match, or lies in one", pair[1].0.clone());
        } else if let Some((stretch, _)) =
            own.iter().find(|(stretch, given)| count(&query[stretch.clone()]) != *given)
        {
            return wrong("has the wrong count", stretch.clone());
        }
        // The shortest stretch from each start that lies in no given match must not occur. One that
        // holds the next start's needs no search.
        let end_from = |start: usize| {
            let last = own.iter().rfind(|(stretch, _)| stretch.start <= start);
            last.map_or(0, |(stretch, _)| stretch.end + 1).max(start + least)
        };
        let outside = (0..query.len()).map(|start| start..end_from(start));
        let mut outside =
            outside.filter(|it| it.end <= query.len() && end_from(it.start + 1) > it.end);
        if let Some(missed) = outside.find(|stretch| count(&query[stretch.clone()]) > 0) {
            return wrong("occurs, but lies in no match", missed);
        }
    }
    Ok(given.iter().map(Vec::len).sum())
}
