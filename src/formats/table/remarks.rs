//! What a user should know about a table that was read.

use super::header::Header;
use super::learn::Learner;
use super::look_alikes::alike;
use super::tally::{Tally, Transition};
use crate::formats::input::{Column, Support, TableOptions, squeezed};
use crate::text::quoted;

/// A list in a warning is cut after this many names.
const SHOWN: usize = 5;

/// `learner` is that of a table of observations. The tally must be sorted.
pub(super) fn warnings(
    header: &Header,
    tally: &Tally,
    learner: Option<&Learner>,
    options: &TableOptions,
) -> Vec<String> {
    let is_cautious = learner.is_some_and(Learner::is_cautious);
    let is_n = |(column, heading): (Column, &str)| column == Column::Count && squeezed(heading) == "n";
    let is_count_guessed = header.columns().any(is_n) && options.columns.iter().all(|(it, _)| *it != Column::Count);
    let has_idle_options = options.confidence.is_some() || options.support.is_some_and(|it| it != Support::Any);
    let warnings = [
        match header.titles {
            0 => None,
            1 => Some("The row above the header is ignored.".into()),
            rows => Some(format!("The {rows} rows above the header are ignored.")),
        },
        list(header.ignored()).map(|list| format!("These columns are ignored: {list}.")),
        is_count_guessed.then(|| "The column `n` is read as the number of times that a step was observed.".into()),
        alike("states", &tally.states.all),
        alike("actions", &tally.actions.all),
        is_cautious.then(|| without_rows(tally)).flatten(),
        learner.filter(|learner| is_cautious && learner.allows_only_listed()).and_then(|_| certain(tally)),
        (0..tally.structures.len()).filter(|_| !is_cautious).find_map(|structure| without_reward(tally, structure)),
        (learner.is_none() && (has_idle_options || options.sets.is_some()))
            .then(|| "The table gives probabilities, so the confidence, sets and support have no effect.".into()),
        (learner.is_some() && !is_cautious && has_idle_options)
            .then(|| "The frequencies are taken as exact, so the confidence and support have no effect.".into()),
    ];
    warnings.into_iter().flatten().collect()
}

pub(super) fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<String> {
    let shown = names.by_ref().take(SHOWN).map(quoted).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => Some(shown).filter(|shown| !shown.is_empty()),
        more => Some(format!("{shown} and {more} more")),
    }
}

/// A log that was cut off ends in such a state too, and the guarantee takes it as final.
fn without_rows(tally: &Tally) -> Option<String> {
    let mut has_row = tally.states_with_rows();
    tally.ends.iter().for_each(|&end| has_row[end as usize] = true);
    let names = tally.states.all.iter().zip(has_row).filter(|(_, has_row)| !has_row).map(|(name, _)| name.as_str());
    list(names).map(|list| format!("These states have no row, so they are taken as never left: {list}."))
}

/// A row of probability 0 needs no reward. Where the other rows differ, none of theirs can stand in.
fn without_reward(tally: &Tally, structure: usize) -> Option<String> {
    tally.by_choice(0).find_map(|(choice, all)| {
        let unstated = all.iter().find(|it| it.reward(structure).is_none() && it.upper == 0.0)?;
        let mut rewards = all.iter().filter(|it| it.upper > 0.0).filter_map(|it| it.reward(structure));
        let first = rewards.next()?;
        rewards.any(|reward| reward != first).then(|| {
            let (action, next) = (tally.name(choice), quoted(&tally.states.all[unstated.next as usize]));
            format!("No reward is given for {action} on the way to {next}. If an uncertainty leads there, it earns 0.")
        })
    })
}

/// However seldom it was tried, an action with one listed successor has no uncertainty.
fn certain(tally: &Tally) -> Option<String> {
    let certain = || tally.by_choice(0).filter(|(_, transitions)| transitions.len() == 1);
    let seen = |transitions: &[Transition]| transitions[0].upper as u64;
    let (choice, transitions) = certain().min_by_key(|(_, transitions)| seen(transitions))?;
    let action = tally.name(choice);
    let times = format!("{} observation{}", seen(transitions), if seen(transitions) == 1 { "" } else { "s" });
    Some(match certain().count() {
        1 => format!("Only one successor is listed for {action}, so it is taken as certain after {times}."),
        count => format!(
            "Only one successor is listed for {count} actions, so they are taken as certain: {action} after {times}."
        ),
    })
}
