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

/// What a party is attracted to.
enum Targets {
    /// It has its moves there already.
    Won(Vec<StateId>),
    /// It only has to come by again and again.
    Passed(Vec<StateId>),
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
    /// For an attracted state, the least steps to a target. Empty unless the picks are wanted.
    distances: Vec<u32>,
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
        let distances = vec![0; if picks.is_empty() { 0 } else { model.state_count() }];
        let strategies = Strategies { choices: vec![ChoiceId(0); model.state_count()], picks };
        let (supports, scratch) = Default::default();
        let board = Board { model, places, is_open, distances, classes: &[], supports, scratch, strategies };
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
        game.attract(&mut region, Targets::Won(targets), Party::Opponent, &mut Taken::default());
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
        self.attract(&mut region, Targets::Won(Vec::new()), Party::Opponent, &mut Taken::default());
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
                let best = region.iter().copied().filter(|&it| self.priorities[it] == least).collect();
                self.attract(&mut rest, Targets::Passed(best), party, &mut aside);
            }
            let others = self.solve(rest, party.other());
            self.board.put_back(aside);
            if others.is_empty() {
                break;
            }
            self.attract(&mut region, Targets::Won(others), party.other(), &mut lost);
        }
        self.board.put_back(lost);
        region
    }

    /// Takes out of `region` the `targets`, and all from which the party can give them positive probability.
    fn attract(&mut self, region: &mut Vec<StateId>, targets: Targets, party: Party, taken: &mut Taken) {
        let (player, board, first) = (self.player(party), &mut self.board, taken.states.len());
        let (Targets::Won(states) | Targets::Passed(states)) = &targets;
        states.iter().for_each(|&state| board.mark(state, 0));
        // With no targets, a state is attracted if it has no open choice.
        let mut near = Worklist::new(&self.predecessors, region.iter().copied().filter(|_| states.is_empty()));
        states.iter().for_each(|&state| near.push_predecessors(state));
        taken.states.extend(states);
        // Nearest first, so that a strategy takes short ways.
        while let Some(state) = near.pop() {
            if board.places[state] == Place::Inside && board.is_attracted(state, player, taken) {
                board.mark(state, board.distance_by_successors(state));
                taken.states.push(state);
                near.push_predecessors(state);
            }
        }
        if let Targets::Passed(states) = targets {
            states.into_iter().for_each(|state| board.stay(state, player));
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

    fn mark(&mut self, state: StateId, distance: u32) {
        self.places[state] = Place::Attracted;
        self.distances.get_mut(state.index()).into_iter().for_each(|own| *own = distance);
    }

    fn distance_by_successors(&self, state: StateId) -> u32 {
        let successors = if self.distances.is_empty() { &[] } else { self.model.all_successors(state) };
        let attracted = successors.iter().filter(|&&to| self.places[to] == Place::Attracted);
        attracted.map(|&to| self.distances[to]).min().map_or(0, |least| least + 1)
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
                self.strategies.choices[state] = choice;
                self.choose_shortest(state, player, Self::risks_attracted);
                return true;
            } else {
                self.is_open[choice] = false;
                taken.choices.push(choice);
            }
        }
        !has_way_out
    }

    /// Many choices win, but one that gets on only by a slip would take ages. So if the picks are wanted, this notes the
    /// one that leads nearest to a target, among those that are `allowed`.
    fn choose_shortest(
        &mut self,
        state: StateId,
        player: Player,
        allowed: fn(&mut Self, StateId, ChoiceId, Player) -> bool,
    ) {
        let (model, mut least, beyond) = (self.model, f64::INFINITY, self.distance_by_successors(state) + 2);
        for choice in model.choices(state) {
            if self.distances.is_empty() || !self.is_open[choice] || !allowed(self, state, choice, player) {
                continue;
            }
            let distance =
                |&to: &StateId| if self.places[to] == Place::Attracted { self.distances[to] } else { beyond };
            let distances: Vec<f64> = model.successors(choice).iter().map(distance).map(f64::from).collect();
            let [near, far] =
                [Aim::Min, Aim::Max].map(|aim| model.set(choice).optimise(&distances, aim, &mut self.scratch).lower);
            // What the environment wants counts most.
            let distance = if player.is_environment { near + far / 8.0 } else { far + near / 8.0 };
            if distance < least {
                (self.strategies.choices[state], least) = (choice, distance);
            }
        }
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
            }
        }
        self.choose_shortest(state, player, |_, _, _, player| player.is_agent);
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
