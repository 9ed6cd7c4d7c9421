//! One bound, seen as a lower bound, and the question that all conditions put to a state.

use std::cmp::Ordering;

use super::format::Entry;
use super::game::Game;
use super::polytope::expectation;
use super::value::{Q, Sign};
use crate::model::{ChoiceId, StateId};
use crate::uncertainty::Aim;

/// A lower bound of the game, or with [`Sign::Minus`] of its mirror image.
pub(crate) struct Bound<'a> {
    pub game: &'a Game,
    pub sign: Sign,
    /// With the values in the mirror image.
    pub entries: Vec<Entry>,
}

/// One outcome of a choice.
pub(super) struct Step<'a> {
    pub to: StateId,
    /// As in the game itself.
    pub reward: &'a Q,
}

/// 1 if it holds, and else 0.
pub(super) fn indicator(holds: bool) -> Q {
    Q::from(u8::from(holds))
}

impl Game {
    /// The sign of the choice's expected score, when the environment has this `aim`. A score is a list of numbers, and
    /// its sign is that of the first which is not 0.
    pub(super) fn sign_of<const N: usize>(
        &self,
        choice: ChoiceId,
        aim: Aim,
        score: impl Fn(Step) -> [Q; N],
    ) -> Ordering {
        let steps = self.model.successors(choice).iter().enumerate();
        let mut scores = steps.map(|(position, &to)| score(Step { to, reward: self.reward(choice, position) }));
        if scores.len() == 1 {
            let first = scores.next().and_then(|only| only.into_iter().find(|number| !number.is_zero()));
            return first.map_or(Ordering::Equal, |number| number.cmp(&Q::ZERO));
        }
        let scores: Vec<[Q; N]> = scores.collect();
        let p = self.pick(choice, aim, &scores);
        (0..N).fold(Ordering::Equal, |sign, place| sign.then_with(|| expectation(&p, &scores, place).cmp(&Q::ZERO)))
    }
}

fn mirrored(mut entries: Vec<Entry>, sign: Sign) -> Vec<Entry> {
    if sign == Sign::Minus {
        entries.iter_mut().for_each(|entry| entry.value = entry.value.times(sign));
    }
    entries
}

impl Bound<'_> {
    pub fn new(game: &Game, sign: Sign, entries: Vec<Entry>) -> Bound<'_> {
        Bound { game, sign, entries: mirrored(entries, sign) }
    }

    /// With the values as in the game itself.
    pub fn into_entries(self) -> Vec<Entry> {
        mirrored(self.entries, self.sign)
    }

    /// Whether the maximisers can make the sign of the expected score at `least` this, whatever the minimisers do.
    pub(super) fn holds<const N: usize>(
        &self,
        state: StateId,
        least: Ordering,
        score: impl Fn(Step) -> [Q; N],
    ) -> bool {
        let (game, environment) = (self.game, self.sign.aim(self.game.environment));
        let passes = |choice| game.sign_of(choice, environment, &score) >= least;
        let step = |choice, at| Step { to: game.model.successors(choice)[at], reward: game.reward(choice, at) };
        let shared = || game.shared(state, environment, &|choice, at| score(step(choice, at)).into());
        let mut choices = game.model.choices(state);
        match self.sign.aim(game.agent) {
            Aim::Max => choices.any(passes) || shared().is_some_and(|it| it.at_least() >= least),
            Aim::Min => {
                choices.filter(|&choice| !game.is_shared(state, choice)).all(passes)
                    && shared().is_none_or(|it| it.at_most().reverse() >= least)
            }
        }
    }
}
