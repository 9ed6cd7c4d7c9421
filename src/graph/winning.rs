//! The states from which a player wins with positive probability.

use super::{Spread, Supports};
use crate::model::{ChoiceId, Model, StateId};

/// Which decisions are the player's. The opponent makes the others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Player {
    pub is_agent: bool,
    pub is_environment: bool,
}

/// How a state is won. The player either gives an earlier round positive probability, or stays in the state's own
/// round and takes an accepting choice or gives an earlier turn positive probability.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Win {
    pub round: u32,
    pub turn: u32,
    /// The choice to take, if the player is the agent.
    pub choice: ChoiceId,
}

/// A game on a model whose states without choices are won or lost from the start.
pub(crate) struct Contest<'a, 'b> {
    pub model: &'a Model,
    /// How many states have choices. They come first.
    pub inner: usize,
    pub spread: &'a Spread<'b>,
    pub supports: &'a mut Supports,
    pub player: Player,
}

impl Contest<'_, '_> {
    /// Where the player can, with positive probability, reach a `goal` state, take a `winning` choice, or take
    /// `accepting` choices infinitely often. Only states without choices can be goals. `note` is told how each is won.
    ///
    /// This is the fixpoint μX. νY. μZ of Büchi games won with positive probability.
    pub fn solve(
        &mut self,
        goal: impl Fn(StateId) -> bool,
        winning: impl Fn(ChoiceId) -> bool,
        accepting: impl Fn(ChoiceId) -> bool,
        mut note: impl FnMut(StateId, Win),
    ) -> Vec<bool> {
        let (model, spread) = (self.model, self.spread);
        let mut won = vec![false; model.state_count()];
        for state in model.states().skip(self.inner).filter(|&state| goal(state)) {
            won[state] = true;
            note(state, Win { round: 0, turn: 0, choice: ChoiceId(0) });
        }
        let mut open: Vec<StateId> = (0..self.inner as u32).map(StateId).collect();
        let mut round = 0;
        loop {
            // Accepting self-loops count here already, or a corridor of them would take one pass per state.
            spread.among(&mut open, |state| {
                if won[state] {
                    return false;
                }
                let choice = self.decide(state, |contest, choice| {
                    winning(choice)
                        || contest.secures(choice, &won, |other| accepting(choice) && other == state, |_| true)
                });
                let Some(choice) = choice else { return false };
                round += 1;
                won[state] = true;
                note(state, Win { round, turn: 0, choice });
                true
            });
            if !open.iter().flat_map(|&state| model.choices(state)).any(&accepting) {
                return won;
            }
            round += 1;
            let recurring = self.recurring(&won, open.clone(), &winning, &accepting);
            if recurring.is_empty() {
                return won;
            }
            for (turn, (state, choice)) in recurring.into_iter().enumerate() {
                won[state] = true;
                note(state, Win { round, turn: turn as u32, choice });
            }
            open.retain(|&state| !won[state]);
        }
    }

    /// The largest part of `region` in which the player can stay and take accepting choices again and again, unless
    /// the play risks a won state or takes a winning choice. States nearer to an accepting choice come first.
    fn recurring(
        &mut self,
        won: &[bool],
        mut region: Vec<StateId>,
        winning: impl Fn(ChoiceId) -> bool,
        accepting: impl Fn(ChoiceId) -> bool,
    ) -> Vec<(StateId, ChoiceId)> {
        let spread = self.spread;
        let mut inside = vec![false; won.len()];
        for &state in &region {
            inside[state] = true;
        }
        loop {
            spread.among(&mut region, |state| {
                let holds = |contest: &mut Self, choice| {
                    winning(choice)
                        || contest.secures(
                            choice,
                            won,
                            |other| inside[other],
                            |other| accepting(choice) || other != state,
                        )
                };
                let drops = inside[state] && self.decide(state, holds).is_none();
                inside[state] &= !drops;
                drops
            });

            let mut attracted = vec![false; won.len()];
            let mut moves = Vec::new();
            spread.among(&mut region.clone(), |state| {
                if !inside[state] || attracted[state] {
                    return false;
                }
                let choice = self.decide(state, |contest, choice| {
                    winning(choice)
                        || contest.secures(
                            choice,
                            won,
                            |other| inside[other],
                            |other| accepting(choice) || attracted[other],
                        )
                });
                attracted[state] = choice.is_some();
                moves.extend(choice.map(|choice| (state, choice)));
                attracted[state]
            });
            if moves.len() == region.len() {
                return moves;
            }
            inside = attracted;
            region.retain(|&state| inside[state]);
        }
    }

    /// A good choice if the player picks it, or any choice if the opponent picks and all are good.
    #[inline(always)]
    fn decide(&mut self, state: StateId, mut is_good: impl FnMut(&mut Self, ChoiceId) -> bool) -> Option<ChoiceId> {
        let mut choices = self.model.choices(state);
        if self.player.is_agent {
            choices.find(|&choice| is_good(self, choice))
        } else {
            choices.clone().all(|choice| is_good(self, choice)).then(|| choices.next()).flatten()
        }
    }

    /// Whether the player can make sure that the choice either risks a won state, or stays `inside` and gives a
    /// state that is `nearer` positive probability.
    #[inline(always)]
    fn secures(
        &mut self,
        choice: ChoiceId,
        won: &[bool],
        inside: impl Fn(StateId) -> bool,
        nearer: impl Fn(StateId) -> bool,
    ) -> bool {
        let (model, successors) = (self.model, self.model.successors(choice));
        let may_win = || successors.iter().any(|&successor| won[successor]);
        if successors.len() == 1 || model.set(choice).has_constant_support() {
            return may_win() || successors.iter().all(|&to| inside(to)) && successors.iter().any(|&to| nearer(to));
        }
        if self.player.is_environment {
            return may_win()
                || self.supports.reachable_within(model, choice, inside).is_some_and(|mut all| all.any(nearer));
        }
        let not_won = |state: StateId| !won[state];
        match self.supports.reachable_within(model, choice, not_won).map(|mut all| all.all(&inside)) {
            None => true,
            Some(confined) => {
                confined && !self.supports.can_stay(model, choice, |state| inside(state) && !nearer(state))
            }
        }
    }
}
