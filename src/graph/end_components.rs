//! Maximal end components: sets of states in which the play can stay for ever and visit every one.

use super::{Spread, StateLists, Supports, strongly_connected_components};
use crate::model::{ChoiceId, Model, StateId};

/// States that may still share an end component have the same class.
const NO_CLASS: u32 = 0;
const FIRST_CLASS: u32 = 1;

/// What the environment may do to stay.
#[derive(Clone, Copy)]
pub(crate) enum Environment<'a> {
    /// Pick any distribution.
    Free,
    /// Play these probabilities, one per transition.
    Fixed(&'a [f64]),
}

/// The maximal end components of the `allowed` choices. A state with no allowed choice is in none.
pub(crate) fn maximal_end_components(
    model: &Model,
    supports: &mut Supports,
    environment: Environment,
    allowed: impl Fn(ChoiceId) -> bool,
) -> StateLists {
    let (mut class, mut candidates) = (vec![NO_CLASS; model.state_count()], Vec::new());
    for state in model.states().filter(|&state| model.choices(state).any(&allowed)) {
        class[state] = FIRST_CLASS;
        candidates.push(state);
    }
    let mut found = StateLists::default();
    if candidates.is_empty() {
        return found;
    }
    let spread = Spread::new(model);
    let mut moves = Moves { model, supports, environment, allowed, targets: Vec::new() };
    while !candidates.is_empty() {
        // A state that cannot move to another of its class is at most a component by itself. Taking those out at
        // once keeps a long corridor with a waiting action from needing one round per state.
        spread.among(&mut candidates, |state| {
            let own = class[state];
            if own == NO_CLASS || moves.within(state, |other| class[other] == own, true) {
                return false;
            }
            class[state] = NO_CLASS;
            if !moves.targets.is_empty() {
                found.push([state]);
            }
            true
        });
        if candidates.is_empty() {
            break;
        }

        let mut edges = StateLists::default();
        let mut class_size = vec![0; model.state_count() + 1];
        for state in model.states() {
            let own = class[state];
            if own == NO_CLASS {
                edges.push([]);
                continue;
            }
            class_size[own as usize] += 1;
            moves.within(state, |other| class[other] == own, false);
            edges.push(moves.targets.iter().copied());
        }
        let components = strongly_connected_components(
            model.state_count(),
            std::mem::take(&mut candidates),
            |state| class[state] != NO_CLASS,
            |state| &edges[state.index()],
        );
        for (number, component) in (FIRST_CLASS..).zip(components.iter()) {
            let is_whole_class = class_size[class[component[0]] as usize] == component.len();
            for &state in component {
                class[state] = if is_whole_class { NO_CLASS } else { number };
            }
            if is_whole_class {
                found.push(component.iter().rev().copied());
            } else {
                candidates.extend(component);
            }
        }
    }
    found
}

struct Moves<'a, Allowed> {
    model: &'a Model,
    supports: &'a mut Supports,
    environment: Environment<'a>,
    allowed: Allowed,
    targets: Vec<StateId>,
}

impl<Allowed: Fn(ChoiceId) -> bool> Moves<'_, Allowed> {
    /// Lists as `targets` where `state` can move with no risk of leaving `inside`, and returns whether another state is
    /// among them. With `stops_early`, the list ends with the first choice that reaches one.
    fn within(&mut self, state: StateId, inside: impl Fn(StateId) -> bool, stops_early: bool) -> bool {
        self.targets.clear();
        let mut moves_on = false;
        for (choice, successors) in self.model.rows().of(state) {
            let start = self.targets.len();
            match (self.environment, successors) {
                _ if !successors.iter().any(|&successor| inside(successor)) || !(self.allowed)(choice) => continue,
                (Environment::Free, &[only]) => self.targets.push(only),
                (Environment::Free, _) => {
                    if let Some(reached) = self.supports.reachable_within(self.model, choice, &inside) {
                        self.targets.extend(reached);
                    }
                }
                (Environment::Fixed(probabilities), _) => {
                    let played = successors.iter().zip(&probabilities[self.model.transitions(choice)]);
                    let support = played.filter(|&(_, &probability)| probability > 0.0).map(|(&target, _)| target);
                    if support.clone().all(&inside) {
                        self.targets.extend(support);
                    }
                }
            }
            moves_on |= self.targets[start..].iter().any(|&other| other != state);
            if moves_on && stops_early {
                break;
            }
        }
        moves_on
    }
}
