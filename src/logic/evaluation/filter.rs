//! Filters: one value from those of many states, of which some may not be known to belong.

use super::quantity::Quantity;
use super::value::{Context, States, Table, Value, junction_of};
use crate::expression::{Arithmetic, Comparison};
use crate::logic::property::FilterKind;
use crate::logic::property::formula::{Filter, Node};
use crate::model::{Model, StateId, StateNames};
use crate::solver::SolveError;
use crate::sorting::CompactSort;
use crate::uncertainty::Aim;

/// A state that satisfies a filter, or may.
pub(super) struct Member {
    pub state: StateId,
    pub is_sure: bool,
    pub value: Value,
}

pub(super) fn members(context: &mut Context, of: &Node, states: &Node) -> Result<Vec<Member>, SolveError> {
    let mut members = Vec::new();
    for state in context.model.states() {
        let belongs = context.value(states, state)?.truth();
        if belongs != Some(false) {
            members.push(Member { state, is_sure: belongs.is_some(), value: context.value(of, state)? });
        }
    }
    Ok(members)
}

pub(super) fn no_state() -> SolveError {
    SolveError("no state satisfies the filter".into())
}

/// The filter's value in the states that are `needed`.
pub(super) fn apply(filter: &Filter, context: &mut Context, needed: &States) -> Result<Table, SolveError> {
    let mut members = members(context, &filter.of, &filter.states)?;
    let sum = |terms: &mut dyn Iterator<Item = Quantity>| {
        let mut total = Quantity::whole(0);
        for term in terms {
            total =
                total.compute(Arithmetic::Add, &term).map_err(|cause| SolveError(format!("in a filter: {cause}")))?;
        }
        Ok::<_, SolveError>(total)
    };
    let or_nothing = |member: &Member, term: Quantity| if member.is_sure { term } else { term.or(&Quantity::whole(0)) };
    let total = |members: &[Member]| sum(&mut members.iter().map(|it| or_nothing(it, it.value.number().clone())));
    let sure_count = members.iter().filter(|member| member.is_sure).count();
    Ok(Table::Same(match filter.kind {
        FilterKind::ForAll | FilterKind::Exists => {
            let decisive = filter.kind == FilterKind::Exists;
            let truths = members.iter().map(|it| it.value.truth().filter(|&holds| it.is_sure || holds != decisive));
            Value::Truth(junction_of(decisive, truths))
        }
        FilterKind::Count => {
            let least = members.iter().filter(|it| it.is_sure && it.value.truth() == Some(true)).count();
            let most = members.iter().filter(|it| it.value.truth() != Some(false)).count();
            Value::Number(Quantity::whole(least).or(&Quantity::whole(most)))
        }
        FilterKind::Sum => Value::Number(total(&members)?),
        _ if members.is_empty() => return Err(no_state()),
        FilterKind::Extreme(aim) => Value::Number(extreme(&members, aim)),
        FilterKind::WhereExtreme(aim) => return Ok(where_extreme(&members, aim, needed)),
        FilterKind::Average if sure_count == members.len() => {
            let average = total(&members)?.compute(Arithmetic::Divide, &Quantity::whole(sure_count));
            Value::Number(average.unwrap_or(Quantity::UNKNOWN))
        }
        FilterKind::State if sure_count > 1 => {
            let remedy = "use `first`, `min`, `max` or `range`";
            return Err(SolveError(format!("the filter asks for one state, but {sure_count} satisfy it: {remedy}")));
        }
        FilterKind::First => {
            sort_as_prism(&mut members, context.model);
            let last = members.iter().position(|member| member.is_sure).unwrap_or(members.len() - 1);
            any_of(&members[..=last])
        }
        _ => any_of(&members),
    }))
}

pub(super) fn any_of(members: &[Member]) -> Value {
    members[1..].iter().fold(members[0].value.clone(), |all, member| all.or(&member.value))
}

/// PRISM numbers states by the values of their variables.
fn sort_as_prism(members: &mut [Member], model: &Model) {
    if let StateNames::Valuations(all) = model.state_names() {
        members.compact_sort_by(|a, b| all.values(a.state).cmp(all.values(b.state)));
    }
}

/// It lies between the extreme of all that may belong and that of all that do.
fn extreme(members: &[Member], aim: Aim) -> Quantity {
    let among = |only_sure: bool| {
        let values = members.iter().filter(|it| it.is_sure || !only_sure).map(|it| it.value.number().clone());
        values.reduce(|all, one| all.extreme(aim, &one))
    };
    among(false).zip(among(true)).map_or_else(|| any_of(members).number().clone(), |(may, must)| may.or(&must))
}

fn where_extreme(members: &[Member], aim: Aim, needed: &States) -> Table {
    let (best, comparison) =
        (extreme(members, aim), if aim == Aim::Min { Comparison::AtMost } else { Comparison::AtLeast });
    let attains: Vec<_> = members.iter().map(|it| it.value.number().compare(comparison, &best)).collect();
    let is_one_left = attains.iter().filter(|&&it| it != Some(false)).count() == 1;
    let truth = |state: &StateId| match members.binary_search_by_key(&state.0, |member| member.state.0) {
        Ok(at) if attains[at] != Some(false) => {
            (members[at].is_sure && (is_one_left || attains[at].is_some())).then_some(true)
        }
        _ => Some(false),
    };
    Table::Each(needed.clone(), needed.iter().map(|state| Value::Truth(truth(state))).collect())
}
