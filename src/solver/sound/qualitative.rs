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
    /// An agent who shuns the target can often just wait. So it takes the first action everywhere that does not risk the
    /// target at once, and if it never lacks one, the states that it meets are decided without any search for components.
    pub fn decide_avoidable(&mut self) {
        let Core { problem, bounds, bellman, log, .. } = self;
        if !matches!(problem.payoff, Payoff::Reach | Payoff::Safety) || problem.agent == problem.leaver() {
            return;
        }
        let (model, idle, leaver) = (&problem.model, problem.idle_value(), problem.player(problem.leaver()));
        let is_lost = |state: StateId| bounds[problem.converging_side()][state] != idle;
        let (mut is_met, mut met, mut waiting) =
            (vec![false; model.state_count()], Vec::new(), model.initial_states().to_vec());
        while let Some(state) = waiting.pop() {
            if is_lost(state) || !bounds.is_open(state) || std::mem::replace(&mut is_met[state], true) {
                continue;
            }
            let is_safe = |&choice: &ChoiceId| {
                !leaver.secures(&mut bellman.supports, model, choice, is_lost, |_| false, |_| false)
            };
            let Some(choice) = model.choices(state).find(is_safe) else { return };
            met.push(state);
            waiting.extend(model.successors(choice));
        }
        log.record(if idle == 0.0 { EventKind::FoundZero } else { EventKind::FoundOne }, None, met.iter().copied());
        met.into_iter().for_each(|state| bounds.fix(state, idle));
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
