//! The states from which a player wins with positive probability.

use super::{Spread, Supports};
use crate::model::{ChoiceId, Model, StateId};

/// Which decisions are the player's. The opponent makes the others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Player {
    pub is_agent: bool,
    pub is_environment: bool,
}

impl Player {
    /// A good choice if the player picks it, or any choice if the opponent picks and all are good.
    #[inline(always)]
    pub fn choice(self, model: &Model, state: StateId, mut is_good: impl FnMut(ChoiceId) -> bool) -> Option<ChoiceId> {
        let mut choices = model.choices(state);
        if self.is_agent {
            choices.find(|&choice| is_good(choice))
        } else {
            choices.clone().all(is_good).then(|| choices.next()).flatten()
        }
    }

    /// Whether the player can make sure that the choice either risks a `won` state, or stays `inside` and gives a
    /// state that is `nearer` positive probability.
    #[inline(always)]
    pub fn secures(
        self,
        supports: &mut Supports,
        model: &Model,
        choice: ChoiceId,
        won: impl Fn(StateId) -> bool,
        inside: impl Fn(StateId) -> bool,
        nearer: impl Fn(StateId) -> bool,
    ) -> bool {
        let successors = model.successors(choice);
        let may_win = || successors.iter().any(|&successor| won(successor));
        if successors.len() == 1 || model.set(choice).has_constant_support() {
            return may_win() || successors.iter().all(|&to| inside(to)) && successors.iter().any(|&to| nearer(to));
        }
        if self.is_environment {
            return may_win()
                || supports.reachable_within(model, choice, inside).is_some_and(|mut all| all.any(nearer));
        }
        match supports.reachable_within(model, choice, |state| !won(state)).map(|mut all| all.all(&inside)) {
            None => true,
            Some(confined) => confined && !supports.can_stay(model, choice, |state| inside(state) && !nearer(state)),
        }
    }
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
                let loops = |choice, to| accepting(choice) && to == state;
                let Some(choice) = self.decide(state, &won, &winning, loops, |_, _| true) else { return false };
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

    /// Where the player can, with positive probability, be in a `goal` state after this many steps. The play ends in a
    /// state without choices.
    pub fn solve_for_steps(&mut self, steps: u64, goal: impl Fn(StateId) -> bool) -> Vec<bool> {
        let mut won: Vec<bool> = self.model.states().map(goal).collect();
        let mut changing: Vec<StateId> = self.model.states().take(self.inner).collect();
        for _ in 0..steps {
            changing.retain(|&state| {
                won[state] != self.decide(state, &won, |_| false, |_, _| false, |_, _| false).is_some()
            });
            if changing.is_empty() {
                break;
            }
            changing.iter().for_each(|&state| won[state] = !won[state]);
            changing = changing.iter().flat_map(|&state| self.spread.predecessors().of(state)).copied().collect();
            changing.sort_unstable();
            changing.dedup();
        }
        won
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
                let gets_on = |choice, to| accepting(choice) || to != state;
                let drops = inside[state] && self.decide(state, won, &winning, |_, to| inside[to], gets_on).is_none();
                inside[state] &= !drops;
                drops
            });

            let mut attracted = vec![false; won.len()];
            let mut moves = Vec::new();
            spread.among(&mut region.clone(), |state| {
                if !inside[state] || attracted[state] {
                    return false;
                }
                let gets_on = |choice, to: StateId| accepting(choice) || attracted[to];
                let choice = self.decide(state, won, &winning, |_, to| inside[to], gets_on);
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

    /// [`Player::choice`], where a choice is good if it is `winning` or the player [secures](Player::secures) it.
    #[inline(always)]
    fn decide(
        &mut self,
        state: StateId,
        won: &[bool],
        winning: impl Fn(ChoiceId) -> bool,
        inside: impl Fn(ChoiceId, StateId) -> bool,
        nearer: impl Fn(ChoiceId, StateId) -> bool,
    ) -> Option<ChoiceId> {
        let Contest { model, supports, player, .. } = self;
        player.choice(model, state, |choice| {
            winning(choice)
                || player.secures(
                    supports,
                    model,
                    choice,
                    |to| won[to],
                    |to| inside(choice, to),
                    |to| nearer(choice, to),
                )
        })
    }
}
