//! A model and a query, reduced to what the solver needs.

use super::rewards::ChoiceRewards;
use super::side::Side;
use crate::graph::Player;
use crate::model::{ChoiceId, Extractor, Model, StateId};
use crate::uncertainty::{Aim, Bracket, Vectors, range_of};

/// What a play earns. Targets are states whose bounds are equal from the start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Payoff {
    Reach,
    Safety,
    Total,
    ShortestPath,
    Average,
    Discounted(f64),
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub model: Model,
    pub payoff: Payoff,
    pub agent: Aim,
    pub environment: Aim,
    /// One per choice, or none for probabilities.
    pub rewards: ChoiceRewards,
    /// Under a discount, whether each choice leaves the discounting to its relays. Empty if none does.
    pub is_undiscounted: Vec<bool>,
    /// The number of the user's states. In the whole problem, the relays follow them.
    pub first_relay: usize,
    /// Whether an undiscounted sum has negative rewards. None of them can be repeated for ever.
    pub has_losses: bool,
    /// For the rows that no table holds, unless the precision needs every digit.
    pub vectors: Option<Vectors>,
    /// Whether those rows that a table holds go the same way. Only tests ask for that.
    pub skips_tables: bool,
}

/// A problem on some states of a larger one. The successors that follow them have no choices, and fixed bounds.
#[derive(Clone, Debug)]
pub struct Part {
    pub problem: Problem,
    /// How many states have choices.
    pub inner: usize,
    /// What each state is in the larger problem.
    pub states: Vec<StateId>,
    /// What each choice is in the larger problem.
    pub choices: Vec<ChoiceId>,
}

impl Part {
    pub fn inner_states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        self.problem.model.states().take(self.inner)
    }

    pub fn outer_states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (self.inner as u32..self.states.len() as u32).map(StateId)
    }

    /// The part of the same larger problem that has only these of the inner states, in their order.
    pub fn narrowed(self, extractor: &mut Extractor, inner: &[StateId]) -> Part {
        let mut part = self.problem.part(extractor, inner, |_| true);
        part.states.iter_mut().for_each(|state| *state = self.states[*state]);
        part.choices.iter_mut().for_each(|choice| *choice = self.choices[*choice]);
        part
    }

    /// The `values` of the inner states, then outer ones that the environment keeps away from.
    pub fn shunning_exits(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values[..self.inner].to_vec();
        values.resize(self.states.len(), self.problem.environment.worst());
        values
    }

    /// The larger problem must be the whole.
    pub fn is_relay(&self, state: StateId) -> bool {
        self.problem.is_relay(self.states[state])
    }

    /// What the inner states are in the larger problem.
    pub fn inner_originals(&self) -> impl Iterator<Item = StateId> {
        self.states[..self.inner].iter().copied()
    }

    /// What these states are in the larger problem.
    pub fn originals(&self, states: &[StateId]) -> impl Iterator<Item = StateId> {
        states.iter().map(|&state| self.states[state])
    }
}

impl Problem {
    /// Of the whole problem, the states of the user's model.
    pub fn own_states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.first_relay as u32).map(StateId)
    }

    /// Of the whole problem, the states that only pay the reward of a successor and lead on to it.
    pub fn relays(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (self.first_relay as u32..self.model.state_count() as u32).map(StateId)
    }

    #[inline]
    pub fn is_relay(&self, state: StateId) -> bool {
        state.index() >= self.first_relay
    }

    /// Of the whole problem, the user's state that a step to `state` ends in, if each relay on the way gets its `pick`.
    pub fn destination<P: AsRef<[f64]>>(&self, mut state: StateId, mut pick: impl FnMut(ChoiceId) -> P) -> StateId {
        while let Some(relay) = self.model.choices(state).next().filter(|_| self.is_relay(state)) {
            let likeliest = pick(relay).as_ref().iter().position(|&p| p > 0.5);
            state = self.model.successors(relay)[likeliest.unwrap_or(0)];
        }
        state
    }

    /// Encloses every reward as it was written.
    pub fn reward_range(&self) -> Bracket {
        let range = range_of(&self.rewards);
        Bracket { lower: Side::Lower.add(range.lower, 0.0), upper: Side::Upper.add(range.upper, 0.0) }
    }

    /// What a Bellman update adds for each choice, or none if it adds nothing. A long-run average counts rewards only
    /// inside end components.
    #[inline]
    pub fn step_rewards(&self) -> Option<&[f64]> {
        (!matches!(self.payoff, Payoff::Reach | Payoff::Safety | Payoff::Average)).then(|| &*self.rewards)
    }

    #[inline]
    pub fn step_reward(&self, choice: ChoiceId) -> f64 {
        self.step_rewards().map_or(0.0, |rewards| rewards[choice])
    }

    #[inline]
    pub fn discount(&self) -> Option<f64> {
        if let Payoff::Discounted(discount) = self.payoff { Some(discount) } else { None }
    }

    /// The discount that this choice applies.
    #[inline]
    pub fn discount_of(&self, choice: ChoiceId) -> Option<f64> {
        self.discount().filter(|_| self.is_undiscounted.get(choice.index()) != Some(&true))
    }

    /// Encloses `1 − discount`, which is 0 with no discount. The subtraction would magnify the rounding of a discount
    /// near 1, so one that reads as a decimal of up to nine places is taken to be that decimal.
    pub fn termination_probability(&self, choice: ChoiceId) -> Bracket {
        const PLACES: f64 = 1e9;
        let Some(discount) = self.discount_of(choice) else { return Bracket::exactly(0.0) };
        let digits = (discount * PLACES).round();
        if digits / PLACES == discount {
            let rest = (PLACES - digits) / PLACES;
            return Bracket { lower: rest.next_down(), upper: rest.next_up() };
        }
        Bracket { lower: Side::Lower.add(-discount, 1.0).max(0.0), upper: Side::Upper.add(-discount, 1.0) }
    }

    /// Whether a cycle of such choices can make a bound stick.
    #[inline]
    pub fn can_idle(&self, choice: ChoiceId) -> bool {
        self.discount().is_none() && self.step_reward(choice) == 0.0
    }

    /// Whether this is a negative reward of an undiscounted sum.
    #[inline]
    pub fn is_loss(&self, choice: ChoiceId) -> bool {
        self.has_losses && self.rewards[choice] < 0.0
    }

    /// Whether idling can suit either player, as it does when it may be better or worse than the exits. Neither bound
    /// then converges by itself in an end component that is not collapsed.
    pub fn idling_cuts_both_ways(&self) -> bool {
        self.payoff == Payoff::Average || self.payoff == Payoff::Total && self.has_losses
    }

    /// What a play that never meets a reward or a target is worth.
    #[inline]
    pub fn idle_value(&self) -> f64 {
        match self.payoff {
            Payoff::Safety => 1.0,
            Payoff::ShortestPath => f64::INFINITY,
            _ => 0.0,
        }
    }

    /// Bounds the worth of repeating `choice` for ever.
    #[inline]
    pub fn worth_of_repeating(&self, choice: ChoiceId, side: Side) -> f64 {
        match self.payoff {
            Payoff::Average => side.add(self.rewards[choice], 0.0),
            _ if self.step_reward(choice) > 0.0 => f64::INFINITY,
            _ => self.idle_value(),
        }
    }

    /// The aim that gains nothing by idling in an end component, and looks for its best exit. Where there is no such
    /// aim, the agent's.
    pub fn leaver(&self) -> Aim {
        match self.payoff {
            _ if self.idling_cuts_both_ways() => self.agent,
            Payoff::Safety | Payoff::ShortestPath => Aim::Min,
            _ => Aim::Max,
        }
    }

    /// The bound that sweeps alone take to the value. The other one can stick in end components.
    pub fn converging_side(&self) -> Side {
        Side::promised_by(self.leaver())
    }

    pub fn is_opposed(&self) -> bool {
        self.agent != self.environment
    }

    pub fn player(&self, aim: Aim) -> Player {
        Player { is_agent: self.agent == aim, is_environment: self.environment == aim }
    }

    /// The problem on `inner` and the choices to `keep`.
    pub fn part(&self, extractor: &mut Extractor, inner: &[StateId], keep: impl FnMut(ChoiceId) -> bool) -> Part {
        let extract = extractor.extract(&self.model, inner, keep);
        let (rewards, is_undiscounted) =
            (select(&self.rewards, &extract.choices).into(), select(&self.is_undiscounted, &extract.choices));
        let problem = Problem { model: extract.model, rewards, is_undiscounted, ..*self };
        Part { problem, inner: inner.len(), states: extract.states, choices: extract.choices }
    }
}

/// The entries of `choices`, from a list that has one for every choice or none at all.
fn select<T: Copy>(entries: &[T], choices: &[ChoiceId]) -> Vec<T> {
    if entries.is_empty() { Vec::new() } else { choices.iter().map(|&choice| entries[choice]).collect() }
}
