//! Where a player wins a parity game with probability 1, and how. The agent wins a play if the least priority that it
//! meets infinitely often is even.
//!
//! This is McNaughton's recursion for stochastic games (Hahn, Schewe, Turrini and Zhang, CAV 2016). A subgame is a set
//! of states and of their choices, in which each set has only the members that stay among those states.

use super::{Player, Predecessors, Supports, Worklist};
use crate::model::{ChoiceId, Model, StateId};
use crate::uncertainty::{Aim, Scratch};

/// Who wants to win.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Party {
    Agent,
    /// The environment if it is opposed, and else chance alone.
    Opponent,
}

impl Party {
    fn other(self) -> Party {
        if self == Party::Agent { Party::Opponent } else { Party::Agent }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    Inside,
    /// Inside, and part of the attractor that is being found.
    Attracted,
}

/// What has been taken out of a subgame.
#[derive(Default)]
struct Taken {
    states: Vec<StateId>,
    choices: Vec<ChoiceId>,
}

pub(crate) struct ParityGame<'a> {
    priorities: &'a [u16],
    is_opposed: bool,
    predecessors: Predecessors,
    board: Board<'a>,
}

struct Board<'a> {
    model: &'a Model,
    places: Vec<Place>,
    is_open: Vec<bool>,
    /// If there are any, a step stays inside only within its class.
    classes: &'a [u32],
    supports: Supports,
    scratch: Scratch,
    strategies: Strategies,
}

/// How a party wins. They mean something only where it does.
pub(crate) struct Strategies {
    /// For each state, the agent's choice.
    pub choices: Vec<ChoiceId>,
    /// For each transition, the environment's probability. Only those that its support needs are changed. Empty if they
    /// are not wanted.
    pub picks: Vec<f64>,
}

impl<'a> ParityGame<'a> {
    pub fn new(model: &'a Model, priorities: &'a [u16], is_opposed: bool, picks: Vec<f64>) -> ParityGame<'a> {
        let (places, is_open) = (vec![Place::Inside; model.state_count()], vec![true; model.choice_count()]);
        let strategies = Strategies { choices: vec![ChoiceId(0); model.state_count()], picks };
        let (supports, scratch) = Default::default();
        let board = Board { model, places, is_open, classes: &[], supports, scratch, strategies };
        ParityGame { priorities, is_opposed, predecessors: Predecessors::new(model), board }
    }

    /// The states from which the party wins almost surely.
    pub fn won_by(mut self, party: Party) -> (Vec<StateId>, Strategies) {
        (self.solve(self.board.model.states().collect(), party), self.board.strategies)
    }

    /// Whether the agent can win with positive probability on plays that keep out of these states, if the environment helps.
    pub fn can_be_won_outside(model: &Model, priorities: &[u16], avoided: &[bool]) -> bool {
        let (targets, mut region): (Vec<_>, Vec<_>) = model.states().partition(|&state| avoided[state]);
        if region.iter().all(|&state| priorities[state] % 2 == 1) {
            return false;
        }
        let mut game = ParityGame::new(model, priorities, false, Vec::new());
        game.attract(&mut region, targets, Party::Opponent, &mut Taken::default());
        !game.solve(region, Party::Agent).is_empty()
    }

    /// The states of `region` from which the agent wins almost surely with `allowed` choices, if the environment may
    /// not leave a state's class. It must be able to stay after each of those choices. From all other states of
    /// `region`, the picks lead with positive probability to its win, or to a choice that is not allowed.
    pub fn won_within_classes(
        mut self,
        mut region: Vec<StateId>,
        classes: &'a [u32],
        allowed: Vec<bool>,
    ) -> (Vec<StateId>, Strategies) {
        (self.board.classes, self.board.is_open) = (classes, allowed);
        self.board.places.fill(Place::Outside);
        region.iter().for_each(|&state| self.board.places[state] = Place::Inside);
        self.attract(&mut region, Vec::new(), Party::Opponent, &mut Taken::default());
        (self.solve(region, Party::Agent), self.board.strategies)
    }

    fn player(&self, party: Party) -> Player {
        let is_agent = party == Party::Agent;
        Player { is_agent, is_environment: is_agent != self.is_opposed }
    }

    /// A party wins almost surely everywhere in a subgame in which the other does so nowhere. So this takes out the
    /// other's regions, with all from which the other can risk them, until there is none.
    fn solve(&mut self, mut region: Vec<StateId>, party: Party) -> Vec<StateId> {
        let mut lost = Taken::default();
        while let Some(least) = region.iter().map(|&state| self.priorities[state]).min() {
            let (mut rest, mut aside) = (region.clone(), Taken::default());
            if (least % 2 == 0) == (party == Party::Agent) {
                // To come near this priority again and again wins, so the other party must win without it.
                let best: Vec<StateId> = region.iter().copied().filter(|&it| self.priorities[it] == least).collect();
                let player = self.player(party);
                best.iter().for_each(|&state| self.board.stay(state, player));
                self.attract(&mut rest, best, party, &mut aside);
            }
            let others = self.solve(rest, party.other());
            self.board.put_back(aside);
            if others.is_empty() {
                break;
            }
            self.attract(&mut region, others, party.other(), &mut lost);
        }
        self.board.put_back(lost);
        region
    }

    /// Takes out of `region` the `targets`, and all from which the party can give them positive probability.
    fn attract(&mut self, region: &mut Vec<StateId>, targets: Vec<StateId>, party: Party, taken: &mut Taken) {
        let (player, board, first) = (self.player(party), &mut self.board, taken.states.len());
        targets.iter().for_each(|&state| board.places[state] = Place::Attracted);
        // With no targets, a state is attracted if it has no open choice.
        let mut near = Worklist::new(&self.predecessors, region.iter().copied().filter(|_| targets.is_empty()));
        targets.iter().for_each(|&state| near.push_predecessors(state));
        taken.states.extend(targets);
        // Nearest first, so that a strategy takes short ways.
        while let Some(state) = near.pop() {
            if board.places[state] == Place::Inside && board.is_attracted(state, player, taken) {
                board.places[state] = Place::Attracted;
                taken.states.push(state);
                near.push_predecessors(state);
            }
        }
        region.retain(|&state| board.places[state] == Place::Inside);
        taken.states[first..].iter().for_each(|&state| board.places[state] = Place::Outside);
    }
}

impl Board<'_> {
    fn put_back(&mut self, Taken { states, choices }: Taken) {
        states.into_iter().for_each(|state| self.places[state] = Place::Inside);
        choices.into_iter().for_each(|choice| self.is_open[choice] = true);
    }

    /// An agent who does not want to be attracted loses the choices that are.
    fn is_attracted(&mut self, state: StateId, player: Player, taken: &mut Taken) -> bool {
        let mut has_way_out = false;
        for choice in self.model.choices(state) {
            if !self.is_open[choice] {
                continue;
            } else if !self.risks_attracted(state, choice, player) {
                has_way_out = true;
            } else if player.is_agent {
                self.strategies.choices[state] = self.likeliest(state, choice, player);
                return true;
            } else {
                self.is_open[choice] = false;
                taken.choices.push(choice);
            }
        }
        !has_way_out
    }

    /// Any choice that may lead to an attracted state wins, but one that does so only by a slip would take ages.
    fn likeliest(&mut self, state: StateId, first: ChoiceId, player: Player) -> ChoiceId {
        if self.strategies.picks.is_empty() {
            return first;
        }
        let (model, mut best) = (self.model, (first, 0.0));
        for choice in model.choices(state).filter(|&choice| choice >= first) {
            if self.is_open[choice] && self.risks_attracted(state, choice, player) {
                let is_near = |&to: &StateId| f64::from(self.places[to] == Place::Attracted);
                let near: Vec<f64> = model.successors(choice).iter().map(is_near).collect();
                let [least, most] =
                    [Aim::Min, Aim::Max].map(|aim| model.set(choice).optimise(&near, aim, &mut self.scratch));
                if least.lower + most.lower > best.1 {
                    best = (choice, least.lower + most.lower);
                }
            }
        }
        best.0
    }

    fn risks_attracted(&mut self, state: StateId, choice: ChoiceId, player: Player) -> bool {
        let Board { model, places, classes, supports, .. } = self;
        let place = |to: StateId| place_from(places, classes, state, to);
        if !model.successors(choice).iter().any(|&to| place(to) == Place::Attracted) {
            return false;
        }
        if !player.is_environment {
            return !supports.can_stay(model, choice, |to| place(to) == Place::Inside);
        }
        let reached = supports.reachable_within(model, choice, |to| place(to) != Place::Outside);
        let can_risk = reached.is_some_and(|mut all| all.any(|to| place(to) == Place::Attracted));
        if can_risk {
            self.pick(state, choice);
        }
        can_risk
    }

    /// Notes moves that keep the play inside.
    fn stay(&mut self, state: StateId, player: Player) {
        for choice in self.model.choices(state) {
            if self.is_open[choice] && player.is_environment {
                self.pick(state, choice);
            }
            if self.is_open[choice] && player.is_agent {
                self.strategies.choices[state] = choice;
                return;
            }
        }
    }

    /// Notes the member that stays inside, and gives the attracted states the most.
    fn pick(&mut self, state: StateId, choice: ChoiceId) {
        let Board { model, places, classes, scratch, strategies: Strategies { picks, .. }, .. } = self;
        if picks.is_empty() || model.set(choice).has_constant_support() {
            return;
        }
        let cost = |&to: &StateId| match place_from(places, classes, state, to) {
            Place::Outside => f64::INFINITY,
            Place::Inside => 1.0,
            Place::Attracted => 0.0,
        };
        let costs: Vec<f64> = model.successors(choice).iter().map(cost).collect();
        model.set(choice).pick(&costs, Aim::Min, scratch, &mut picks[model.transitions(choice)]);
    }
}

fn place_from(places: &[Place], classes: &[u32], from: StateId, to: StateId) -> Place {
    if classes.is_empty() || classes[from] == classes[to] { places[to] } else { Place::Outside }
}
