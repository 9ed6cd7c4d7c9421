//! A model with two integer variables, as cells in rows from the top left.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::compass::Compass;
use super::{Role, Views};
use crate::inspect::Failure;
use crate::model::{ChoiceId, Label, Model, StateId, StateNames, Valuations};
use crate::policy::counterpart;
use crate::solver::Side;

const MAX_CELLS: usize = 1 << 18;
const MAX_DETAILED_CELLS: usize = 4096;

#[derive(Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GridAxis {
    name: String,
    /// The variable's value in the first column or row.
    first: f64,
    /// What the next column or row adds to it: 1 or −1.
    step: i8,
    length: usize,
    #[serde(skip)]
    variable: usize,
}

/// The columns and the rows.
#[derive(Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GridShape {
    columns: GridAxis,
    rows: GridAxis,
}

/// Every `stride`-th cell of a rectangle.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GridWindow {
    columns: [usize; 2],
    rows: [usize; 2],
    stride: usize,
    /// The bound whose update the arrows follow, until the run ends. By default they follow the policy.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    side: Option<Side>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct GridCell {
    state: u32,
    column: usize,
    row: usize,
    name: String,
    is_initial: bool,
    role: Role,
    /// Whether a task that never ends is kept from here with probability 1.
    is_kept: bool,
    /// The positions of its labels among those that the model declares.
    labels: Vec<usize>,
    lower: f64,
    upper: f64,
    /// The policy's action, unless the objective is already decided.
    action: Option<String>,
    /// Where that action leads, in columns and rows, if the agent had a choice.
    arrow: Option<[i8; 2]>,
}

/// The cells that were asked for.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct GridCells {
    cells: Vec<GridCell>,
    /// The labels that the model declares.
    labels: Vec<String>,
    /// In a product with an automaton, the name of the memory that the cells have.
    memory: Option<String>,
}

pub(super) struct Grid {
    shape: GridShape,
    /// The two variables' values in each state.
    places: Vec<[i64; 2]>,
    cells: Vec<Option<StateId>>,
    compass: Compass,
}

/// The states of a product that the cells show for one memory.
#[derive(Clone)]
pub(super) struct Layer {
    node: u32,
    /// For each state of the model.
    states: Arc<[Option<StateId>]>,
}

impl GridAxis {
    fn position(&self, place: [i64; 2]) -> usize {
        (place[self.variable] as f64 - self.first).abs() as usize
    }

    fn reverse(&mut self) {
        self.first += (self.length - 1) as f64;
        self.step = -1;
    }
}

impl Grid {
    /// The state of the run that a cell shows.
    fn state(&self, cell: usize, layer: Option<&Layer>) -> Option<StateId> {
        self.cells[cell].and_then(|own| layer.map_or(Some(own), |layer| layer.states[own]))
    }

    fn of(model: &Model) -> Option<Grid> {
        let StateNames::Valuations(valuations @ Valuations { variables, .. }) = model.state_names() else {
            return None;
        };
        let [first, second] = &variables[..] else { return None };
        if first.is_boolean || second.is_boolean || model.state_count() > MAX_CELLS {
            return None;
        }
        let place = |state| [first, second].map(|variable| variable.read(valuations.of(state)));
        let places: Vec<_> = model.states().map(place).collect();
        let axis = |variable: usize| {
            let values = || places.iter().map(|place| place[variable]);
            let (least, most) = (values().min()?, values().max()?);
            let length = usize::try_from(most.checked_sub(least)?).ok()?.checked_add(1)?;
            Some(GridAxis { name: variables[variable].name.clone(), first: least as f64, step: 1, length, variable })
        };
        let (mut columns, mut rows) = (axis(0)?, axis(1)?);
        let cell_count = columns.length.checked_mul(rows.length).filter(|&count| count <= MAX_CELLS)?;

        // The grid is turned so that "east" points right and "south" down; without such names, as in a chart.
        let compass = Compass::new(model, &places);
        let (east, south) = (compass.direction_of(["east", "right"]), compass.direction_of(["south", "down"]));
        if matches!(east, Some([0, 1 | -1])) || matches!(south, Some([1 | -1, 0])) {
            std::mem::swap(&mut columns, &mut rows);
        }
        if east.is_some_and(|east| east[columns.variable] < 0) {
            columns.reverse();
        }
        if south.is_none_or(|south| south[rows.variable] <= 0) {
            rows.reverse();
        }

        let mut cells = vec![None; cell_count];
        for (state, &place) in model.states().zip(&places) {
            cells[rows.position(place) * columns.length + columns.position(place)] = Some(state);
        }
        Some(Grid { shape: GridShape { columns, rows }, places, cells, compass })
    }
}

impl Views<'_> {
    /// `None` unless the model has two integer variables and at most 512 × 512 cells.
    pub fn grid_shape(&self) -> Option<GridShape> {
        self.grid().map(|grid| grid.shape.clone())
    }

    /// Lets the grid of a product show the memory of this state from now on. One that decides the formula has nothing to
    /// show, and leaves the grid as it is.
    pub fn turn_grid_to(&self, state: u32) -> Result<(), Failure> {
        let (state, mut layer) = (self.timeline.state(state)?, self.cache.layer.borrow_mut());
        let Some(product) = self.product else { return Ok(()) };
        let node = product.node(state);
        if product.chart.outcome(node).is_none() && layer.as_ref().is_none_or(|shown| shown.node != node) {
            *layer = Some(Layer { node, states: product.layer(node).into() });
        }
        Ok(())
    }

    fn layer(&self) -> Option<Layer> {
        let (product, mut layer) = (self.product?, self.cache.layer.borrow_mut());
        let node = product.node(self.solver.model().initial_states()[0]);
        Some(layer.get_or_insert_with(|| Layer { node, states: product.layer(node).into() }).clone())
    }

    /// One bound of every cell, row by row; NaN where there is no state.
    pub fn grid_values(&self, side: Side) -> Result<Vec<f64>, Failure> {
        let (grid, values) = (self.grid().ok_or_else(no_grid)?, self.solver.values(side));
        let layer = self.layer();
        Ok((0..grid.cells.len())
            .map(|cell| grid.state(cell, layer.as_ref()).map_or(f64::NAN, |it| values[it]))
            .collect())
    }

    /// The cell of `state`, followed by those in the window.
    pub fn grid_cells(&self, state: u32, window: GridWindow) -> Result<GridCells, Failure> {
        let (solver, play) = (self.solver, self.play());
        let (model, grid) = (solver.model(), self.grid().ok_or_else(no_grid)?);
        let (GridShape { columns, rows }, own_model, layer) = (&grid.shape, self.own_model(), &self.layer());
        let span = |[from, to]: [usize; 2], axis: &GridAxis| (from..to.min(axis.length)).step_by(window.stride.max(1));
        let in_window = span(window.rows, rows).flat_map(|row| {
            span(window.columns, columns)
                .filter_map(move |column| grid.state(row * columns.length + column, layer.as_ref()))
        });
        let describe = |state: StateId| {
            let own = self.product.map_or(state, |product| product.origins[state]);
            let (bounds, place) = (solver.state_bounds(state), grid.places[own]);
            let choice = play.moves(state, window.side).choice;
            let direction =
                |choice| grid.compass.direction(own_model, &grid.places, own, self.own_choice(state, choice));
            let arrow = choice.filter(|_| own_model.choices(own).len() > 1).map(direction);
            GridCell {
                state: state.0,
                column: columns.position(place),
                row: rows.position(place),
                name: model.state_name(state),
                is_initial: model.starts().any(|(start, _)| start == state),
                role: self.role(state),
                is_kept: self.product.is_some_and(|product| product.is_kept(state, bounds.lower)),
                labels: (0..)
                    .zip(declared_labels(own_model))
                    .filter(|(_, it)| it.holds[own])
                    .map(|(at, _)| at)
                    .collect(),
                lower: bounds.lower,
                upper: bounds.upper,
                action: choice.map(|choice| model.action_name(choice)),
                arrow: arrow.map(|arrow| [columns, rows].map(|axis| arrow[axis.variable] * axis.step)),
            }
        };
        let states = [self.timeline.state(state)?].into_iter().chain(in_window.take(MAX_DETAILED_CELLS));
        let labels = declared_labels(own_model).map(|label| label.name.clone()).collect();
        let memory = self.product.zip(layer.as_ref()).map(|(product, layer)| product.chart.name(layer.node));
        Ok(GridCells { cells: states.map(describe).collect(), labels, memory })
    }

    /// The state in a cell, if there is one.
    pub fn grid_state(&self, column: usize, row: usize) -> Result<Option<u32>, Failure> {
        let grid @ Grid { shape, .. } = self.grid().ok_or_else(no_grid)?;
        let is_inside = column < shape.columns.length && row < shape.rows.length;
        Ok(is_inside
            .then(|| grid.state(row * shape.columns.length + column, self.layer().as_ref()))
            .flatten()
            .map(|state| state.0))
    }

    fn grid(&self) -> Option<&Grid> {
        self.cache.grid.get_or_init(|| Grid::of(self.own_model())).as_ref()
    }

    /// Without a memory.
    fn own_model(&self) -> &Model {
        self.product.map_or(self.solver.model(), |product| product.model)
    }

    fn own_choice(&self, state: StateId, choice: ChoiceId) -> ChoiceId {
        let Some(product) = self.product else { return choice };
        let (whole, own) = ((&product.run.play.model, state), (product.model, product.origins[state]));
        // An agent who is bound to a strategy has lost the other choices.
        match product.run.play.given_rules(state).first().and_then(|rule| rule.action.sure()) {
            Some(given) => counterpart(given, whole, own),
            None => counterpart(choice, (self.solver.model(), state), own),
        }
    }
}

fn declared_labels(model: &Model) -> impl Iterator<Item = &Label> {
    model.labels().iter().filter(|label| !matches!(&*label.name, "init" | "deadlock"))
}

fn no_grid() -> Failure {
    Failure::new("only a model with two integer variables has a grid")
}
