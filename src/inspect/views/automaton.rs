//! The automaton of a formula.

use serde::Serialize;

use super::Views;
use crate::inspect::Failure;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct AutomatonNode {
    /// `q0`, `q1` and so on, or `met` or `failed`.
    name: String,
    /// What tells it from the others, in lines.
    caption: Vec<String>,
    /// All that it remembers.
    meaning: String,
    /// Whether the formula holds, if this node decides that.
    outcome: Option<bool>,
    is_initial: bool,
    /// Whether some play of the model leads to it.
    is_reached: bool,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct AutomatonEdge {
    from: u32,
    to: u32,
    /// What holds in the state that is entered. What no state of the model has is passed over.
    guard: String,
    /// Present if the least of those that recur decides the formula.
    priority: Option<u16>,
}

/// A deterministic automaton that reads the states of a play.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct AutomatonShape {
    /// Empty if they are too many to draw.
    nodes: Vec<AutomatonNode>,
    edges: Vec<AutomatonEdge>,
    /// When the formula holds, in a sentence.
    rule: &'static str,
}

impl Views<'_> {
    /// `None` unless the run is on the product with an automaton.
    pub fn automaton(&self) -> Option<AutomatonShape> {
        let product = self.product?;
        let (chart, states) = (product.chart, self.solver.model());
        let mut is_reached = vec![false; chart.nodes.len()];
        chart
            .places
            .iter()
            .for_each(|place| is_reached.get_mut(place.0 as usize).into_iter().for_each(|it| *it = true));
        let nodes = (0..).zip(&chart.nodes).zip(is_reached).map(|((number, node), is_reached)| AutomatonNode {
            name: chart.name(number),
            caption: node.caption.clone(),
            meaning: node.meaning.clone(),
            outcome: chart.outcome(number),
            is_initial: states.initial_states().iter().any(|&state| product.node(state) == number),
            is_reached,
        });
        let edges = chart.edges.iter().map(|edge| AutomatonEdge {
            from: edge.from,
            to: edge.to,
            guard: edge.guard.clone(),
            priority: (chart.outcome_in_the_limit.is_none() && chart.outcome(edge.to).is_none())
                .then_some(edge.priority),
        });
        let rule = match chart.outcome_in_the_limit {
            Some(true) => "The formula holds as long as it has not failed.",
            Some(false) => "The formula holds once it is met.",
            None => "The formula holds if the least priority that comes again and again is even.",
        };
        Some(AutomatonShape { nodes: nodes.collect(), edges: edges.collect(), rule })
    }

    /// The position of a state's memory among the automaton's nodes.
    pub fn memory_of(&self, state: u32) -> Result<Option<u32>, Failure> {
        let state = self.timeline.state(state)?;
        Ok(self.product.map(|product| product.node(state)))
    }

    /// The state that is like this one but has that memory, or else the first that has it.
    pub fn with_memory(&self, state: u32, node: u32) -> Result<Option<u32>, Failure> {
        let state = self.timeline.state(state)?;
        let Some(product) = self.product else { return Ok(None) };
        let mut all = self.solver.model().states().filter(|&other| product.node(other) == node);
        let alike = all.clone().find(|&other| product.origins[other] == product.origins[state]);
        Ok(alike.or_else(|| all.next()).map(|found| found.0))
    }
}
