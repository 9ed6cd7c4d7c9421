//! Where a probability is 0 or 1, from the supports alone.

use crate::graph::{Predecessors, Supports};
use crate::model::{ChoiceId, Model, StateId};
use crate::query::{Aim, Objective, Query};

/// For each state, `Some(true)` if the probability is 1, `Some(false)` if it is 0, and `None` if it lies between.
///
/// `None` if the query is for no probability, or a curved set can let a successor go: then a probability can tend
/// to 1 with no policy that attains it.
pub(super) fn certainties(model: &Model, query: &Query) -> Option<Vec<Option<bool>>> {
    if !model.sets().iter().all(|set| set.is_polytope() || set.has_constant_support()) {
        return None;
    }
    let game = |helps: Aim| Game {
        model,
        supports: Supports::default(),
        agent_helps: query.agent == helps,
        environment_helps: query.environment == helps,
    };
    Some(match &query.objective {
        Objective::Reach { through, target, steps } => game(Aim::Max).reach(through.as_deref(), target, *steps),
        Objective::Safety { safe, steps } => {
            let is_unsafe: Vec<bool> = safe.iter().map(|is_safe| !is_safe).collect();
            game(Aim::Min).reach(None, &is_unsafe, *steps).into_iter().map(|fails| fails.map(|it| !it)).collect()
        }
        Objective::Next { target } => {
            let mut game = game(Aim::Max);
            model.states().map(|state| verdict(game.risks(state, None, target), game.forces(state, target))).collect()
        }
        _ => return None,
    })
}

fn verdict(is_possible: bool, is_sure: bool) -> Option<bool> {
    (is_sure || !is_possible).then_some(is_sure)
}

/// A game of reaching, in which each player helps or hinders.
struct Game<'a> {
    model: &'a Model,
    supports: Supports,
    agent_helps: bool,
    environment_helps: bool,
}

impl Game<'_> {
    fn reach(&mut self, through: Option<&[bool]>, target: &[bool], steps: Option<u64>) -> Vec<Option<bool>> {
        let predecessors = &Predecessors::new(self.model);
        let may_pass = |state: StateId| through.is_none_or(|through| through[state]);
        let rounds = steps.unwrap_or(u64::MAX);
        let possible =
            grow(predecessors, target, rounds, |state, ahead| may_pass(state) && self.risks(state, None, ahead));
        let sure = match steps {
            Some(_) => grow(predecessors, target, rounds, |state, ahead| may_pass(state) && self.forces(state, ahead)),
            None => self.almost_sure(predecessors, target, possible.clone()),
        };
        possible.into_iter().zip(sure).map(|(is_possible, is_sure)| verdict(is_possible, is_sure)).collect()
    }

    /// The largest part of `region` from which the target can be risked again and again without leaving.
    fn almost_sure(&mut self, predecessors: &Predecessors, target: &[bool], mut region: Vec<bool>) -> Vec<bool> {
        loop {
            predecessors.propagate(self.model.states(), |state| {
                let drops = region[state] && !target[state] && !self.forces(state, &region);
                region[state] &= !drops;
                drops
            });
            let joins = |state: StateId, ahead: &[bool]| region[state] && self.risks(state, Some(&region), ahead);
            let smaller = grow(predecessors, target, u64::MAX, joins);
            if smaller == region {
                return region;
            }
            region = smaller;
        }
    }

    fn agent_secures(&mut self, state: StateId, mut holds: impl FnMut(&mut Self, ChoiceId) -> bool) -> bool {
        let mut choices = self.model.choices(state);
        if self.agent_helps { choices.any(|it| holds(self, it)) } else { choices.all(|it| holds(self, it)) }
    }

    /// Whether the next state is sure to be `inside`.
    fn forces(&mut self, state: StateId, inside: &[bool]) -> bool {
        self.agent_secures(state, |game, choice| match game.environment_helps {
            true => game.supports.can_stay(game.model, choice, |next| inside[next]),
            false => game.model.successors(choice).iter().all(|&next| inside[next]),
        })
    }

    /// Whether the next state is sure to be in the `region`, if there is one, and may be `ahead`.
    fn risks(&mut self, state: StateId, region: Option<&[bool]>, ahead: &[bool]) -> bool {
        let inside = |next: StateId| region.is_none_or(|region| region[next]);
        self.agent_secures(state, |Game { model, supports, environment_helps, .. }, choice| match environment_helps {
            true => supports.reachable_within(model, choice, inside).is_some_and(|mut all| all.any(|next| ahead[next])),
            false => {
                model.successors(choice).iter().all(|&next| inside(next))
                    && !supports.can_stay(model, choice, |next| !ahead[next])
            }
        })
    }
}

/// Adds to `start`, for this many rounds, the predecessors that join the states of the rounds before.
fn grow(
    predecessors: &Predecessors,
    start: &[bool],
    rounds: u64,
    mut joins: impl FnMut(StateId, &[bool]) -> bool,
) -> Vec<bool> {
    let mut inside = start.to_vec();
    let mut newest: Vec<StateId> = (0..start.len() as u32).map(StateId).filter(|&state| start[state]).collect();
    for _ in 0..rounds {
        newest = newest.iter().flat_map(|&state| predecessors.of(state)).copied().filter(|&it| !inside[it]).collect();
        newest.sort_unstable_by_key(|state| state.0);
        newest.dedup();
        newest.retain(|&state| joins(state, &inside));
        if newest.is_empty() {
            break;
        }
        newest.iter().for_each(|&state| inside[state] = true);
    }
    inside
}
