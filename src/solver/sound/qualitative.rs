//! The states whose value the graph alone decides: 0, 1 or infinity.

use super::bounds::Bounds;
use super::state::Core;
use crate::graph::{Contest, Spread, Supports, Win};
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Part, Payoff};
use crate::solver::report::EventKind;
use crate::solver::side::Side;
use crate::uncertainty::Aim;

/// Fixes the bounds of the part's decided states.
pub(super) fn decide_by_graph(core: &mut Core, part: &Part, spread: &Spread) {
    let Core { bounds, bellman, log, .. } = core;
    let mut analysis = Analysis { part, bounds, spread, supports: &mut bellman.supports };
    // An infinite value is found where the maximiser wins; the others where a player cannot get away from them.
    let found: Vec<(f64, Vec<bool>)> = match part.problem.payoff {
        Payoff::Reach => vec![(0.0, analysis.escapes_from(0.0)), (1.0, analysis.escapes_from(1.0))],
        Payoff::Safety => vec![(1.0, analysis.escapes_from(1.0)), (0.0, analysis.escapes_from(0.0))],
        // Gains and losses can add up to 0, or not, on the same graph.
        _ if part.problem.has_losses => vec![(f64::INFINITY, analysis.infinite(&mut |_, _| ()))],
        Payoff::Total | Payoff::ShortestPath => {
            vec![(f64::INFINITY, analysis.infinite(&mut |_, _| ())), (0.0, analysis.escapes_from(0.0))]
        }
        Payoff::Discounted(_) | Payoff::Average => Vec::new(),
    };
    for (value, won) in found.into_iter().filter(|(value, won)| won[..part.inner].contains(&value.is_infinite())) {
        let decided = part.inner_states().filter(|&state| won[state] == value.is_infinite());
        let decided = decided.map(|state| part.states[state]);
        let kind = match value {
            0.0 => EventKind::FoundZero,
            1.0 => EventKind::FoundOne,
            _ => EventKind::FoundInfinite,
        };
        log.record(kind, None, decided.clone().filter(|&state| bounds.is_open(state)));
        decided.for_each(|state| bounds.fix(state, value));
    }
}

impl Core {
    /// Fixes the states from which an agent who shuns the target can keep away from it for good, if a few passes over the
    /// whole model find them. Those read memory in its order, and cost far less than finding and copying components.
    pub fn decide_avoidable(&mut self) {
        let Core { problem, bounds, bellman, log, .. } = self;
        if !matches!(problem.payoff, Payoff::Reach | Payoff::Safety) || problem.agent == problem.leaver() {
            return;
        }
        let (model, idle, leaver) = (&problem.model, problem.idle_value(), problem.player(problem.leaver()));
        let mut escapes: Vec<bool> = bounds[problem.converging_side()].iter().map(|&value| value != idle).collect();
        // Models are built outward from their initial states, so later states are nearer to the target.
        let mut avoidable: Vec<StateId> = model.states().filter(|&it| bounds.is_open(it) && !escapes[it]).collect();
        avoidable.reverse();
        let has_ended = Spread::by_passes(&mut avoidable, |state| {
            let risks =
                |choice| leaver.secures(&mut bellman.supports, model, choice, |to| escapes[to], |_| false, |_| false);
            escapes[state] = leaver.choice(model, state, risks).is_some();
            escapes[state]
        });
        if has_ended {
            let kind = if idle == 0.0 { EventKind::FoundZero } else { EventKind::FoundOne };
            log.record(kind, None, avoidable.iter().rev().copied());
            avoidable.into_iter().for_each(|state| bounds.fix(state, idle));
        }
    }
}

pub(super) struct Analysis<'a, 'b> {
    pub part: &'a Part,
    /// Of the whole problem. Those of the part's outer states tell exactly whether a value is 0, 1 or infinite.
    pub bounds: &'a Bounds,
    pub spread: &'a Spread<'b>,
    pub supports: &'a mut Supports,
}

impl<'b> Analysis<'_, 'b> {
    /// Where the maximiser can, with positive probability, miss the target of a shortest path or collect reward for
    /// ever. The paper asks for a sure win, which misses some of these states.
    pub fn infinite(&mut self, note: &mut dyn FnMut(StateId, Win)) -> Vec<bool> {
        let (part, bounds) = (self.part, self.bounds);
        let counts = |choice| part.problem.worth_of_repeating(choice, Side::Lower) == f64::INFINITY;
        self.contest(Aim::Max).solve(|state| bounds.lower[part.states[state]] == f64::INFINITY, |_| false, counts, note)
    }

    /// Where the player who dislikes `extreme`, which is 0 or 1, gets something else with positive probability.
    fn escapes_from(&mut self, extreme: f64) -> Vec<bool> {
        let (part, bounds) = (self.part, self.bounds);
        let differs = |state: StateId| {
            let bracket = bounds.of(part.states[state]);
            bracket.lower != extreme || bracket.upper != extreme
        };
        let is_rewarded = |choice: ChoiceId| part.problem.step_reward(choice) > 0.0;
        let idling_escapes = part.problem.idle_value() != extreme;
        let aim = if extreme == 0.0 { Aim::Max } else { Aim::Min };
        self.contest(aim).solve(differs, is_rewarded, |_| idling_escapes, |_, _| ())
    }

    fn contest(&mut self, aim: Aim) -> Contest<'_, 'b> {
        let problem = &self.part.problem;
        Contest {
            model: &problem.model,
            inner: self.part.inner,
            spread: self.spread,
            supports: self.supports,
            player: problem.player(aim),
        }
    }
}
