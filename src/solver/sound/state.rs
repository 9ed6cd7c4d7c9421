//! What is known about the whole model.

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::bellman::Bellman;
use super::bounds::Bounds;
use super::evidence::Biases;
use super::strategies::{Site, Strategies, if_it_matters};
use crate::model::{ChoiceId, Extractor, StateId};
use crate::solver::log::Log;
use crate::solver::numbers::Dyadic;
use crate::solver::problem::Problem;
use crate::solver::side::Side;

/// True bounds on every state's value, and for each player a strategy that earns the bound on its side.
#[derive(Clone, Debug)]
pub struct Core {
    pub(super) problem: Problem,
    /// Which states the objective gives the value 1 or 0.
    pub(super) given: Vec<Option<bool>>,
    pub(super) bounds: Bounds,
    /// For each side, the bounds that were proved with more digits than a double keeps. Strategies rest on those.
    pub(super) unrounded: [FxHashMap<StateId, Dyadic>; 2],
    pub(super) biases: [Biases; 2],
    pub(super) strategies: Strategies,
    pub(super) bellman: Bellman,
    pub(super) extractor: Extractor,
    pub log: Log,
    /// How many threads a step may use. No result depends on it.
    pub threads: usize,
}

impl Core {
    pub fn new(problem: Problem, given: Vec<Option<bool>>, log: Log) -> Core {
        Core {
            bounds: Bounds::initial(&problem, &given),
            unrounded: Default::default(),
            biases: Default::default(),
            strategies: Strategies::new(&problem),
            bellman: Bellman::default(),
            extractor: Extractor::default(),
            problem,
            given,
            log,
            threads: 1,
        }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn is_given(&self, state: StateId) -> bool {
        self.given[state].is_some()
    }

    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// One bound with all the digits that were proved, unless it is infinite, and its bias.
    pub fn evidence(&self, state: StateId, side: Side) -> (Option<RBig>, RBig) {
        let (double, biases) = (self.bounds[side][state], &self.biases[side as usize]);
        let unrounded = self.unrounded[side as usize].get(&state);
        let (value, bias) = match unrounded.filter(|value| !value.is_tighter_than_double(double, side.opposite())) {
            Some(value) => (Some(value.to_fraction()), biases.precise.get(&state).map(Dyadic::to_fraction)),
            None => (double.try_into().ok(), biases.doubles.get(state.index()).and_then(|&bias| bias.try_into().ok())),
        };
        // With relays, every step of an average takes two.
        let steps = 1 + u8::from(self.problem.relays().next().is_some());
        (value, bias.map_or(RBig::ZERO, |bias| bias / RBig::from(steps)))
    }

    /// The Bellman update of one state on both bounds, with a self-loop solved outright.
    #[inline]
    pub fn update(&mut self, state: StateId) {
        let Core { problem, bounds, bellman, .. } = self;
        if !bounds.is_open(state) {
            return;
        }
        // Most states of a large model come here once, so both sides share one walk over the choices.
        let mut best = [(problem.model.choices(state).next().unwrap_or_default(), problem.agent.worst()); 2];
        for choice in problem.model.choices(state) {
            let values = match state.is_among(problem.model.successors(choice)) {
                true => {
                    Side::BOTH.map(|side| bellman.repeat_in_place(problem, state, choice, &bounds[side], side).value)
                }
                false => bellman.choice_on_both(problem, choice, bounds),
            };
            for (best, value) in best.iter_mut().zip(values) {
                if problem.agent.prefers(value, best.1) {
                    *best = (choice, value);
                }
            }
        }
        self.tighten(state, Side::Lower, best[0]);
        self.tighten(state, Side::Upper, best[1]);
    }

    /// Gives `state` the bound that a choice earns, if that is tighter.
    #[inline(always)]
    fn tighten(&mut self, state: StateId, side: Side, (choice, value): (ChoiceId, f64)) {
        let Core { problem, bounds, bellman, strategies, .. } = self;
        let values = &bounds[side];
        if side.inward().prefers(value, values[state]) {
            strategies.note(Site::whole(problem, state), side, choice, bellman, |bellman, choice| {
                if_it_matters(problem, choice, || bellman.answer_in_place(problem, state, choice, values, side))
            });
            bounds[side][state] = value;
        }
    }
}
