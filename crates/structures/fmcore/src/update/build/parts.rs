//! Sorting texts on several threads.
//!
//! The input is cut into *parts*, and each thread sorts the suffixes of one. The last part becomes
//! an index, and the others are merged in before it, with their order already known. The result is
//! the same as on one thread.

use suffixlab_dynseq::internal::histogram;

use crate::bounds::Bounds;
use crate::layout::plain::rare_letters;
use crate::layout::sort::sort_joined;
use crate::layout::spacing::Spacing;
use crate::sizes::SMALLEST_PART;
use crate::update::fold::{Foldable, fold};
use crate::update::plan::{Insertion, Prepared};
use crate::{Error, Point, Searchable, Settings};
use suffixlab_parallel as parallel;

/// Each further part costs a pass over the index.
const MOST_PARTS: usize = 8;

/// The thread of the last part also has to pack it, so that part is made smaller. Together, the
/// other parts get this many sixteenths of an even share more.
const MORE_FOR_MERGED_PARTS: usize = 1;

/// The boundary between two parts: a text, and a position in it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cut {
    text: usize,
    position: usize,
}

enum Sorted<L> {
    Last(Box<L>),
    Earlier(Prepared),
}

/// Indexes `texts`, which have fewer than 2³¹ rows. `index_last` makes the layout of the last part.
pub(crate) fn sort<L: Foldable + Searchable + Send>(
    texts: &[&[u8]],
    settings: Settings,
    index_last: impl Fn(&[&[u8]]) -> Result<L, Error> + Sync,
) -> Result<L, Error> {
    let (cuts, Settings { sample_rate, threads, .. }) = (cuts(texts, settings), settings);
    let part = |number: usize| {
        let from = |text: usize| if text == cuts[number].text { cuts[number].position } else { 0 };
        let end = cuts[number + 1];
        let whole = (cuts[number].text..end.text).map(|text| &texts[text][from(text)..]);
        let rest = texts.get(end.text).map_or(&[][..], |text| &text[from(end.text)..]);
        (Vec::from_iter(whole), rest, end.position - from(end.text))
    };
    let parts = Vec::from_iter((0..cuts.len() - 1).map(part));
    let sort_part = |number: usize| match &parts[number] {
        (whole, ..) if number + 1 == parts.len() => {
            Ok(Some(Sorted::Last(index_last(whole)?.into())))
        }
        (whole, rest, head_len) => {
            let insertion = Insertion { place: 0, texts: whole, head: &rest[..*head_len] };
            let prepare =
                |order| insertion.prepare(Point::new(0), Spacing::new(sample_rate), Some(order));
            Ok(sort_earlier(whole, rest, *head_len)?.map(prepare).map(Sorted::Earlier))
        }
    };
    let sorted = parallel::map(threads, 0..parts.len(), sort_part);
    // A merge could sort a part's suffixes itself, but in a long repeat that takes three times the
    // memory, and longer than one thread needs for all of them.
    let Some(sorted) = sorted.into_iter().collect::<Result<Option<Vec<_>>, Error>>()? else {
        return index_last(texts);
    };
    let mut index = None;
    for (sorted, (texts, rest, head_len)) in sorted.into_iter().zip(&parts).rev() {
        index = match (sorted, index) {
            (Sorted::Last(last), _) => Some(*last),
            (Sorted::Earlier(prepared), later) => {
                let insertion = Insertion { place: 0, texts, head: &rest[..*head_len] };
                later
                    .map(|later| {
                        fold(
                            &later,
                            insertion.plan_prepared::<u32>(&later, prepared, threads)?,
                            threads,
                        )
                    })
                    .transpose()?
            }
        };
    }
    Ok(index.expect("there is a last part"))
}

/// Where the parts start, and where the last one ends.
fn cuts(texts: &[&[u8]], settings: Settings) -> Vec<Cut> {
    let (len, rate) =
        (texts.iter().map(|text| text.len()).sum::<usize>(), settings.sample_rate.get() as usize);
    let parts = settings.threads.get().min(MOST_PARTS).min(len / SMALLEST_PART);
    let mut cuts = vec![Cut { text: 0, position: 0 }];
    if parts > 1 && has_few_letters(texts) {
        let (mut text, mut position) = (0, 0);
        for _ in 1..parts {
            position += len / parts + len / (parts * (parts - 1)) * MORE_FOR_MERGED_PARTS / 16;
            while position >= texts[text].len() {
                (position, text) = (position - texts[text].len(), text + 1);
            }
            // A cut is at a multiple of the sample rate, and away from the uneven samples at a
            // text's end.
            let latest = texts[text].len().saturating_sub(rate.saturating_mul(2));
            cuts.push(Cut { text, position: position.min(latest) / rate * rate });
        }
        cuts.dedup();
    }
    cuts.push(Cut { text: texts.len(), position: 0 });
    cuts
}

/// Whether four letters make up seven eighths of the texts, judging by every 1,021st letter. If
/// they do not, merging the parts would be slower than sorting on one thread.
fn has_few_letters(texts: &[&[u8]]) -> bool {
    let sample = Vec::from_iter(texts.iter().flat_map(|text| text.iter().step_by(1021)).copied());
    8 * rare_letters(histogram(&sample).map(|count| count as usize)) <= sample.len()
}

/// Sorts the suffixes of a part other than the last. The part is the `whole` texts and the first
/// `head_len` letters of `rest`, and the suffix just after those letters is sorted too. The result
/// is `None` if a long repeat runs past the part's end.
///
/// Some further letters of `rest` are sorted with the part. If those letters occur nowhere else in
/// the part, no comparison runs past them, and the order is the true one.
fn sort_earlier(whole: &[&[u8]], rest: &[u8], head_len: usize) -> Result<Option<Vec<u32>>, Error> {
    let insertion = Insertion { place: 0, texts: whole, head: &rest[..head_len] };
    if head_len == 0 {
        return Ok(Some(sort_joined(whole)?.1));
    }
    let extended = &rest[..rest.len().min(head_len + insertion.suffixes() / 64)];
    let texts = [whole, &[extended]].concat();
    let (mut sa, last) = (sort_joined(&texts)?.1, insertion.suffixes() as u32 - 1);
    // The suffix at the cut consists of the further letters. If any other suffix starts with them,
    // one of its two neighbours in sorted order does.
    let row = sa.iter().position(|&point| point == last).expect("each suffix has a row");
    let bounds = Bounds::of(texts.iter().map(|text| text.len()));
    let is_repeated =
        [row.wrapping_sub(1), row + 1].into_iter().filter_map(|row| sa.get(row)).any(|&point| {
            let (text, position) = bounds.place(Point::new(point as usize));
            texts[text][position..].starts_with(&extended[head_len..])
        });
    sa.retain(|&point| point <= last);
    Ok((extended.len() == rest.len() || !is_repeated).then_some(sa))
}
