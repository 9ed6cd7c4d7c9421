//! Rewards on states and on transitions: `.srew` and `.trew` files.

use super::Transition;
use super::table::{Size, Table};
use crate::expression::Number;
use crate::formats::numbered::Field;
use crate::formats::{Role, unpacked_name};
use crate::sorting::CompactSort;
use crate::text::{Diagnostic, limits, quoted};

/// One reward structure, with the positions of its tables.
pub(super) struct Structure {
    pub name: Option<String>,
    stem: String,
    pub of_states: Option<usize>,
    pub of_transitions: Option<usize>,
}

/// A file's name without its folder and extension, and the number that it ends with.
fn stem(file_name: &str) -> (&str, Option<u32>) {
    let name = unpacked_name(file_name.rsplit(['/', '\\']).next().unwrap_or(file_name));
    let of_storm = [".state.rew", ".trans.rew"].iter().find_map(|ending| name.strip_suffix(ending));
    let stem = of_storm.or_else(|| Some(name.rsplit_once('.')?.0)).unwrap_or(name);
    (stem, stem[stem.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse().ok())
}

/// Pairs the tables by the names in their comments, or else by those of their files, which PRISM numbers.
pub(super) fn structures(tables: &[Table], file_names: &[String]) -> Result<Vec<Structure>, Diagnostic> {
    let is_rewards = |&position: &usize| matches!(tables[position].role, Role::StateRewards | Role::TransitionRewards);
    let stem_of = |position: usize| stem(&file_names[tables[position].file]);
    let mut positions: Vec<usize> = (0..tables.len()).filter(is_rewards).collect();
    positions.compact_sort_by_key(|&position| stem_of(position).1);
    let is_lone_pair = matches!(positions[..], [a, b] if stem_of(a).1.is_none() || stem_of(b).1.is_none());
    let mut structures: Vec<Structure> = Vec::new();
    for position in positions {
        let (table, (stem, _)) = (&tables[position], stem_of(position));
        let slot = |own: &Structure| if table.role == Role::StateRewards { own.of_states } else { own.of_transitions };
        let partner = structures.iter().rposition(|own| match (&own.name, &table.name) {
            (Some(own), Some(name)) => own == name,
            _ => slot(own).is_none() && (own.stem == stem || is_lone_pair),
        });
        let index = partner.unwrap_or_else(|| {
            structures.push(Structure { name: None, stem: stem.into(), of_states: None, of_transitions: None });
            structures.len() - 1
        });
        limits::REWARD_STRUCTURES.check(structures.len(), 0..0).map_err(|refusal| refusal.in_file(table.file))?;
        let own = &mut structures[index];
        if slot(own).is_some() {
            let name = quoted(table.name.as_deref().unwrap_or_default());
            return Err(table.header().mistake(format!("the rewards {name} are given twice")).in_file(table.file));
        }
        own.name = own.name.take().or_else(|| table.name.clone());
        *(if table.role == Role::StateRewards { &mut own.of_states } else { &mut own.of_transitions }) = Some(position);
    }
    Ok(structures)
}

pub(super) fn of_state(table: &mut Table, state: u32, size: Size) -> Result<Number, Diagnostic> {
    let mut lines = table.take(state, 0, size);
    match (lines.next(), lines.next()) {
        (None, _) => Ok(Number::ZERO),
        (Some((_, reward)), None) => reward.exact(),
        (_, Some((repeat, _))) => Err(repeat.mistake(format!("state {state} has a reward already"))),
    }
}

/// The reward of each transition. A line pays one transition: PRISM writes a line for each of several
/// parallel ones, in their order, but leaves out those that earn nothing.
pub(super) fn by_transition<'a>(
    lines: impl Iterator<Item = (Field<'a>, Field<'a>)>,
    all: &[Transition],
    size: Size,
) -> Result<Vec<Option<Number>>, Diagnostic> {
    let mut rewards = vec![None; all.len()];
    let mut parallel = Vec::new();
    for (line, mut rest) in lines {
        let target = rest.word().state(size.states)?;
        let start = all.partition_point(|transition| transition.target < target);
        let end = all.partition_point(|transition| transition.target <= target);
        if start == end {
            return Err(line.mistake("the model has no such transition"));
        }
        let paid = rewards[start..end].partition_point(Option::is_some);
        if start + paid == end {
            return Err(line.mistake("this transition has a reward already"));
        }
        rewards[start + paid] = Some(rest.exact()?);
        parallel.extend((paid == 0 && end - start > 1).then_some((line, start..end)));
    }
    for (line, range) in parallel.into_iter().filter(|(_, range)| rewards[range.end - 1].is_none()) {
        let probability = |transition: &Transition| transition.probability.probability().ok();
        if all[range].windows(2).any(|pair| probability(&pair[0]) != probability(&pair[1])) {
            return Err(line
                .mistake("several transitions with different probabilities join these states, and this may pay any")
                .suggest("give each a line, in the order of the .tra file, with 0 for those that earn nothing"));
        }
    }
    Ok(rewards)
}
