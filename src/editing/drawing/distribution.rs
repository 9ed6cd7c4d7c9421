//! The probabilities of an action: typed as a whole, or fitted to one successor more or less.

use crate::editing::draft::refusal;
use crate::editing::page::{Page, Splice};
use crate::editing::shares::{even, exactly, row, scaled, texts};
use crate::expression::Number;
use crate::formats::rmdp::written::{Action, Amount, Entry, List, Row, Set};
use crate::text::{Diagnostic, quoted};

fn sum(numbers: impl Iterator<Item = Number>) -> Number {
    numbers.fold(Number::ZERO, |sum, number| sum + number)
}

fn are_even(amounts: &[&Amount]) -> bool {
    amounts.iter().all(|amount| !amount.is_computed && amount.value == amounts[0].value)
}

impl Page<'_> {
    /// A probability, an interval, or nothing.
    pub(super) fn mass(&self, entry: &Entry) -> String {
        match &entry.mass[..] {
            [least, most] => format!("[{}, {}]", self.at(&least.span), self.at(&most.span)),
            amounts => amounts.iter().map(|amount| self.at(&amount.span)).collect(),
        }
    }

    /// Writes those that differ from what is there.
    pub(super) fn with_masses<'e>(&self, entries: impl IntoIterator<Item = &'e Entry>, new: &[String]) -> Vec<Splice> {
        let changed = entries.into_iter().zip(new).filter(|(entry, new)| self.mass(entry) != **new);
        changed
            .map(|(entry, new)| (entry.mass_span(), if new.is_empty() { String::new() } else { format!(" {new}") }))
            .collect()
    }

    pub(super) fn with_typed_masses(
        &self,
        action: &Action,
        typed: &[String],
        spare: Option<usize>,
    ) -> Result<Vec<Splice>, Diagnostic> {
        let entries = &action.successors.entries;
        let read =
            |typed: &String| if typed.trim().is_empty() { Ok(Vec::new()) } else { self.written.typed_masses(typed) };
        let fields = typed.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        // One field may hold the whole distribution.
        let (mut masses, spare) = match fields.iter().find(|field| field.len() > 1) {
            Some(whole) => (whole.clone(), None),
            None => (fields.into_iter().map(|mut field| field.pop().unwrap_or_default()).collect(), spare),
        };
        if masses.len() != entries.len() {
            let (wanted, found) = (entries.len(), masses.len());
            return Err(refusal(format!(
                "expected one probability for each of {wanted} successors, but found {found}"
            )));
        }
        let is_probability = |value: &Number| (Number::ZERO..=Number::ONE).contains(value);
        if let Some((text, _)) = masses.iter().find(|(_, values)| !values.iter().all(is_probability)) {
            return Err(refusal(format!("a probability lies between 0 and 1, and {} does not", quoted(text))));
        }

        let is_exact = masses.iter().all(|(_, values)| values.len() == 1) && !matches!(action.set, Set::Where(_));
        let is_off = is_exact && sum(masses.iter().map(|(_, values)| values[0])) != Number::ONE;
        if let Some(mass) = spare.filter(|_| is_off).and_then(|at| masses.get_mut(at)) {
            *mass = Default::default();
        }
        let blanks: Vec<_> = (0..masses.len()).filter(|&at| masses[at].0.is_empty()).collect();
        if let (&[blank], Set::Plain | Set::Within { .. }, 2..) = (&blanks[..], &action.set, masses.len()) {
            let rest = |end: fn(&[Number]) -> Option<&Number>| {
                (Number::ONE - sum(masses.iter().filter_map(|(_, values)| end(values).copied()))).max(Number::ZERO)
            };
            let (least, most) = (exactly(rest(<[_]>::last)), exactly(rest(<[_]>::first)));
            let is_plain =
                |(text, values): &(String, Vec<Number>)| values.len() == 2 || !text.contains(char::is_alphabetic);
            let others = masses.iter().filter(|(text, _)| !text.is_empty());
            let subtracted = |(text, _): &(String, _)| {
                if text.contains(['+', '-']) { format!(" - ({text})") } else { format!(" - {text}") }
            };
            masses[blank].0 = match least == most {
                // The rest follows a constant when that changes.
                true if !masses.iter().all(is_plain) => format!("1{}", others.map(subtracted).collect::<String>()),
                true => least,
                false => format!("[{least}, {most}]"),
            };
        }
        Ok(self.with_masses(entries, &masses.into_iter().map(|(text, _)| text).collect::<Vec<_>>()))
    }

    /// Equal shares stay equal. Any others were chosen, and so the new successor gets nothing yet.
    pub(super) fn with_successor(&self, action: &Action, to: &str) -> Vec<Splice> {
        let List { span, entries } = &action.successors;
        let is_even = entries.len() == 1 || action.distribution().is_some_and(|amounts| are_even(&amounts));
        let (mut splices, mass) = match action.set {
            Set::Vertices(_) => (Vec::new(), String::new()),
            _ if is_even => {
                let share = even(entries.len() + 1);
                (self.with_masses(entries, &vec![share.clone(); entries.len()]), format!(" {share}"))
            }
            _ => (Vec::new(), " 0".into()),
        };
        splices.push((span.end..span.end, format!(", {}{mass}", self.spelt(to))));
        let added = if matches!(action.set, Set::Vertices(_)) { ", 0" } else { ", 1" };
        splices.extend(action.rows().iter().map(|row| (row.span.end - 1..row.span.end - 1, added.into())));
        if action.has_costs() {
            splices.push((action.span.end..action.span.end, format!(", ({}0)", "1, ".repeat(entries.len()))));
        }
        splices
    }

    /// Takes out one of several successors. The others get its probability.
    pub(super) fn without_successor(&self, action: &Action, position: usize) -> Vec<Splice> {
        let entries = &action.successors.entries;
        let mut splices = self.without_entry(&action.successors, position);
        let gone = &entries[position].name.text;
        let is_kept = |at: &usize| action.constraints()[*at].successors.iter().all(|word| word.text != *gone);
        let kept: Vec<_> = (0..action.constraints().len()).filter(is_kept).collect();
        match &action.set {
            _ if entries.len() == 2 => splices.push((action.set_span(), String::new())),
            Set::Vertices(rows) => {
                splices.extend(
                    rows.iter().map(|own| (own.span.clone(), row(&self.shared_out(own.amounts.iter(), position)))),
                );
            }
            Set::Where(_) if kept.is_empty() => {
                let bare = entries.iter().enumerate().filter(|(at, entry)| *at != position && entry.mass.is_empty());
                let bare = self.with_masses(bare.map(|(_, entry)| entry), &vec!["[0, 1]".into(); entries.len()]);
                splices = [bare, splices, vec![(action.set_span(), String::new())]].concat();
            }
            Set::Where(all) if kept.len() < all.len() => {
                let kept: Vec<_> = kept.iter().map(|&at| self.at(&all[at].span)).collect();
                splices.push((all[0].span.start..action.span.end, kept.join(", ")));
            }
            Set::Within { rows, .. } if !rows.is_empty() => {
                let shorter = |own: &Row| {
                    let kept = own.amounts.iter().enumerate().filter(|(at, _)| *at != position);
                    row(&kept.map(|(_, amount)| self.at(&amount.span).to_owned()).collect::<Vec<_>>())
                };
                let kept = rows.iter().enumerate().filter(|(at, _)| !action.has_costs() || *at != position);
                let kept: Vec<_> = kept.map(|(_, own)| shorter(own)).collect();
                splices.push((rows[0].span.start..action.span.end, kept.join(", ")));
            }
            _ => {}
        }
        splices
    }

    /// Takes a state out of a list. If the list has probabilities, they still add up.
    pub(super) fn without_entry(&self, list: &List, position: usize) -> Vec<Splice> {
        let rest = || list.entries.iter().enumerate().filter(|(at, _)| *at != position).map(|(_, entry)| entry);
        let mut splices = match list.entries.len() {
            1 => return vec![(list.span.clone(), String::new())],
            2 => self.with_masses(rest(), &[String::new()]),
            _ if list.entries.iter().all(|entry| entry.mass.len() == 1) => {
                self.with_masses(rest(), &self.shared_out(list.entries.iter().flat_map(|entry| &entry.mass), position))
            }
            _ => self.widened(rest().collect()).into_iter().collect(),
        };
        splices.extend(self.without_item(&list.entries.iter().map(Entry::span).collect::<Vec<_>>(), position));
        splices
    }

    /// A distribution without one of its probabilities.
    fn shared_out<'n>(&self, amounts: impl Iterator<Item = &'n Amount>, position: usize) -> Vec<String> {
        let mut rest: Vec<_> = amounts.collect();
        let gone = rest.remove(position);
        let mut written: Vec<_> = rest.iter().map(|amount| self.at(&amount.span).to_owned()).collect();
        if gone.is_computed || !gone.value.is_zero() && rest.iter().any(|amount| amount.is_computed) {
            // Scaling would put numbers in the place of constants.
            written[0] += &format!(" + {}", self.at(&gone.span));
        } else if !gone.value.is_zero() && are_even(&rest) {
            written.fill(even(rest.len()));
        } else if !gone.value.is_zero() {
            written = texts(&scaled(&rest.iter().map(|amount| amount.value.to_f64()).collect::<Vec<_>>(), 1.0));
        }
        written
    }

    /// Raises the first upper end, if the intervals cannot add up to 1 otherwise.
    fn widened(&self, entries: Vec<&Entry>) -> Option<Splice> {
        let ends = entries.iter().map(|entry| entry.mass.last()).collect::<Option<Vec<_>>>()?;
        let missing = Number::ONE - sum(ends.iter().map(|end| end.value));
        let raised = match ends[0] {
            end if end.is_computed => format!("{} + {}", self.at(&end.span), exactly(missing)),
            end => exactly(end.value + missing),
        };
        (missing > Number::ZERO).then(|| (ends[0].span.clone(), raised))
    }
}
