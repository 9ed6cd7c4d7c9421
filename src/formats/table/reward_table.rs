//! Rewards in a table of their own: by state, and perhaps by action and successor.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::header::{Given, Header, is_meant, meaning};
use super::names::name_in;
use super::numbers::Numbers;
use super::preview::{Candidate, Preview, candidates};
use super::reward_columns::{self, RewardColumn, is_reward_like};
use super::rows::Rows;
use super::step::{Arrival, Step, Weight};
use super::tally::Tally;
use crate::formats::input::Column;
use crate::text::limits::{self, grouped};
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, Names, quoted};
use crate::uncertainty::Literal;

/// A state, and an action and a successor if the table has such columns.
type Key = (u32, Option<u32>, Option<u32>);

struct Entry {
    rewards: Vec<Option<Literal>>,
    span: Range<usize>,
    is_used: bool,
}

pub(super) struct RewardTable {
    pub header: Header,
    pub columns: Vec<RewardColumn>,
    rows: Rows,
}

/// Of what the user says about columns, the part that is about these headings.
fn applying(given: &Given, headings: &[String]) -> Vec<(Column, String)> {
    given.iter().filter(|(_, name)| headings.iter().any(|heading| is_meant(heading, name))).cloned().collect()
}

impl RewardTable {
    /// If the table that `extent` of the text holds has states and rewards, and nothing that says how likely a step is.
    pub fn find(text: &str, extent: &Range<usize>, given: &Given) -> Option<Result<RewardTable, Diagnostic>> {
        let previews = Preview::all(text, extent);
        let candidate = candidates(&previews).into_iter().find(|candidate| {
            let (cells, given) = (&candidate.line().cells, applying(given, &candidate.line().cells));
            let is = |heading: &str, column| meaning(heading, &given) == Some(column);
            let has_states = cells.iter().any(|it| is(it, Column::State)) || nameless_states(*candidate).is_some();
            has_states && cells.iter().any(|it| is(it, Column::Reward) || is_reward_like(it))
        })?;
        let given = applying(given, &candidate.line().cells);
        let has = |column| candidate.line().cells.iter().any(|heading| meaning(heading, &given) == Some(column));
        let is_model = [Column::Count, Column::Probability, Column::Terminated, Column::Time].into_iter().any(has)
            || has(Column::Next) && has(Column::Lower);
        (!is_model).then(|| {
            let (mut header, rows) = Header::at(&text[..extent.end], candidate)?;
            header.assign(&[Column::State, Column::Action, Column::Next], &given)?;
            if let Some(position) = nameless_states(candidate).filter(|_| !header.has(Column::State)) {
                header.read_as(position, Column::State);
            }
            let columns = reward_columns::find(&mut header, candidate, &given, |_| false)?;
            Ok(RewardTable { header, columns, rows })
        })
    }

    /// Gives the transitions their rewards in the structures from `first` on. Returns any warnings.
    pub fn apply(
        &mut self,
        text: &str,
        first: usize,
        tally: &mut Tally,
        are_observed: bool,
    ) -> Result<Vec<String>, Vec<Diagnostic>> {
        let mut entries = self.read(text, tally)?;
        let mut warnings = Vec::from_iter(self.let_stay(&entries, tally, are_observed)?);
        let (mut lacking, mut first_lacking) = (0, None);
        for at in 0..tally.transitions.len() {
            let (choice, next) = (tally.transitions[at].choice as usize, Arrival(tally.transitions[at].next).state());
            let action = self.header.has(Column::Action).then_some(tally.choices[choice].action);
            let key = (tally.choices[choice].state, action, next.filter(|_| self.header.has(Column::Next)));
            let entry = entries.get_mut(&key);
            if entry.is_none() {
                lacking += 1;
                first_lacking.get_or_insert(choice);
            }
            for column in 0..self.columns.len() {
                match entry.as_ref().and_then(|entry| entry.rewards[column].as_ref()) {
                    Some(reward) if reward.double.is_infinite() => tally.choices[choice].is_barred = true,
                    reward => tally.set_reward(at, first + column, reward.unwrap_or(&Literal::default())),
                }
            }
            entry.into_iter().for_each(|entry| entry.is_used = true);
        }
        let counts = |reward: &Literal| reward.double != 0.0 && reward.double.is_finite();
        let unused = entries.iter().filter(|(_, entry)| !entry.is_used && entry.rewards.iter().flatten().any(counts));
        if let Some(((state, ..), _)) = unused.clone().min_by_key(|(_, entry)| entry.span.start) {
            let (state, count) = (quoted(&tally.states.all[*state as usize]), grouped(unused.count()));
            warnings
                .push(format!("Rewards for steps that the model lacks are ignored: {count}, the first from {state}."));
        }
        warnings.extend(first_lacking.map(|choice| {
            let (name, count) = (tally.name(&tally.choices[choice]), grouped(lacking));
            format!("Transitions that the table of rewards leaves out earn 0: {count}, the first of {name}.")
        }));
        Ok(warnings)
    }

    fn read(&mut self, text: &str, tally: &Tally) -> Result<FxHashMap<Key, Entry>, Vec<Diagnostic>> {
        let (mut entries, mut numbers, mut mistakes) = (FxHashMap::default(), Numbers::default(), Mistakes::default());
        while !mistakes.is_full() && self.rows.advance(text).map_err(|last| mistakes.with_last(last))? {
            let Some((key, entry)) = mistakes.note(self.entry(tally, &mut numbers)).flatten() else { continue };
            if entries.insert(key, entry).is_some() {
                let mistake = Diagnostic::new(self.rows.span(), "an earlier row gives these rewards already");
                mistakes.push(mistake.suggest("remove one, or tell them apart in a column `action` or `next`"));
            }
            limits::TABLE_REWARDS.check(entries.len() * (self.columns.len() + 3), self.rows.span())?;
        }
        mistakes.note(numbers.check(self.rows.separator));
        mistakes.or(entries)
    }

    fn entry(&self, tally: &Tally, numbers: &mut Numbers) -> Result<Option<(Key, Entry)>, Diagnostic> {
        let (header, row) = (&self.header, &self.rows);
        if !header.is_above(row)? {
            return Ok(None);
        }
        let find = |column, names: &Names, noun: &str| {
            let cell = header.filled(row, column)?;
            names.find(&name_in(cell.text)).ok_or_else(|| {
                let mistake = cell.mistake(format!("the model has no {noun} {}", quoted(cell.text)));
                mistake.did_you_mean(cell.text, &names.all)
            })
        };
        let state = find(Column::State, &tally.states, "state")?;
        let action = header.has(Column::Action).then(|| find(Column::Action, &tally.actions, "action")).transpose()?;
        let next = header.has(Column::Next).then(|| find(Column::Next, &tally.states, "state")).transpose()?;
        let mut rewards = Vec::with_capacity(self.columns.len());
        reward_columns::read(&self.columns, (header, row), false, numbers, &mut rewards)?;
        Ok(Some(((state, action, next), Entry { rewards, span: row.span(), is_used: false })))
    }

    /// Gives a state that has a reward but no row the step by which it stays.
    fn let_stay(
        &self,
        entries: &FxHashMap<Key, Entry>,
        tally: &mut Tally,
        are_observed: bool,
    ) -> Result<Option<String>, Diagnostic> {
        let has_row = tally.states_with_rows();
        let earns = |entry: &Entry| entry.rewards.iter().flatten().any(|reward| reward.double != 0.0);
        let is_idle = |state: &u32| !has_row[*state as usize] && entries.get(&(*state, None, None)).is_some_and(earns);
        let idle: Vec<u32> = (0..has_row.len() as u32).filter(is_idle).collect();
        for &state in &idle {
            let action = tally.actions.number(if tally.actions.find("").is_some() { "" } else { "stay" });
            let weight = if are_observed { Weight::Seen(0.0) } else { Weight::exactly(1.0.into()) };
            tally.add(Step { state, action, sample: 0, next: Arrival(state), weight, rewards: &[], span: 0..0 })?;
        }
        Ok(idle.first().map(|&state| {
            format!(
                "{} has a reward but no row, so it stays and earns that at every step. To earn it once, give it a row \
                 to a further state.",
                quoted(&tally.states.all[state as usize])
            )
        }))
    }
}

/// The first filled column, if it has no heading.
fn nameless_states(candidate: Candidate) -> Option<usize> {
    let unheaded = candidate.line().cells.iter().take_while(|heading| heading.is_empty()).count();
    (0..unheaded).find(|&position| candidate.column(position).any(|cell| !cell.is_empty()))
}
