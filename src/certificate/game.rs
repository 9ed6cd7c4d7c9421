//! A model and a query in exact rationals: what a certificate is about.

use rustc_hash::FxHashMap;

use super::initial::InitialWeights;
use super::polytope::Polytope;
use super::shared::Shared;
use super::value::{Q, Sign, Value, written};
use crate::model::{ChoiceId, Model, StateId};
use crate::query::{Objective, Query};
use crate::uncertainty::{Aim, Literal};

/// Why a model has no certificate, or why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

/// What a play earns. At a state with a given value it stops, and earns that too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Payoff {
    /// The sum of the rewards, plus `idle` if the play never stops. An infinite `idle` replaces the sum.
    Sum {
        idle: Value,
    },
    Discounted(Q),
    Average,
    /// The discounted sum over this many steps, plus 1 if the play then is in one of the `winning` states.
    Steps {
        count: u64,
        discount: Q,
        winning: Vec<bool>,
    },
}

/// A model with a query, with every number as it was written.
#[derive(Clone, Debug)]
pub struct Game {
    pub(crate) model: Model,
    pub(crate) agent: Aim,
    pub(crate) environment: Aim,
    pub(crate) payoff: Payoff,
    pub(super) initial_weights: Option<InitialWeights>,
    /// For each state, whether the objective gives it the value 1 or 0.
    given: Vec<Option<bool>>,
    /// Those of the states without a given value.
    sets: Vec<Option<Polytope>>,
    /// For each choice, but those that have one for each successor.
    rewards: Vec<Q>,
    successor_rewards: FxHashMap<ChoiceId, Vec<Q>>,
}

impl Game {
    /// Refuses a curved set or a number that is not rational, and names its place. A discount counts as a decimal.
    pub fn new(model: &Model, query: &Query) -> Result<Game, Refusal> {
        Game::with_discount(model, query, None)
    }

    pub(crate) fn with_discount(model: &Model, query: &Query, discount: Option<Literal>) -> Result<Game, Refusal> {
        let model = &model.spelt_out().map_err(|error| Refusal(error.0))?;
        let (payoff, given, structure) = objective(model, query, discount)?;
        let mut game = Game {
            model: model.clone(),
            agent: query.agent,
            environment: query.environment,
            payoff,
            initial_weights: InitialWeights::of(model).map_err(|cause| Refusal(cause.into()))?,
            given,
            sets: vec![None; model.sets().len()],
            rewards: vec![Q::ZERO; model.choice_count()],
            successor_rewards: FxHashMap::default(),
        };
        for choice in game.played_choices().collect::<Vec<_>>() {
            game.read(choice, structure).map_err(|cause| Refusal(format!("{} {cause}", game.name(choice))))?;
        }
        Ok(game)
    }

    fn read(&mut self, choice: ChoiceId, structure: Option<usize>) -> Result<(), &'static str> {
        if let slot @ None = &mut self.sets[self.model.set_id(choice)] {
            *slot = Some(Polytope::of(self.model.set(choice).as_written().as_deref())?);
        }
        let Some(structure) = structure else { return Ok(()) };
        let reward = |position| {
            written(&self.model.written_reward(structure, choice, position))
                .ok_or("has a reward that is not rational, is an average of observations, or has more than 38 digits")
        };
        if let Some(listed) = self.model.unaveraged_rewards(structure, choice) {
            let rewards = (0..listed.len()).map(|position| reward(Some(position))).collect::<Result<_, _>>()?;
            self.successor_rewards.insert(choice, rewards);
        } else {
            self.rewards[choice] = reward(None)?;
        }
        Ok(())
    }

    pub(crate) fn given(&self, state: StateId) -> Option<Q> {
        self.given[state].map(|is_one| Q::from(u8::from(is_one)))
    }

    /// The states in which the play goes on.
    pub(crate) fn open_states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone {
        self.model.states().filter(|&state| self.given[state].is_none())
    }

    fn played_choices(&self) -> impl Iterator<Item = ChoiceId> {
        self.open_states().flat_map(|state| self.model.choices(state))
    }

    /// What the step to the successor at `position` earns.
    pub(crate) fn reward(&self, choice: ChoiceId, position: usize) -> &Q {
        self.successor_rewards.get(&choice).map_or(&self.rewards[choice], |rewards| &rewards[position])
    }

    pub(crate) fn has_reward(&self, sign: Sign) -> bool {
        self.rewards.iter().chain(self.successor_rewards.values().flatten()).any(|reward| sign.is_that_of(reward))
    }

    /// The member of the choice's set whose expected score is best for `aim`.
    pub(crate) fn pick(&self, choice: ChoiceId, aim: Aim, scores: &[impl AsRef<[Q]>]) -> Vec<Q> {
        let set = self.sets[self.model.set_id(choice)].as_ref().expect("only open states are played");
        match aim {
            Aim::Min if scores.len() > 1 => {
                let opposite = |score: &[Q]| score.iter().map(|it| -it).collect::<Vec<_>>();
                set.best(&scores.iter().map(|score| opposite(score.as_ref())).collect::<Vec<_>>())
            }
            _ => set.best(scores),
        }
    }

    /// Whether the choice's ball is one of several that share a radius, in a game where that matters.
    pub(crate) fn is_shared(&self, state: StateId, choice: ChoiceId) -> bool {
        self.agent != self.environment && self.model.is_shared(state, choice)
    }

    /// Those choices of the state, if it has any. The `score` of a choice's successor is for an environment with `aim`.
    pub(super) fn shared(
        &self,
        state: StateId,
        aim: Aim,
        score: &dyn Fn(ChoiceId, usize) -> Vec<Q>,
    ) -> Option<Shared<'_>> {
        let mut shared = None;
        for choice in self.model.choices(state).filter(|&choice| self.is_shared(state, choice)) {
            let Some(Polytope::Movable { center, movable, .. }) = &self.sets[self.model.set_id(choice)] else {
                unreachable!("the other kinds that can be shared are curved, and have been refused")
            };
            let lowered = |at| score(choice, at).into_iter().map(|it| if aim == Aim::Min { it } else { -it }).collect();
            let actions = &mut shared.get_or_insert(Shared { actions: Vec::new(), movable }).actions;
            actions.push((center, (0..center.len()).map(lowered).collect()));
        }
        shared
    }

    pub(crate) fn name(&self, choice: ChoiceId) -> String {
        let state = self.model.state_name(self.model.state_of(choice));
        format!("action \"{}\" of state \"{state}\"", self.model.action_name(choice))
    }
}

/// The payoff, the given values and the position of the reward structure.
type Parts = (Payoff, Vec<Option<bool>>, Option<usize>);

fn objective(model: &Model, query: &Query, written_discount: Option<Literal>) -> Result<Parts, Refusal> {
    let count = model.state_count();
    let (all, none) = (vec![true; count], vec![false; count]);
    // The play goes on `through` some states, and ends with 1 at the `winning` ones and with 0 at all others.
    let not = |states: &[bool]| states.iter().map(|holds| !holds).collect::<Vec<bool>>();
    let sum = |idle: u8| Payoff::Sum { idle: Q::from(idle).into() };
    let steps = |count: u64, winning: &[bool]| Payoff::Steps { count, discount: Q::ONE, winning: winning.to_vec() };
    let fraction = |discount: &Literal| {
        let discount = written(discount).filter(|it| Q::ZERO <= *it && *it < Q::ONE);
        discount.ok_or(Refusal("the discount is not a rational number from 0 to below 1".into()))
    };
    let (payoff, through, winning, structure) = match &query.objective {
        Objective::Reach { through, target, steps: bound } => {
            (bound.map_or(sum(0), |count| steps(count, target)), through.clone().unwrap_or(all), target, None)
        }
        Objective::Safety { safe, steps: bound } => {
            (bound.map_or(sum(1), |count| steps(count, safe)), safe.clone(), &none, None)
        }
        Objective::Next { target } => (steps(1, target), all, &none, None),
        Objective::TotalReward { rewards, target } => {
            (sum(0), not(target.as_ref().unwrap_or(&none)), &none, Some(*rewards))
        }
        Objective::ShortestPath { rewards, target } => {
            (Payoff::Sum { idle: Value::INFINITY }, not(target), &none, Some(*rewards))
        }
        Objective::FiniteHorizon { rewards, steps: count } => {
            let discount = model.horizon_discount().map_or(Ok(Q::ONE), fraction)?;
            (Payoff::Steps { count: *count, discount, winning: none.clone() }, all, &none, Some(*rewards))
        }
        Objective::LongRunAverage { rewards } => (Payoff::Average, all, &none, Some(*rewards)),
        Objective::Discounted { rewards, discount } => {
            let discount = fraction(&written_discount.unwrap_or((*discount).into()))?;
            (Payoff::Discounted(discount), all, &none, Some(*rewards))
        }
    };
    let fits = !matches!(&payoff, Payoff::Steps { winning, .. } if winning.len() != count);
    if !fits || through.len() != count || winning.len() != count || structure >= Some(model.rewards().len()) {
        return Err(Refusal("the query is for another model".into()));
    }
    let given: Vec<_> =
        through.iter().zip(winning).map(|(&through, &wins)| (wins || !through).then_some(wins)).collect();
    // On a model with a negative reward, missing the target is the worst for the agent.
    let has_losses = || structure.is_some_and(|it| model.states_with_losses(it).any(|state| given[state].is_none()));
    if payoff == (Payoff::Sum { idle: Value::INFINITY }) && query.agent == Aim::Max && has_losses() {
        return Ok((Payoff::Sum { idle: Value::MINUS_INFINITY }, given, structure));
    }
    Ok((payoff, given, structure))
}
