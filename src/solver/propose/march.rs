//! Carrying a gain down a corridor in one pass of strategy iteration.
//!
//! A state's own residual is only a share of what its neighbour gained, so a gain fades from state to state. Here the
//! states that have had their turn are eliminated, and a state gains all that its plays through them will bring.

use super::equation::Equation;
use super::evaluation::Profile;
use super::linear::{Chain, LinearSolver};
use super::linearisation::row_of;
use crate::graph::Predecessors;
use crate::model::{ChoiceId, StateId, marks};
use crate::solver::numbers::{FixedPoint, Scaled};
use crate::solver::problem::Part;
use crate::solver::side::Side;

/// The `front`, and then the other inner states, those first that can lead there soonest. Also where each stands in that order.
///
/// A gain travels along every choice that the march may make, so where none is `held` also those that are not in play yet.
pub(super) fn order_behind(
    part: &Part,
    front: &[StateId],
    held: impl Fn(StateId) -> Option<ChoiceId>,
) -> (Vec<StateId>, Vec<StateId>) {
    let model = &part.problem.model;
    let successors = |state| held(state).map_or_else(|| model.all_successors(state), |choice| model.successors(choice));
    let predecessors = Predecessors::along(model.state_count(), |state| successors(state).iter().copied());
    let is_in_front = marks(part.inner, front.iter().copied());
    let is_behind = |state: StateId| is_in_front.get(state.index()) == Some(&false);
    let behind = predecessors.nearest_first(front.iter().copied(), is_behind);
    let (order, mut rows) = ([front, &behind].concat(), vec![StateId(0); part.inner]);
    order.iter().zip(part.inner_states()).for_each(|(&state, row)| rows[state] = row);
    (order, rows)
}

#[derive(Clone, Debug)]
pub(super) struct March {
    /// With the values from before the pass.
    equation: Equation,
    pub order: Vec<StateId>,
    /// Where each inner state stands in that order.
    rows: Vec<StateId>,
    chain: Chain,
    linear: LinearSolver,
    /// The residuals so far, in units of 2 to the magnitude of the first.
    carried: Vec<f64>,
    unit: Option<i32>,
    differences: Vec<Scaled>,
}

impl March {
    pub fn new(
        part: &Part,
        equation: &Equation,
        front: &[StateId],
        held: impl Fn(StateId) -> Option<ChoiceId>,
    ) -> March {
        let ((order, rows), mut linear) = (order_behind(part, front, held), LinearSolver::new(false));
        linear.start(part.inner);
        let (equation, chain) = (equation.clone(), Chain::default());
        March { equation, order, rows, chain, linear, carried: Vec::new(), unit: None, differences: Vec::new() }
    }

    /// For each state in the order, once it has chosen: its gain, if the later states gain nothing.
    pub fn gain(&mut self, part: &Part, profile: &Profile, node: StateId) -> Scaled {
        let March { equation, rows, chain, differences, .. } = self;
        profile.add_row(part, equation.groups(), node, |to| row_of(rows, to), chain);
        let (residual, _) = profile.residual(part, equation, node, differences);
        self.unit = self.unit.or(residual.magnitude());
        let unit = self.unit.unwrap_or(0);
        self.carried.push(residual.shifted(-unit).to_double(Side::Lower));
        let gain = self.linear.extend(chain, 0.5f64.powi(equation.bits), &mut self.carried);
        if gain.is_finite() { Scaled::from(gain).shifted(unit) } else { Scaled::ZERO }
    }
}

/// The game before a march of the leaver, who counted on the other's old moves and may have gone too far.
#[derive(Clone, Debug)]
pub(super) struct Retreat {
    pub profile: Profile,
    pub values: FixedPoint,
}

impl Retreat {
    /// Takes back the moves of each state that was better off than with these `values`, which have the other's answer.
    /// The mixed strategy is as good as both. Returns whether there was such a state.
    pub fn mix_into(self, part: &Part, profile: &mut Profile, values: &FixedPoint) -> bool {
        let (model, side) = (&part.problem.model, part.problem.converging_side());
        let was_better = |state: &StateId| {
            (self.values.get(state.index()).zip(values.get(state.index())))
                .is_some_and(|(before, now)| before.is_tighter(&now, side))
        };
        let states: Vec<StateId> = part.inner_states().filter(was_better).collect();
        for &state in &states {
            profile.choices[state] = self.profile.choices[state];
            for choice in model.choices(state) {
                profile.picks[model.transitions(choice)]
                    .copy_from_slice(&self.profile.picks[model.transitions(choice)]);
                profile.shares[choice] = self.profile.shares[choice];
            }
        }
        !states.is_empty()
    }
}
