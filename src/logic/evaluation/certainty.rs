//! Where a probability is 0 or 1, from the supports alone.

use crate::graph::{Contest, Player, Spread, Supports};
use crate::model::{Extractor, Model, StateId};
use crate::query::{Aim, Objective, Query};

/// For each state, `Some(true)` if the probability is 1, `Some(false)` if it is 0, and `None` if it lies between.
///
/// `None` if the query is for no probability, or a curved set or a shared budget can let a successor go: then a probability can tend
/// to 1 with no policy that attains it.
pub(super) fn certainties(model: &Model, query: &Query) -> Option<Vec<Option<bool>>> {
    if !model.sets().iter().all(|set| set.is_polytope() || set.has_constant_support())
        || query.agent != query.environment && model.state_that_shares_supports().is_some()
    {
        return None;
    }
    let model = &model.spelt_out().ok()?;
    // Whether the path holds if it ends in each state, and if it never ends.
    let (holds_at, steps, holds_for_ever) = match &query.objective {
        Objective::Reach { target, steps, .. } => (target, *steps, false),
        Objective::Safety { safe, steps } => (safe, *steps, true),
        Objective::Next { target } => (target, Some(1), false),
        _ => return None,
    };
    let ending = |state| query.objective.ends_at(state).map(|value| value == 1.0);
    let open: Vec<StateId> = model.states().filter(|&state| ending(state).is_none()).collect();
    let part = Extractor::default().extract(model, &open, |_| true);
    let (spread, supports) = (&Spread::new(&part.model), &mut Supports::default());
    // The maximiser plays for a chance that the path holds, and the minimiser for one that it fails.
    let [may_hold, may_fail] = [(Aim::Max, true), (Aim::Min, false)].map(|(aim, outcome)| {
        let player = Player { is_agent: query.agent == aim, is_environment: query.environment == aim };
        let mut contest = Contest { model: &part.model, inner: open.len(), spread, supports, player };
        let is_won = |state: StateId| holds_at[part.states[state]] == outcome;
        match steps {
            Some(steps) => contest.solve_for_steps(steps, is_won),
            None => contest.solve(is_won, |_| false, |_| holds_for_ever == outcome, |_, _| ()),
        }
    });
    let mut known: Vec<Option<bool>> = model.states().map(ending).collect();
    for ((&state, may_hold), may_fail) in open.iter().zip(may_hold).zip(may_fail) {
        known[state] = (!may_hold || !may_fail).then_some(!may_fail);
    }
    Some(known)
}
