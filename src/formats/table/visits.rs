//! A log of visits, with a unit, a time and a state in each row. Successive rows of one unit, by time, are steps.

use std::mem::take;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::episodes::Episodes;
use super::header::{Given, Header, is_settled};
use super::names::name_in;
use super::numbers::Numbers;
use super::preview::Candidate;
use super::remarks::list;
use super::reward_columns::{self, RewardColumn};
use super::rows::Rows;
use super::step::{Arrival, Ending, Step, Weight};
use super::tally::Tally;
use super::times::Times;
use crate::formats::input::Column;
use crate::model::make_room;
use crate::text::limits::{self, grouped};
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, Names, quoted};
use crate::uncertainty::Literal;

/// Months differ in length, so a gap between visits is uneven only if it is this many times another.
const UNEVEN: f64 = 1.25;

struct Visit {
    time: f64,
    unit: u32,
    /// Its position in the file.
    row: u32,
    state: u32,
    /// Nothing if the cell is empty.
    action: Option<u32>,
    ending: Ending,
    span: Range<u32>,
}

impl Visit {
    fn span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }
}

#[derive(Default)]
pub(super) struct Visits {
    units: Names,
    times: Times,
    visits: Vec<Visit>,
    /// By row and then by column; NaN for an empty cell.
    rewards: Vec<f64>,
    /// Those among them that are no decimals.
    fractions: FxHashMap<usize, Literal>,
}

/// Refuses a log in which another column tells the next row's state: as visits, it would lose each unit's last step.
pub(super) fn check_for_successors(header: &Header, candidate: Candidate, given: &Given) -> Result<(), Diagnostic> {
    let [state, unit] = [Column::State, Column::Unit].map(|it| header.position(it).unwrap_or(usize::MAX));
    let pairs = candidate.below().zip(candidate.below().skip(1)).filter(|(a, b)| a.cell(unit) == b.cell(unit));
    let moves = pairs.clone().any(|(a, b)| a.cell(state) != b.cell(state));
    let foretells = |&at: &usize| moves && pairs.clone().all(|(a, b)| a.cell(at) == b.cell(state));
    let Some(position) = header.unread().find(foretells).filter(|_| !is_settled(Column::Next, given)) else {
        return Ok(());
    };
    let heading = &header.headings[position];
    let answer = quoted(&format!("--columns next={heading}"));
    Err(header
        .mistake(position, format!("the column {} seems to hold the next state", quoted(heading)))
        .suggest(format!("if so, say {answer}; if each row is a visit, say `--columns next=`")))
}

impl Visits {
    pub fn check_size(&self, span: Range<usize>) -> Result<(), Diagnostic> {
        limits::VISITS.check(self.visits.len(), span.clone())?;
        limits::TABLE_REWARDS.check(self.rewards.len(), span)
    }

    pub fn read(
        &mut self,
        (header, row): (&Header, &Rows),
        (columns, rewards): (&[RewardColumn], &mut Vec<Option<Literal>>),
        episodes: &mut Episodes,
        numbers: &mut Numbers,
        tally: &mut Tally,
    ) -> Result<(), Diagnostic> {
        let (number, span) = (self.visits.len() as u32, row.span());
        let unit =
            self.units.number(if header.has(Column::Unit) { header.filled(row, Column::Unit)?.text } else { "" });
        let time = match header.has(Column::Time) {
            true => self.times.read(&header.filled(row, Column::Time)?, numbers)?,
            false => 0.0,
        };
        let state = tally.states.number(&name_in(header.filled(row, Column::State)?.text));
        // R leaves no cell empty.
        let is_given = |text: &&str| !matches!(*text, "" | "NA");
        let action = Some(header.cell(row, Column::Action).text).filter(is_given);
        let action = action.map(|name| tally.actions.number(&name_in(name)));
        let ending = episodes.ending(row)?;
        if columns.iter().any(|column| is_given(&row.cell(column.position).text)) {
            reward_columns::read(columns, (header, row), true, numbers, rewards)?;
        } else {
            rewards.clear();
            rewards.resize(columns.len(), None);
        }
        make_room(&mut self.rewards, rewards.len());
        for reward in rewards.drain(..) {
            self.rewards.push(reward.as_ref().map_or(f64::NAN, |it| it.double));
            self.fractions.extend(reward.filter(|it| !it.is_decimal()).map(|it| (self.rewards.len() - 1, it)));
        }
        make_room(&mut self.visits, 1);
        self.visits.push(Visit {
            time,
            unit,
            row: number,
            state,
            action,
            ending,
            span: span.start as u32..span.end as u32,
        });
        Ok(())
    }

    /// Adds the steps. Returns a sentence on what was found, and any warnings.
    pub fn close(
        &mut self,
        header: &Header,
        columns: &[RewardColumn],
        episodes: &Episodes,
        tally: &mut Tally,
        mistakes: &mut Mistakes,
    ) -> Result<(String, Vec<String>), Diagnostic> {
        let mut visits = take(&mut self.visits);
        visits.sort_unstable_by(|a, b| a.unit.cmp(&b.unit).then(a.time.total_cmp(&b.time)).then(a.row.cmp(&b.row)));
        let cells = |visit: &Visit| visit.row as usize * columns.len()..(visit.row as usize + 1) * columns.len();
        // Whether a row tells of a step, and not only of where the last one led.
        let acts = |visit: &Visit| match header.has(Column::Action) {
            true => visit.action.is_some(),
            false => self.rewards[cells(visit)].iter().any(|reward| !reward.is_nan()),
        };
        let (mut rewards, mut unearned, mut gaps) = (Vec::new(), 0, (f64::INFINITY, 0.0_f64));
        for unit in visits.chunk_by(|a, b| a.unit == b.unit) {
            tally.starts.push(unit[0].state);
            for (at, visit) in unit.iter().enumerate() {
                let (following, is_ended) = (unit.get(at + 1), episodes.ends(visit.ending));
                let is_final = |next: &&Visit| !acts(next) && (at + 2 == unit.len() || episodes.ends(next.ending));
                // After an end, the unit's next row begins another episode, unless it only tells where this one ended.
                let next = following.filter(|next| !is_ended || acts(visit) && is_final(next));
                if next.is_none() && !(is_ended && acts(visit)) {
                    unearned += usize::from(self.rewards[cells(visit)].iter().any(|it| *it != 0.0 && !it.is_nan()));
                    continue;
                }
                if let Some(gap) = next.filter(|_| header.has(Column::Time)).map(|next| next.time - visit.time) {
                    gaps = (gaps.0.min(gap), gaps.1.max(gap));
                    if gap == 0.0 {
                        mistakes.push(self.tie(header, &unit[at + 1]));
                    }
                }
                let unstated = columns.iter().zip(cells(visit)).find(|&(_, cell)| self.rewards[cell].is_nan());
                let no_action = header.position(Column::Action).filter(|_| visit.action.is_none());
                if let Some(position) = no_action.or(unstated.map(|(column, _)| column.position)) {
                    let remedy = "a row holds the action and the rewards of the step that leaves it";
                    mistakes.push(header.gap(visit.span(), position).suggest(remedy));
                    continue;
                }
                rewards.clear();
                let reward = |cell| self.fractions.get(&cell).cloned().or(Some(self.rewards[cell].into()));
                rewards.extend(cells(visit).map(reward));
                let ends = is_ended || next.is_some_and(|next| !acts(next) && episodes.ends(next.ending));
                let next = Arrival::new(next.map(|next| next.state), if ends { Ending::Yes } else { Ending::No });
                let (state, action) = (visit.state, visit.action.unwrap_or_else(|| tally.actions.number("")));
                let (weight, span) = (Weight::Seen(1.0), visit.span());
                tally.add(Step { state, action, sample: 0, next, weight, rewards: &rewards, span })?;
                tally.check_size(visit.span())?;
            }
        }
        if tally.steps == 0 && mistakes.count() == 0 {
            let mistake = Diagnostic::new(header.span.clone(), "no unit is visited twice, so the log has no step");
            return Err(mistake.suggest("say which column tells who is followed with `--columns unit=HEADING`"));
        }
        let found = self.finding(header, tally.steps);
        let mut warnings = warnings(unearned, gaps.1 > UNEVEN * gaps.0);
        // A slip in a unit's name shows so.
        let lone =
            visits.chunk_by(|a, b| a.unit == b.unit).filter(|unit| unit.len() == 1 && !episodes.ends(unit[0].ending));
        let lone = list(lone.map(|unit| self.units.all[unit[0].unit as usize].as_str()));
        warnings.extend(lone.map(|list| format!("These units have one row, and so no step: {list}.")));
        (self.rewards, self.fractions, self.units) = Default::default();
        Ok((found, warnings))
    }

    fn tie(&self, header: &Header, visit: &Visit) -> Diagnostic {
        let unit = quoted(&self.units.all[visit.unit as usize]);
        let who =
            header.heading(Column::Unit).map_or("the log".into(), |heading| format!("{} {unit}", quoted(heading)));
        Diagnostic::new(visit.span(), format!("{who} has a second row for this time"))
            .suggest("remove one, or take the rows in their order with `--columns time=`")
    }

    fn finding(&self, header: &Header, steps: usize) -> String {
        let of = header.heading(Column::Unit).map(|heading| format!(" of one {}", quoted(heading)));
        let order = header.heading(Column::Time).map_or("as they come".into(), |it| format!("by {}", quoted(it)));
        let (of, units, steps) = (of.unwrap_or_default(), grouped(self.units.all.len()), grouped(steps));
        format!("Successive rows{of}, {order}, are steps: {steps} in all, from {units} followed.")
    }
}

fn warnings(unearned: usize, are_gaps_uneven: bool) -> Vec<String> {
    let unearned = (unearned > 0).then(|| {
        format!(
            "A unit's last row begins no step, so its rewards are not counted ({} with some). If the episode ends \
             with that step, say so in a column `terminated`.",
            grouped(unearned)
        )
    });
    let uneven = "Visits are not equally far apart, and each gap counts as one step.";
    unearned.into_iter().chain(are_gaps_uneven.then(|| uneven.into())).collect()
}
