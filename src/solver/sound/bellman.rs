//! The robust Bellman update (Equation 2 of the paper), rounded away from the value.

use super::bounds::Bounds;
use crate::graph::Supports;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::uncertainty::{Aim, Bracket, Scratch, UncertaintySet};

/// The buffers that let updates run without allocating.
#[derive(Clone, Debug, Default)]
pub struct Bellman {
    pub supports: Supports,
    /// The environment's distribution, as left by the last method that says it writes one.
    pub witness: Vec<f64>,
    scratch: Scratch,
    gathered: Vec<f64>,
    inside: Vec<bool>,
}

/// What a choice is worth when it is repeated for as long as the play stays in some set of states.
#[derive(Clone, Copy, Debug)]
pub struct Repeated {
    pub value: f64,
    /// How much rounding and an inexact optimiser leave open.
    pub error: f64,
    /// Whether the environment prefers to stay for ever.
    pub stays: bool,
}

impl Bellman {
    /// Encloses the environment's best expectation of `values`.
    #[inline(always)]
    pub fn expectation(&mut self, problem: &Problem, choice: ChoiceId, values: &[f64]) -> Bracket {
        match *problem.model.successors(choice) {
            [only] => Bracket::exactly(values[only]),
            ref successors => self.optimise(problem, problem.model.set(choice), successors, values),
        }
    }

    /// Nearly all choices of real models have at most three successors, whose values then stay in registers.
    // A browser would compile each inlined copy again, while the run waits in slow code.
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn optimise(&mut self, problem: &Problem, set: &UncertaintySet, successors: &[StateId], values: &[f64]) -> Bracket {
        let aim = problem.environment;
        match *successors {
            [a, b] if !problem.skips_tables => set.optimise(&[values[a], values[b]], aim, &mut self.scratch),
            [a, b, c] if !problem.skips_tables && set.has_table() => {
                set.optimise(&[values[a], values[b], values[c]], aim, &mut self.scratch)
            }
            _ => self.optimise_many(problem, set, successors, values),
        }
    }

    #[inline(never)]
    fn optimise_many(
        &mut self,
        problem: &Problem,
        set: &UncertaintySet,
        successors: &[StateId],
        values: &[f64],
    ) -> Bracket {
        in_passes(problem, set, successors, values, &mut self.scratch, None).unwrap_or_else(|| {
            self.gather(successors, values);
            set.optimise(&self.gathered, problem.environment, &mut self.scratch)
        })
    }

    /// Like [`Self::expectation`], and writes the witness.
    #[inline]
    pub fn pick(&mut self, problem: &Problem, choice: ChoiceId, values: &[f64]) -> Bracket {
        let successors = problem.model.successors(choice);
        let set = problem.model.set(choice);
        if successors.len() > 1 && (problem.skips_tables || !set.has_table()) {
            self.witness.resize(successors.len(), 0.0);
            let witness = Some(&mut self.witness[..]);
            if let Some(optimum) = in_passes(problem, set, successors, values, &mut self.scratch, witness) {
                return optimum;
            }
        }
        self.gather(successors, values);
        self.pick_gathered(problem, choice, problem.environment)
    }

    /// Like [`Self::pick`], for successors that are worth `values` in their order.
    pub fn pick_among(&mut self, problem: &Problem, choice: ChoiceId, values: &[f64]) -> Bracket {
        values.clone_into(&mut self.gathered);
        self.pick_gathered(problem, choice, problem.environment)
    }

    /// Writes the witness that has the highest expected `preference`, and returns that.
    pub fn pick_by(&mut self, problem: &Problem, choice: ChoiceId, preference: impl Fn(StateId) -> f64) -> f64 {
        self.gathered.clear();
        self.gathered.extend(problem.model.successors(choice).iter().map(|&successor| preference(successor)));
        self.pick_gathered(problem, choice, Aim::Max).lower
    }

    /// Bounds what `choice` is worth when its successors are worth `values`.
    #[inline(always)]
    pub fn choice(&mut self, problem: &Problem, choice: ChoiceId, values: &[f64], side: Side) -> f64 {
        with_reward(problem, choice, self.expectation(problem, choice, values), side)
    }

    /// [`Self::choice`] on the lower and on the upper bound.
    #[inline(always)]
    pub fn choice_on_both(&mut self, problem: &Problem, choice: ChoiceId, bounds: &Bounds) -> [f64; 2] {
        let lower = self.choice(problem, choice, &bounds.lower, Side::Lower);
        [lower, self.choice(problem, choice, &bounds.upper, Side::Upper)]
    }

    /// The agent's best choice, and a bound on its worth.
    #[inline]
    pub fn state(&mut self, problem: &Problem, state: StateId, values: &[f64], side: Side) -> (ChoiceId, f64) {
        // With the side known, the compiler drops the other end of each bracket.
        match side {
            Side::Lower => best_choice(problem, state, |choice| self.choice(problem, choice, values, Side::Lower)),
            Side::Upper => best_choice(problem, state, |choice| self.choice(problem, choice, values, Side::Upper)),
        }
    }

    /// Brings the relays of the whole problem up to date with the states that they lead to.
    pub fn update_relays(&mut self, problem: &Problem, values: &mut [f64], side: Side) {
        for relay in problem.relays() {
            values[relay] = self.state(problem, relay, values, side).1;
        }
    }

    /// Encloses the worth of repeating `choice` until it leaves `inside`, and writes the witness. `None` if it cannot
    /// leave. A loss is not repeated, and reads the `values` inside too.
    pub fn exit(
        &mut self,
        problem: &Problem,
        choice: ChoiceId,
        values: &[f64],
        inside: impl Fn(StateId) -> bool,
    ) -> Option<Bracket> {
        let successors = problem.model.successors(choice);
        self.inside.clear();
        self.inside.extend(successors.iter().map(|&successor| inside(successor) && !problem.is_loss(choice)));
        if !self.inside.contains(&false) {
            return None;
        }
        if !self.inside.contains(&true) {
            let expectation = self.pick(problem, choice, values);
            let [lower, upper] = Side::BOTH.map(|side| with_reward(problem, choice, expectation, side));
            return Some(Bracket { lower, upper });
        }
        self.gather(successors, values);
        self.witness.resize(successors.len(), 0.0);
        let Bellman { gathered, inside, scratch, witness, .. } = self;
        let reward = problem.step_reward(choice);
        Some(problem.model.set(choice).exit_value(reward, gathered, inside, problem.environment, scratch, witness))
    }

    /// Lets the environment choose between [`Self::exit`] and, if it can, staying `inside` for the worth `staying`.
    /// Writes the witness unless it stays.
    pub fn repeat(
        &mut self,
        problem: &Problem,
        choice: ChoiceId,
        values: &[f64],
        inside: impl Fn(StateId) -> bool,
        staying: f64,
        side: Side,
    ) -> Repeated {
        let stay = Repeated { value: staying, error: 0.0, stays: true };
        let Some(exit) = self.exit(problem, choice, values, &inside) else { return stay };
        let prefers_staying = !problem.is_loss(choice) && problem.environment.prefers(staying, side.of(exit));
        if prefers_staying && self.supports.can_stay(&problem.model, choice, inside) {
            return stay;
        }
        Repeated { value: side.of(exit), error: exit.width(), stays: false }
    }

    /// Like [`Self::choice`], with a self-loop of `state` solved outright. Writes the witness unless it stays.
    pub fn repeat_in_place(
        &mut self,
        problem: &Problem,
        state: StateId,
        choice: ChoiceId,
        values: &[f64],
        side: Side,
    ) -> Repeated {
        // Under a discount a self-loop is no stay: every step ends the play with some probability.
        let inside = |other| other == state && problem.discount().is_none();
        self.repeat(problem, choice, values, inside, problem.worth_of_repeating(choice, side), side)
    }

    /// Writes the witness of [`Self::repeat_in_place`], also if it stays.
    pub fn answer_in_place(&mut self, problem: &Problem, state: StateId, choice: ChoiceId, values: &[f64], side: Side) {
        if self.repeat_in_place(problem, state, choice, values, side).stays {
            self.pick_by(problem, choice, |successor| f64::from(successor == state));
        }
    }

    #[inline]
    fn gather(&mut self, successors: &[StateId], values: &[f64]) {
        self.gathered.clear();
        self.gathered.extend(successors.iter().map(|&successor| values[successor]));
    }

    #[inline]
    fn pick_gathered(&mut self, problem: &Problem, choice: ChoiceId, aim: Aim) -> Bracket {
        self.witness.resize(self.gathered.len(), 0.0);
        problem.model.set(choice).pick(&self.gathered, aim, &mut self.scratch, &mut self.witness)
    }
}

#[inline(never)]
fn in_passes(
    problem: &Problem,
    set: &UncertaintySet,
    successors: &[StateId],
    values: &[f64],
    scratch: &mut Scratch,
    witness: Option<&mut [f64]>,
) -> Option<Bracket> {
    let values = successors.iter().map(|&successor| values[successor]);
    set.optimise_in_passes(problem.vectors?, values, problem.environment, scratch, witness)
}

/// Bounds the choice's reward plus the discounted `expectation`.
#[inline(always)]
pub fn with_reward(problem: &Problem, choice: ChoiceId, expectation: Bracket, side: Side) -> f64 {
    let future = side.of(expectation);
    side.add(
        problem.step_reward(choice),
        problem.discount_of(choice).map_or(future, |discount| side.scale(discount, future)),
    )
}

/// The first of the choices whose `worth` the agent likes best, and that worth.
#[inline(always)]
pub fn best_choice(problem: &Problem, state: StateId, mut worth: impl FnMut(ChoiceId) -> f64) -> (ChoiceId, f64) {
    let choices = problem.model.choices(state);
    let mut best = (choices.clone().next().unwrap_or_default(), problem.agent.worst());
    for choice in choices {
        let value = worth(choice);
        if problem.agent.prefers(value, best.1) {
            best = (choice, value);
        }
    }
    best
}
