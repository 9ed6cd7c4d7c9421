//! A table with a row for each step or transition.

use super::episodes::Episodes;
use super::header::{Given, Header, is_named, is_settled};
use super::intervals::{checked, is_rest, weight};
use super::names::name_in;
use super::numbers::{Numbers, rough};
use super::preview::Candidate;
use super::reward_columns::{self, RewardColumn};
use super::rows::Rows;
use super::step::{Arrival, Ending, Kind, Step, Weight};
use super::tally::Tally;
use crate::formats::input::{Column, squeezed};
use crate::text::{Diagnostic, Names, quoted};
use crate::uncertainty::Literal;

pub(super) struct List {
    pub kind: Kind,
    /// Whether nobody said that the column beside the bounds holds their nominal values, so that it may hold others.
    is_nominal_guessed: bool,
    /// What to ask if a log repeats no transition, since an unknown column may then hold the weights.
    question: Option<Diagnostic>,
    /// The units so far. They are only kept for a user who asks where they start.
    pub units: Option<Names>,
}

impl List {
    /// Finds the columns that say how likely a step is.
    pub fn new(header: &mut Header, given: &Given) -> Result<List, Diagnostic> {
        use Column::{Count, Lower, Probability, Upper};
        let [count, probability, lower, upper] = [Count, Probability, Lower, Upper].map(|it| is_named(it, given));
        // If the user names the columns of one kind, those of the others are ignored.
        let columns: &[Column] = match (count, probability, lower || upper) {
            (true, false, false) => &[Count],
            (false, true, false) => &[Probability],
            (false, _, true) => &[Probability, Lower, Upper],
            _ => &[Count, Probability, Lower, Upper],
        };
        header.assign(columns, given)?;
        let mistake = |message| Diagnostic::new(header.span.clone(), message);
        let stated = [Probability, Lower, Upper].into_iter().find_map(|column| header.heading(column));
        if let Some((count, other)) = header.heading(Count).zip(stated) {
            return Err(mistake(format!("both {} and {} say how likely a step is", quoted(count), quoted(other)))
                .suggest(format!("choose one, as in {}", quoted(&format!("--columns count={count}")))));
        }
        let kind = match (header.heading(Lower), header.heading(Upper)) {
            (Some(_), Some(_)) => Kind::Intervals,
            (None, None) if header.has(Probability) => Kind::Probabilities,
            (None, None) if header.has(Count) => Kind::Counts,
            (None, None) => Kind::Log,
            (Some(heading), None) | (None, Some(heading)) => {
                let (column, missing) = if header.has(Lower) { (Lower, Upper) } else { (Upper, Lower) };
                return Err(mistake(format!("the column {} needs a column `{missing}` too", quoted(heading)))
                    .suggest(format!("add it, or leave this one out with `--columns {column}=`")));
            }
        };
        Ok(List { kind, is_nominal_guessed: (lower || upper) && !probability, question: None, units: None })
    }

    /// Once all other columns have their meanings, looks for one that may hold the weights of what seems a log.
    pub fn look_for_weights(&mut self, header: &Header, candidate: Candidate, given: &Given) {
        if self.kind != Kind::Log || is_settled(Column::Count, given) || is_settled(Column::Probability, given) {
            return;
        }
        let mut found = header.unread().filter_map(|position| {
            let heading = &header.headings[position];
            let numbers: Vec<f64> = candidate.column(position).filter_map(rough).collect();
            let (is_whole, is_small) =
                (numbers.iter().all(|it| it.fract() == 0.0), numbers.iter().all(|&it| it <= 1.0));
            let is_index = numbers.len() > 2 && numbers[0] <= 1.0 && numbers.windows(2).all(|it| it[1] == it[0] + 1.0);
            let is_possible = candidate.is_mostly(position, |cell| rough(cell).is_some())
                && numbers.iter().all(|&number| number >= 0.0)
                && !(is_label(heading) || is_index || is_whole && is_small);
            is_possible.then_some((position, if is_small { Column::Probability } else { Column::Count }))
        });
        self.question = found.next().map(|(position, column)| {
            let heading = &header.headings[position];
            let others: String = found.take(4).map(|(at, _)| format!(" or {}", quoted(&header.headings[at]))).collect();
            let cause = format!("no transition repeats, so {}{others} may say how likely each is", quoted(heading));
            let answer = quoted(&format!("--columns {column}={heading}"));
            let remedy = format!("if so, say {answer}; if each row is one observed step, say `--columns count=`");
            header.mistake(position, cause).suggest(remedy)
        });
    }

    /// Asks about a column of weights, unless the rows show that they are single steps. With `may_stray`, even the
    /// weight of an action's only row matters.
    pub fn check_weights(&self, tally: &Tally, may_stray: bool) -> Result<(), Diagnostic> {
        let matter = tally.steps == tally.transitions.len() && (may_stray || tally.steps > tally.choices.len());
        self.question.clone().filter(|_| matter).map_or(Ok(()), Err)
    }

    #[inline]
    pub fn read(
        &mut self,
        (header, row): (&Header, &Rows),
        (columns, rewards): (&[RewardColumn], &mut Vec<Option<Literal>>),
        episodes: &mut Episodes,
        numbers: &mut Numbers,
        tally: &mut Tally,
    ) -> Result<(), Diagnostic> {
        let name = |column| header.filled(row, column).map(|cell| name_in(cell.text));
        let state = tally.states.number(&name(Column::State)?);
        let action = tally.actions.number(&if header.has(Column::Action) { name(Column::Action)? } else { "".into() });
        let sample =
            if header.has(Column::Sample) { tally.samples.number(header.cell(row, Column::Sample).text) } else { 0 };
        if let Some(units) = &mut self.units
            && units.number(&name(Column::Unit)?) as usize == tally.starts.len()
        {
            tally.starts.push(state);
        }
        let ending = episodes.ending(row)?;
        // Many logs have no state after an episode's last step.
        let next = match ending == Ending::Yes && header.cell(row, Column::Next).text.is_empty() {
            true => None,
            false => Some(tally.states.number(&name(Column::Next)?)),
        };
        let weight = match self.kind {
            Kind::Log => Weight::Seen(1.0),
            Kind::Counts => Weight::Seen(numbers.count(&header.filled(row, Column::Count)?)?),
            Kind::Probabilities => weight(&header.filled(row, Column::Probability)?, false, numbers)?,
            Kind::Intervals => self.interval(header, row, numbers)?,
        };
        // A step that was never seen has shown no reward.
        reward_columns::read(columns, (header, row), weight.is_zero(), numbers, rewards)?;
        tally.add(Step { state, action, sample, next: Arrival::new(next, ending), weight, rewards, span: row.span() })
    }

    fn interval(&self, header: &Header, row: &Rows, numbers: &mut Numbers) -> Result<Weight, Diagnostic> {
        let [nominal, lower, upper] =
            [Column::Probability, Column::Lower, Column::Upper].map(|it| header.cell(row, it));
        if [&lower, &upper].iter().all(|cell| cell.text.is_empty() || is_rest(cell.text))
            && let Some(only) = [&lower, &upper, &nominal].into_iter().find(|cell| !cell.text.is_empty())
        {
            return weight(only, false, numbers);
        }
        let mut bound = |column| numbers.probability(&header.filled(row, column)?);
        let (least, most) = (bound(Column::Lower)?, bound(Column::Upper)?);
        let bounds = checked(&lower, least.clone(), most.clone(), None)?;
        if nominal.text.is_empty() {
            return Ok(bounds);
        }
        match numbers.probability(&nominal).and_then(|it| checked(&nominal, least, most, Some(it.double))) {
            Err(_) if self.is_nominal_guessed => Ok(bounds),
            weight => weight,
        }
    }
}

/// Whether a heading is that of numbers which only tell rows apart.
fn is_label(heading: &str) -> bool {
    let (plain, mut words) = (squeezed(heading), heading.split(|c: char| !c.is_alphanumeric()));
    let is_id = words.any(|word| word.eq_ignore_ascii_case("id"));
    is_id || Column::headed(heading).is_some() || ["", "index", "unnamed0", "row", "seed"].contains(&&*plain)
}
