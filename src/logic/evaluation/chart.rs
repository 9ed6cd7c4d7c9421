//! A formula's automaton, as it is drawn beside a product.

use crate::model::StateId;

/// The priorities stand on the edges, so memories that differ only in theirs are one node.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    /// For each state of the product, its node and the priority of the steps that lead to it.
    pub places: Vec<(u32, u16)>,
    /// The nodes in which the formula has failed, and is met.
    pub ends: [Option<u32>; 2],
    /// Empty if they are too many to draw.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Whether the formula holds on a play that reaches neither end, unless the priorities decide that.
    pub outcome_in_the_limit: Option<bool>,
}

#[derive(Debug)]
pub(crate) struct Node {
    /// All that it remembers. Empty at an end.
    pub meaning: String,
    /// The parts of that which tell it from the others.
    pub caption: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub priority: u16,
    /// What holds in the state that is entered, and if it matters what the step earns.
    pub guard: String,
}

impl Chart {
    /// Whether the formula holds, if a node decides that.
    pub fn outcome(&self, node: u32) -> Option<bool> {
        self.ends.iter().position(|&end| end == Some(node)).map(|end| end == 1)
    }

    /// `met`, `failed`, or else `q0`, `q1` and so on.
    pub fn name(&self, node: u32) -> String {
        match self.outcome(node) {
            Some(holds) => if holds { "met" } else { "failed" }.into(),
            None => format!("q{}", node as usize - self.ends.iter().flatten().filter(|&&end| end < node).count()),
        }
    }

    /// The position of the edge that a step between two states of the product takes.
    pub fn edge(&self, from: StateId, to: StateId) -> Option<usize> {
        let (from, to) = (self.places[from].0, self.places[to]);
        self.edges.iter().position(|edge| edge.from == from && (edge.to, edge.priority) == to)
    }
}
