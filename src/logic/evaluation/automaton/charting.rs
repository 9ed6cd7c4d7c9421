//! The picture of an automaton: its states under the letters that a model has, and short guards for its edges.

use std::rc::Rc;

use super::naming::Naming;
use super::states::State;
use super::{Automaton, FAILED, MET, Numbering};
use crate::logic::evaluation::chart::{Chart, Edge, Node};
use crate::logic::property::formula::Claim;

/// More nodes cannot be read in one picture.
const MOST_NODES: usize = 24;
/// Pairs of a letter and a cost.
const MOST_SYMBOLS: usize = 256;

/// Some conditions, each with its truth value.
type Cube = Vec<(usize, bool)>;

impl Automaton<'_> {
    /// `memories` has that of each state of a product.
    pub fn chart(mut self, memories: impl Iterator<Item = u32>) -> Chart {
        let (mut nodes, mut known) = (Numbering::new(), vec![None; self.memories.items.len()]);
        let place = |memory: u32| *known[memory as usize].get_or_insert_with(|| self.place(memory, &mut nodes));
        let places = memories.map(place).collect();
        let edges = self.edges(&mut nodes);
        let path = self.steps.progression.path;
        Chart {
            places,
            ends: [FAILED, MET].map(|end| nodes.numbers.get(&self.memories.items[end as usize]).copied()),
            nodes: if edges.is_some() { self.describe_all(&nodes.items) } else { Vec::new() },
            edges: edges.unwrap_or_default(),
            outcome_in_the_limit: path.outcome_in_the_limit(path.root),
        }
    }

    /// A caption leaves out what all nodes have, and names the watches only if nothing else tells it from another.
    fn describe_all(&self, nodes: &[Rc<State>]) -> Vec<Node> {
        let naming = Naming { steps: &self.steps, model: self.model };
        let parts: Vec<_> = nodes.iter().map(|it| (!it.rests.is_empty()).then(|| naming.parts(it))).collect();
        let describe = |(state, own): (&Rc<State>, &Option<[Vec<String>; 2]>)| {
            let Some([plain, watches]) = own else { return Node { meaning: String::new(), caption: Vec::new() } };
            let others = || parts.iter().filter(|&other| !std::ptr::eq(other, own)).flatten();
            let is_alone = others().next().is_none();
            let telling = plain.iter().filter(|line| is_alone || others().any(|other| !other[0].contains(line)));
            let finer = watches.iter().filter(|line| others().any(|it| it[0] == *plain && !it[1].contains(line)));
            Node { meaning: naming.unranked_name(state), caption: telling.chain(finer).cloned().collect() }
        };
        nodes.iter().zip(&parts).map(describe).collect()
    }

    fn place(&self, memory: u32, nodes: &mut Numbering<Rc<State>>) -> (u32, u16) {
        let state = &self.memories.items[memory as usize];
        let node =
            if state.rests.is_empty() { state.clone() } else { State { priority: 0, ..(**state).clone() }.into() };
        (nodes.number(&node), state.priority)
    }

    /// Adds the nodes that only other plays than the model's lead to. `None` if there is too much to draw.
    fn edges(&mut self, nodes: &mut Numbering<Rc<State>>) -> Option<Vec<Edge>> {
        let costs = u32::from(!self.structures.is_empty())..self.costs.items.len() as u32;
        let (mut edges, letters, mut from) = (Vec::new(), self.letters.len() as u32, 0);
        while let Some(state) = nodes.items.get(from as usize).cloned() {
            if nodes.items.len() > MOST_NODES || letters as usize * costs.len() > MOST_SYMBOLS {
                return None;
            }
            // Each with the place that it leads to and the costs with which it does, and then its letters.
            let mut bundles: Vec<(_, Vec<u32>)> = Vec::new();
            let memory = self.memories.number(&state);
            for letter in (0..letters).filter(|_| !state.rests.is_empty()) {
                let mut ends = Vec::new();
                for cost in costs.clone() {
                    let next = self.after(memory, cost, letter).ok()?;
                    gather(&mut ends, self.place(next, nodes), cost);
                }
                ends.into_iter().for_each(|end| gather(&mut bundles, end, letter));
            }
            for (((to, priority), own_costs), own_letters) in bundles {
                let (mut guard, is_priced) = (self.guard(&own_letters), own_costs.len() < costs.len());
                let earnings: Vec<String> = own_costs.iter().map(|&cost| self.earning(cost)).collect();
                guard.extend(is_priced.then(|| format!(", with {}", earnings.join(" or "))));
                edges.push(Edge { from, to, priority, guard });
            }
            from += 1;
        }
        Some(edges)
    }

    fn earning(&self, cost: u32) -> String {
        let amounts = self.structures.iter().zip(&self.costs.items[cost as usize]);
        let name = |structure: usize| Some(&*self.model.rewards()[structure].name).filter(|it| !it.is_empty());
        let each: Vec<_> = amounts.map(|(&it, amount)| format!("{} {amount}", name(it).unwrap_or("reward"))).collect();
        each.join(" and ")
    }

    /// Holds of these letters, and of no other that the model has.
    fn guard(&self, letters: &[u32]) -> String {
        let all: Vec<Cube> = self.letters.iter().map(|letter| self.cube(&letter.holds)).collect();
        let covers = |cube: &Cube, letter: u32| cube.iter().all(|literal| all[letter as usize].contains(literal));
        let others: Vec<u32> = (0..all.len() as u32).filter(|letter| !letters.contains(letter)).collect();
        let mut cubes: Vec<Cube> = Vec::new();
        for &letter in letters {
            if cubes.iter().any(|cube| covers(cube, letter)) {
                continue;
            }
            let mut cube = all[letter as usize].clone();
            // What holds says more than what does not, so it is kept longer.
            for is_negated in [true, false] {
                for literal in all[letter as usize].iter().filter(|it| self.literal(it).starts_with('!') == is_negated)
                {
                    let wider: Cube = cube.iter().copied().filter(|other| other != literal).collect();
                    cube = if others.iter().any(|&other| covers(&wider, other)) { cube } else { wider };
                }
            }
            cubes.retain(|narrower| !cube.iter().all(|literal| narrower.contains(literal)));
            cubes.push(cube);
        }
        let text = |cube: &Cube| cube.iter().map(|it| self.literal(it)).reduce(|all, one| format!("{all} & {one}"));
        cubes.iter().map(|cube| text(cube).unwrap_or("true".into())).collect::<Vec<_>>().join(" | ")
    }

    fn cube(&self, holds: &[bool]) -> Cube {
        let path = self.steps.progression.path;
        let mut truths = vec![false; path.conditions.len()];
        for (claim, &holds) in path.claims.iter().zip(holds) {
            if let Claim::Literal(condition, truth) = *claim {
                truths[condition] = holds == truth;
            }
        }
        truths.into_iter().enumerate().collect()
    }

    /// A label stands without its quotes, and two negations cancel.
    fn literal(&self, &(condition, truth): &(usize, bool)) -> String {
        let text = &self.steps.progression.path.conditions[condition].1;
        let is_word = |text: &&str| text.chars().all(|it| it.is_alphanumeric() || it == '_');
        let word = |text: &str| Some(text.trim_matches('"')).filter(is_word).map(String::from);
        let negated = text.strip_prefix("(!").and_then(|rest| word(rest.strip_suffix(')')?));
        let sign = if truth == negated.is_some() { "!" } else { "" };
        format!("{sign}{}", negated.or_else(|| word(text)).unwrap_or_else(|| text.clone()))
    }
}

fn gather<K: PartialEq>(groups: &mut Vec<(K, Vec<u32>)>, key: K, item: u32) {
    match groups.iter_mut().find(|group| group.0 == key) {
        Some(group) => group.1.push(item),
        None => groups.push((key, vec![item])),
    }
}
