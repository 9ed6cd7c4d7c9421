//! A system whose parts are terms already. The reader of another language hands one over to have its states built.

use rustc_hash::FxHashSet;

use super::command::Update;
use super::{Clusters, Command, Earnings, Initial, Rewards, Slot, Stages, Storage, Write};
use crate::expression::{Scope, Span, Term};
use crate::formats::prism::program::Synchronisation;
use crate::model::Valuations;

pub(crate) struct Network {
    pub is_chain: bool,
    /// The variables of a state, with no states yet.
    pub layout: Valuations,
    pub initial: Initial,
    /// All that can be assigned to.
    pub slots: Vec<Slot>,
    /// The words that follow those of a state during a step, as they are at its start.
    pub transients: Vec<u64>,
    /// Each holds the edges of one automaton with one action.
    pub groups: Vec<Vec<Edge>>,
    pub synchronisations: Vec<Synchronisation>,
    pub rewards: Vec<Reward>,
    pub labels: Vec<(String, Term)>,
    pub scope: Scope,
}

pub(crate) struct Edge {
    pub guard: Term,
    /// Its share among the edges of a chain, where it is positive. Those of one move multiply.
    pub weight: Option<Term>,
    pub destinations: Vec<Destination>,
    pub span: Span,
}

pub(crate) struct Destination {
    pub probability: Term,
    pub writes: Vec<Write>,
}

/// A reward structure.
pub(crate) struct Reward {
    pub name: String,
    /// Earned on leaving a state, from its values.
    pub on_exit: Option<Term>,
    /// Earned by a step, from the values after all its assignments.
    pub on_step: Option<Term>,
    pub span: Span,
}

impl Network {
    pub(super) fn guards(&self) -> Clusters {
        Clusters::new(&self.groups.iter().flatten().map(|edge| edge.guard.clone()).collect::<Vec<_>>())
    }

    /// The rewards that do not depend on what a step assigns.
    pub(super) fn plain_rewards(&self) -> Rewards {
        let of_steps = self.terms(|reward| reward.on_step.as_ref().filter(|term| term.is_constant));
        let of_steps = Earnings::everywhere(of_steps);
        let earners = self.synchronisations.iter().filter(|_| !of_steps.is_empty());
        Rewards {
            names: self.rewards.iter().map(|reward| reward.name.clone()).collect(),
            of_states: Earnings::everywhere(self.terms(|reward| reward.on_exit.as_ref())),
            earners: earners.map(|it| (it.action.clone(), 0)).collect(),
            of_actions: vec![of_steps],
        }
    }

    fn terms(&self, part: fn(&Reward) -> Option<&Term>) -> impl Iterator<Item = (usize, Term, Span)> {
        let term = move |(structure, reward): (usize, &Reward)| Some((structure, part(reward)?.clone(), reward.span));
        self.rewards.iter().enumerate().filter_map(term)
    }

    /// The commands make their assignments themselves if they can, which is quicker than stages.
    pub(super) fn take_commands(&mut self) -> (Vec<Command>, Option<Stages>) {
        let rewards: Vec<_> = self.terms(|reward| reward.on_step.as_ref().filter(|term| !term.is_constant)).collect();
        let mut stages = (!rewards.is_empty() || !self.has_plain_writes())
            .then(|| Stages::new(self.slots.clone(), self.transients.clone(), rewards));
        let mut commands = Vec::new();
        for (group, edges) in std::mem::take(&mut self.groups).into_iter().enumerate() {
            for Edge { weight, destinations, span, .. } in edges {
                let (mut updates, writes): (Vec<Update>, Vec<Vec<Write>>) =
                    destinations.into_iter().map(|it| (Update::with_probability(it.probability), it.writes)).unzip();
                match &mut stages {
                    Some(stages) => stages.add_command(writes),
                    None => updates.iter_mut().zip(writes).for_each(|(update, writes)| self.assign(update, writes)),
                }
                commands.push(Command::new(group, updates, weight, span, span));
            }
        }
        (commands, stages)
    }

    fn assign(&self, update: &mut Update, writes: Vec<Write>) {
        for write in writes {
            let position = self.variable_of(&write).expect("the writes are plain");
            update.assign(position, &self.layout.variables[position], write.value, write.span);
        }
    }

    /// The position of the variable of the state that `write` always goes to, if there is one.
    fn variable_of(&self, write: &Write) -> Option<usize> {
        match self.slots[write.slot.known()? as usize].storage {
            Storage::Whole { position, .. } => position,
            _ => None,
        }
    }

    /// Whether all assignments of a step happen at once, read only the state, and go to different variables of it.
    fn has_plain_writes(&self) -> bool {
        let is_plain = |write: &&Write| write.stage == 0 && write.value.words_read() <= self.layout.words_per_state;
        let mut written = vec![FxHashSet::default(); self.groups.len()];
        for (edges, written) in self.groups.iter().zip(&mut written) {
            for Destination { writes, .. } in edges.iter().flat_map(|edge| &edge.destinations) {
                let plain = writes.iter().filter(is_plain);
                let variables: FxHashSet<usize> = plain.filter_map(|write| self.variable_of(write)).collect();
                if variables.len() < writes.len() {
                    return false;
                }
                written.extend(variables);
            }
        }
        self.synchronisations.iter().all(|together| {
            let mut seen = FxHashSet::default();
            together.groups.iter().flat_map(|&group| &written[group]).all(|variable| seen.insert(variable))
        })
    }
}
