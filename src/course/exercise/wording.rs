//! Comparing and mixing versions of a model's text, word by word and whatever their layout.

use std::ops::Range;

use similar::DiffTag;
use similar::algorithms::{Capture, Replace, myers};

use crate::sorting::CompactSort;
use crate::text::quoted;

/// Comparing takes quadratic time at worst.
const MAX_WORDS: usize = 5000;
/// Each difference doubles the mixtures.
const MAX_MIXED: usize = 8;
const MAX_TOLD: usize = 3;

/// Whether two texts differ in layout at most.
pub(crate) fn is_same_text(a: &str, b: &str) -> bool {
    a.split_whitespace().flat_map(str::chars).eq(b.split_whitespace().flat_map(str::chars))
}

/// Each name, number and sign, with the space before it.
fn words(text: &str) -> Vec<&str> {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
    let (mut words, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.trim_start().chars().next() {
        let word = rest.trim_start();
        let after = if is_in_word(first) { word.trim_start_matches(is_in_word) } else { &word[first.len_utf8()..] };
        words.push(&rest[..rest.len() - after.len()]);
        rest = after;
    }
    words
}

/// Some words of a text, and what another has in their place.
type Difference = (Range<usize>, String);

fn differences(base: &[&str], other: &str) -> Option<Vec<Difference>> {
    let other = words(other);
    if base.len().max(other.len()) > MAX_WORDS {
        return None;
    }
    let [old, new] = [base, &other[..]].map(|words| words.iter().map(|word| word.trim_start()).collect::<Vec<_>>());
    let mut found = Replace::new(Capture::new());
    myers::diff(&mut found, &old, 0..old.len(), &new, 0..new.len()).ok()?;
    let steps = found.into_inner().into_ops().into_iter().map(|step| step.as_tag_tuple());
    Some(steps.filter(|(tag, ..)| *tag != DiffTag::Equal).map(|(_, old, new)| (old, other[new].concat())).collect())
}

/// The differences are in order, and do not overlap.
fn applied<'a>(base: &[&str], differences: impl IntoIterator<Item = &'a Difference>) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for (place, replacement) in differences {
        text += &base[done..place.start].concat();
        text += replacement;
        done = place.end;
    }
    text + &base[done..].concat()
}

/// The `given` text with the changes of both the others. Where they clash, the answer's count.
pub(super) fn merged(given: &str, answer: &str, corrected: &str) -> Option<String> {
    let base = words(given);
    let (mut all, mut corrections) = (differences(&base, answer)?, differences(&base, corrected)?);
    corrections.retain(|(a, _)| !all.iter().any(|(b, _)| a == b || a.start < b.end && b.start < a.end));
    all.append(&mut corrections);
    all.compact_sort_by_key(|(place, _)| (place.start, place.end));
    Some(applied(&base, &all))
}

/// Each text that agrees with one of these two wherever they differ. None if there are too many.
pub(crate) fn mixtures(one: &str, other: &str) -> impl Iterator<Item = String> {
    let base = words(one);
    let found = differences(&base, other).filter(|found| found.len() <= MAX_MIXED).unwrap_or_default();
    (1..1_u32 << found.len()).map(move |mask| {
        applied(&base, found.iter().enumerate().filter(|(at, _)| mask >> at & 1 == 1).map(|(_, it)| it))
    })
}

/// Such as "`3` for `2`": what `other` has in place of the words of `own`.
pub(crate) fn describe_differences(own: &str, other: &str) -> String {
    let base = words(own);
    let Some(found) = differences(&base, other) else { return "other text".into() };
    let show = |text: &str| match &text.split_whitespace().collect::<Vec<_>>().join(" ")[..] {
        "" => "nothing".into(),
        text => quoted(text),
    };
    let tell = |(place, text): &Difference| format!("{} for {}", show(text), show(&base[place.clone()].concat()));
    let told: Vec<_> = found.iter().take(MAX_TOLD).map(tell).collect();
    told.join(", ") + if found.len() > MAX_TOLD { ", and more" } else { "" }
}
