//! A policy as a table.

use super::header::Header;
use super::names::name_in;
use super::numbers::Numbers;
use super::rows::Cell;
use crate::formats::input::{Column, squeezed};
use crate::formats::listing::Name;
use crate::formats::policy::{PolicyFile, PolicyRow, steps_left, without_needless_steps};
use crate::text::{Diagnostic, composed, quoted};

/// The headings of the columns that only a policy has, all [`squeezed`].
const STEPS_LEFT: &[&str] = &["stepsleft", "stepsremaining", "remainingsteps", "stepstogo"];
const MEMORY: &[&str] = &["memory"];
/// The page's table of results has a state's whole schedule in one cell.
const SCHEDULE: &[&str] = &["bystepsleft"];
/// Its other columns, which say nothing about the agent.
const RESULTS: &[&str] = &["lower", "upper", "environment"];

/// The rows that have an action.
pub(in crate::formats) fn policy(text: &str) -> Result<PolicyFile<'_>, Diagnostic> {
    let found =
        Header::find(text, &[Column::State, Column::Action], &[Column::State, Column::Action, Column::Probability]);
    let (header, mut table) =
        found.map_err(|it| it.suggest("a policy is a table with the columns `state` and `action`"))?;
    let position = |names: &[&str]| header.headings.iter().position(|heading| names.contains(&&*squeezed(heading)));
    let [steps, memory, schedule] = [STEPS_LEFT, MEMORY, SCHEDULE].map(position);
    let [state, action, probability] =
        [Column::State, Column::Action, Column::Probability].map(|it| header.position(it));
    let is_read = |at: usize| [state, action, probability, steps, memory, schedule].contains(&Some(at));
    let others = header.headings.iter().enumerate().filter(|(at, heading)| !is_read(*at) && !heading.is_empty());
    let warnings = others.filter(|(_, heading)| !RESULTS.contains(&&*squeezed(heading))).map(|(_, heading)| {
        format!("The policy's column {} is ignored. Only `state`, `steps_left`, `memory`, `action` and `probability` are read.", quoted(heading))
    });
    let (mut file, mut numbers) = (PolicyFile { rows: Vec::new(), warnings: warnings.collect() }, Numbers::default());
    while table.advance(text)? {
        let filled = |position: Option<usize>| position.map(|at| table.cell(at)).filter(|cell| !cell.text.is_empty());
        let (true, Some(action)) = (header.is_above(&table)?, filled(action)) else { continue };
        let row = PolicyRow {
            state: name(&header.filled(&table, Column::State)?),
            memory: filled(memory).map(|cell| composed(&name_in(cell.text)).into_owned()),
            steps_left: filled(steps).map(|cell| steps_left(&name_in(cell.text), cell.span)).transpose()?,
            action: name(&action),
            probability: filled(probability).map(|cell| numbers.probability(&cell)).transpose()?,
        };
        match filled(schedule) {
            Some(cell) => file.rows.extend(stretches(&row, &cell)?),
            None => file.rows.push(row),
        }
    }
    if schedule.is_some() {
        without_needless_steps(&mut file.rows);
    }
    Ok(file)
}

fn name(cell: &Cell) -> Name<'static> {
    Name { text: name_in(cell.text).into_owned().into(), span: cell.span.clone() }
}

/// Reads `1 to 2: fast; 3 to 4: slow`, where an action's name may have a semicolon too.
fn stretches(row: &PolicyRow<'static>, cell: &Cell) -> Result<Vec<PolicyRow<'static>>, Diagnostic> {
    let mut rows: Vec<PolicyRow> = Vec::new();
    for part in cell.text.split("; ") {
        let (steps, action) = part.split_once(": ").unwrap_or(("", part));
        match (steps_left(steps, cell.span.clone()), rows.last_mut()) {
            (Err(_), Some(last)) => last.action.text.to_mut().extend(["; ", part]),
            (steps, _) => {
                let action = Name { text: action.to_owned().into(), span: cell.span.clone() };
                rows.push(PolicyRow { steps_left: Some(steps?), action, ..row.clone() });
            }
        }
    }
    Ok(rows)
}
