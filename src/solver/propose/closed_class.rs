//! The best class of an end component that the agent's strategy never leaves.
//!
//! It bounds the agent's side of the gain by itself. No bias that doubles can hold shows that when getting there takes
//! exponentially long.

use crate::graph::{StateLists, strongly_connected_components};
use crate::model::StateId;
use crate::solver::problem::Part;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, with_reward};

/// A bias that is finite only in that class, for the strategy that is best on `bias`.
pub fn bias_of_best_class(part: &Part, bias: &[f64]) -> Option<Vec<f64>> {
    let (problem, side, bellman) = (&part.problem, Side::promised_by(part.problem.agent), &mut Bellman::default());
    let bias = part.shunning_exits(bias);
    let (mut edges, mut differences, mut rewards) = (StateLists::default(), Vec::new(), Vec::new());
    for state in part.inner_states() {
        let (choice, _) = bellman.state(problem, state, &bias, side);
        differences.push(with_reward(problem, choice, bellman.pick(problem, choice, &bias), side) - bias[state]);
        rewards.push(problem.rewards[choice]);
        let played = problem.model.successors(choice).iter().zip(&bellman.witness);
        edges.push(played.filter(|&(_, &p)| p > 0.0 || problem.is_opposed()).map(|(&successor, _)| successor));
    }
    let is_inner = |state: StateId| state.index() < part.inner;
    let classes = strongly_connected_components(bias.len(), part.inner_states(), is_inner, |s| &edges[s.index()]);
    let class_of = classes.membership(bias.len());
    let is_closed =
        |class: &&[StateId]| class.iter().flat_map(|s| &edges[s.index()]).all(|&to| class_of[to] == class_of[class[0]]);
    // Where all its rewards are alike, a class needs no bias.
    let options =
        classes.iter().filter(is_closed).flat_map(|class| [(class, &rewards, 0.0), (class, &differences, 1.0)]);
    let opponent = problem.agent.opposite();
    let earned =
        |class: &[StateId], steps: &[f64]| class.iter().fold(opponent.worst(), |all, &s| opponent.best(all, steps[s]));
    let (class, _, weight) = options
        .map(|(class, steps, weight)| (class, earned(class, steps), weight))
        .reduce(|best, next| if problem.agent.prefers(next.1, best.1) { next } else { best })?;
    let mut confined = vec![problem.agent.worst(); part.inner];
    class.iter().for_each(|&state| confined[state] = weight * bias[state]);
    Some(confined)
}
