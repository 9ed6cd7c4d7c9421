//! A model with two integer variables, as cells in rows from the top left.

use serde::{Deserialize, Serialize};

use super::compass::Compass;
use super::{Role, Views, role};
use crate::inspect::Failure;
use crate::model::{Label, Model, StateId, StateNames, Valuations};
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
}

pub(super) struct Grid {
    shape: GridShape,
    /// The two variables' values in each state.
    places: Vec<[i64; 2]>,
    cells: Vec<Option<StateId>>,
    compass: Compass,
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

    /// One bound of every cell, row by row; NaN where there is no state.
    pub fn grid_values(&self, side: Side) -> Result<Vec<f64>, Failure> {
        let (grid, values) = (self.grid().ok_or_else(no_grid)?, self.solver.values(side));
        Ok(grid.cells.iter().map(|cell| cell.map_or(f64::NAN, |state| values[state])).collect())
    }

    /// The cell of `state`, followed by those in the window.
    pub fn grid_cells(&self, state: u32, window: GridWindow) -> Result<GridCells, Failure> {
        let (solver, query, play) = (self.solver, self.query, self.play());
        let (model, grid) = (solver.model(), self.grid().ok_or_else(no_grid)?);
        let GridShape { columns, rows } = &grid.shape;
        let span = |[from, to]: [usize; 2], axis: &GridAxis| (from..to.min(axis.length)).step_by(window.stride.max(1));
        let in_window = span(window.rows, rows).flat_map(|row| {
            span(window.columns, columns).filter_map(move |column| grid.cells[row * columns.length + column])
        });
        let describe = |state: StateId| {
            let (bounds, place) = (solver.state_bounds(state), grid.places[state]);
            let choice = play.moves(state, window.side).choice;
            let direction = |choice| grid.compass.direction(model, &grid.places, state, choice);
            let arrow = choice.filter(|_| model.choices(state).len() > 1).map(direction);
            GridCell {
                state: state.0,
                column: columns.position(place),
                row: rows.position(place),
                name: model.state_name(state),
                is_initial: model.starts().any(|(start, _)| start == state),
                role: role(&query.objective, state),
                labels: (0..).zip(declared_labels(model)).filter(|(_, it)| it.holds[state]).map(|(at, _)| at).collect(),
                lower: bounds.lower,
                upper: bounds.upper,
                action: choice.map(|choice| model.action_name(choice)),
                arrow: arrow.map(|arrow| [columns, rows].map(|axis| arrow[axis.variable] * axis.step)),
            }
        };
        let states = [self.timeline.state(state)?].into_iter().chain(in_window.take(MAX_DETAILED_CELLS));
        let labels = declared_labels(model).map(|label| label.name.clone()).collect();
        Ok(GridCells { cells: states.map(describe).collect(), labels })
    }

    /// The state in a cell, if there is one.
    pub fn grid_state(&self, column: usize, row: usize) -> Result<Option<u32>, Failure> {
        let Grid { shape, cells, .. } = self.grid().ok_or_else(no_grid)?;
        let is_inside = column < shape.columns.length && row < shape.rows.length;
        Ok(is_inside.then(|| cells[row * shape.columns.length + column]).flatten().map(|state| state.0))
    }

    fn grid(&self) -> Option<&Grid> {
        self.cache.grid.get_or_init(|| Grid::of(self.solver.model())).as_ref()
    }
}

fn declared_labels(model: &Model) -> impl Iterator<Item = &Label> {
    model.labels().iter().filter(|label| !matches!(&*label.name, "init" | "deadlock"))
}

fn no_grid() -> Failure {
    Failure::new("only a model with two integer variables has a grid")
}
