//! The conditions under which a vector is a lower bound. Each has its name and its proof in `docs/certificates.md`.

use std::cmp::Ordering::{Equal, Greater};

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::bound::{Bound, Step, indicator};
use super::format::{Entry, Levels};
use super::game::{Game, Payoff, Refusal};
use super::polytope::expectation;
use super::stage::Stage;
use super::value::{Q, Sign, Value};
use crate::model::StateId;
use crate::uncertainty::Aim;

/// A condition's name, and what its failure means.
pub(crate) type Failure = (&'static str, &'static str);

const GIVEN: Failure = ("given", "the query itself gives the state another value");
const STEP: Failure = ("step", "one step from the state does not keep the bound");
const DESCENT: Failure = ("descent", "the play could stay among such states for ever, and never earn the bound");
const ENDLESS: Failure = ("endless", "the ranks do not lead to a region where the value is infinite");
const BIAS: Failure = ("bias", "the rewards and biases do not earn the bound on average");
const HORIZON: Failure = ("horizon", "backward induction does not reach the bound");

pub(super) async fn check_bound(bound: &Bound<'_>, bits: usize, stage: &mut Stage<'_>) -> Result<(), Refusal> {
    let model = &bound.game.model;
    let induced = bound.game.induction(bound.sign, bits, stage).await;
    for state in model.states() {
        let checked = match &induced {
            Some(values) => require(bound.entries[state].value <= values[state].clone().into(), HORIZON),
            None => bound.check(state),
        };
        checked.map_err(|(condition, meaning)| {
            let (side, name) = (if bound.sign == Sign::Plus { "lower" } else { "upper" }, model.state_name(state));
            Refusal(format!("the condition `{condition}` fails for the {side} bound of state \"{name}\": {meaning}"))
        })?;
        stage.advance().await;
    }
    Ok(())
}

fn require(holds: bool, failure: Failure) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(failure) }
}

impl Bound<'_> {
    /// The conditions of one state, for an objective without a step bound.
    pub fn check(&self, state: StateId) -> Result<(), Failure> {
        let own = &self.entries[state];
        if let Some(given) = self.game.given(state) {
            return require(own.value <= self.sign.of(given).into(), GIVEN);
        }
        let Some(value) = own.value.finite() else {
            return require(own.value == Value::MINUS_INFINITY || self.is_endless(state), ENDLESS);
        };
        let at = |step: &Step| &self.entries[step.to];
        // A successor without a bound spoils everything. Short of that, one with an infinite bound wins everything.
        let spoils = |step: &Step| -indicator(at(step).value == Value::MINUS_INFINITY);
        let wins = |step: &Step| indicator(at(step).value == Value::INFINITY);
        let advantage = |step: &Step| match (at(step).value.finite(), &self.game.payoff) {
            (None, _) => Q::ZERO,
            (Some(next), Payoff::Average) => next - value,
            (Some(next), Payoff::Discounted(discount)) => self.reward(step) + discount * next - value,
            (Some(next), _) if step.reward.is_zero() => next - value,
            (Some(next), _) => self.reward(step) + next - value,
        };
        let keeps = || self.holds(state, Equal, |step| [spoils(&step), wins(&step), advantage(&step)]);
        let (passes, failure) = match &self.game.payoff {
            Payoff::Sum { idle } if own.value > idle.times(self.sign) => {
                let descends = |step: &Step| indicator(at(step).rank < own.rank);
                (
                    self.holds(state, Greater, |step| [spoils(&step), wins(&step), advantage(&step), descends(&step)]),
                    DESCENT,
                )
            }
            Payoff::Average => {
                let leaves = |step: &Step| indicator(at(step).value != own.value || at(step).rank < own.rank);
                let climbs = |step: &Step| -indicator(at(step).rank > own.rank);
                let surplus = |step: &Step| self.reward(step) + self.sign.of(&at(step).extra - &own.extra) - value;
                let score =
                    |step: Step| [spoils(&step), advantage(&step), leaves(&step), climbs(&step), surplus(&step)];
                (self.holds(state, Equal, score), BIAS)
            }
            _ => return require(keeps(), STEP),
        };
        // Passing implies `keeps`, which only tells which of the two conditions is to blame.
        if passes { Ok(()) } else { require(keeps(), STEP).and(Err(failure)) }
    }

    /// Whether the play gets to a lower rank of the infinite region, or stays in this one and is worth infinity there.
    fn is_endless(&self, state: StateId) -> bool {
        let Payoff::Sum { idle } = &self.game.payoff else { return false };
        let (idle, own) = (idle.times(self.sign), &self.entries[state]);
        self.holds(state, Greater, |step| {
            let Entry { value, rank, extra: turn } = &self.entries[step.to];
            let is_infinite = *value == Value::INFINITY;
            let gets_on = idle.finite().is_some() && (self.sign.is_that_of(step.reward) || *turn < own.extra);
            let (descends, stays) = (is_infinite && *rank < own.rank, is_infinite && *rank == own.rank);
            [indicator(descends), -indicator(!stays), indicator(idle == Value::INFINITY || gets_on)]
        })
    }

    fn reward(&self, step: &Step) -> Q {
        self.sign.of(step.reward.clone())
    }
}

/// A sum has a value only if rewards of some sign cannot be repeated for ever.
pub(super) async fn check_levels(game: &Game, levels: Option<&Levels>, stage: &mut Stage<'_>) -> Result<(), Refusal> {
    let signs = game.signs_to_rule_out();
    let Some(levels) = levels.filter(|levels| signs.contains(&levels.sign)) else {
        let missing = "the condition `levels` fails: with these rewards, levels must show that the sum has a value";
        return if signs.is_empty() { Ok(()) } else { Err(Refusal(missing.into())) };
    };
    for state in game.open_states() {
        if !game.keeps_levels(levels, state) {
            let (name, meaning) = (game.model.state_name(state), "a reward might be repeated for ever");
            return Err(Refusal(format!("the condition `levels` fails in state \"{name}\": {meaning}")));
        }
        stage.tick().await;
    }
    Ok(())
}

impl Game {
    /// The signs of which one must be shown not to recur, if any must.
    pub(crate) fn signs_to_rule_out(&self) -> Vec<Sign> {
        let Payoff::Sum { idle } = &self.payoff else { return Vec::new() };
        let signs = match idle.finite() {
            Some(_) => vec![Sign::Minus, Sign::Plus],
            None => vec![if *idle == Value::INFINITY { Sign::Minus } else { Sign::Plus }],
        };
        if signs.iter().all(|&sign| self.has_reward(sign)) { signs } else { Vec::new() }
    }

    /// Whether every play from `state` may descend, or else stays on its level and earns nothing of the levels' sign.
    pub(crate) fn keeps_levels(&self, Levels { sign, of_state }: &Levels, state: StateId) -> bool {
        let score = |Step { to, reward }: Step| {
            [
                indicator(of_state[to] < of_state[state]),
                -indicator(of_state[to] > of_state[state] || sign.is_that_of(reward)),
            ]
        };
        self.model.choices(state).all(|choice| self.sign_of(choice, Aim::Min, score) >= Equal)
    }

    /// The most updates of a state that [`Self::induction`] makes.
    pub(crate) fn induction_updates(&self) -> f64 {
        let Payoff::Steps { count, .. } = self.payoff else { return 0.0 };
        count as f64 * self.open_states().count() as f64
    }

    /// Lower bounds by backward induction, if the objective has a step bound. A fraction whose denominator has more
    /// than `bits` binary digits is rounded down to that many.
    pub(crate) async fn induction(&self, sign: Sign, bits: usize, stage: &mut Stage<'_>) -> Option<Vec<Q>> {
        let Payoff::Steps { count, discount, winning } = &self.payoff else { return None };
        let mut values: Vec<Q> = winning.iter().map(|&wins| sign.of(indicator(wins))).collect();
        let unit = UBig::ONE << bits;
        for _ in 0..*count {
            let mut next = values.clone();
            let discounted: Option<Vec<Q>> =
                (!discount.is_one()).then(|| values.iter().map(|it| discount * it).collect());
            let later = discounted.as_ref().unwrap_or(&values);
            for state in self.open_states() {
                let aim = sign.aim(self.environment);
                let score =
                    |choice, at| sign.of(self.reward(choice, at).clone()) + &later[self.model.successors(choice)[at]];
                let shared = self.shared(state, aim, &|choice, at| vec![score(choice, at)]);
                let worths = self.model.choices(state).filter(|&it| !self.is_shared(state, it)).map(|choice| {
                    let scores: Vec<_> =
                        (0..self.model.successors(choice).len()).map(|at| [score(choice, at)]).collect();
                    expectation(&self.pick(choice, aim, &scores), &scores, 0)
                });
                let worths = worths.chain(shared.map(|it| if aim == Aim::Min { it.value() } else { -it.value() }));
                let best = if sign.aim(self.agent) == Aim::Max { worths.max() } else { worths.min() }?;
                let is_long = best.denominator().bit_len() > bits;
                next[state] =
                    if is_long { Q::from_parts((best * Q::from(unit.clone())).floor(), unit.clone()) } else { best };
                stage.advance().await;
            }
            if std::mem::replace(&mut values, next) == values {
                break;
            }
        }
        Some(values)
    }
}
