//! The data behind the page's pictures.

mod automaton;
mod bias;
mod compass;
mod graph;
mod grid;
mod neighbourhood;
mod pick;
mod play;
mod update;

use std::cell::{OnceCell, RefCell};

use serde::Serialize;

pub use automaton::AutomatonShape;
pub use graph::{GraphRequest, GraphShape, GraphValues};
pub use grid::{GridCells, GridShape, GridWindow};
pub use pick::{PickRequest, TriedPick};
use play::Players;
pub use update::BellmanUpdate;

use super::product::Product;
use super::timeline::Timeline;
use crate::model::{ChoiceId, Model, StateId};
use crate::query::{Aim, Objective, Query};
use crate::solver::{Solver, Status};
use crate::uncertainty::Scratch;

/// Up to this many transitions, a few sweeps go unnoticed, and the policy is worked out at every step.
const SMALL_TRANSITIONS: usize = 20_000;
/// Past this many, a whole policy takes too much time and memory even at the end of a run.
const LARGE_TRANSITIONS: usize = 2_000_000;

/// What is costly to find, kept for the length of one run.
#[derive(Default)]
pub(super) struct ViewCache {
    /// For each state, the position of its end component.
    components: OnceCell<Vec<Option<u32>>>,
    grid: OnceCell<Option<grid::Grid>>,
    /// The memory that the grid last showed.
    layer: RefCell<Option<grid::Layer>>,
    /// For the bias at the end of the run.
    totals: OnceCell<bias::Totals>,
}

/// The pictures of a run, at the step that is shown.
pub struct Views<'a> {
    timeline: &'a Timeline,
    solver: &'a Solver,
    query: &'a Query,
    cache: &'a ViewCache,
    product: Option<Product<'a>>,
}

impl<'a> Views<'a> {
    pub(super) fn new(timeline: &'a Timeline, cache: &'a ViewCache, product: Option<Product<'a>>) -> Views<'a> {
        Views { timeline, solver: timeline.solver(), query: timeline.query(), cache, product }
    }

    /// Whether a few sweeps may be spent on a picture now.
    fn can_afford_sweeps(&self) -> bool {
        let limit = if self.solver.status() == Status::Running { SMALL_TRANSITIONS } else { LARGE_TRANSITIONS };
        self.solver.model().transition_count() <= limit
    }

    /// In a product it is the memory that tells, and not a game's stand-in.
    fn role(&self, state: StateId) -> Role {
        match self.product.map(|product| product.chart.outcome(product.node(state))) {
            None => role(&self.query.objective, state),
            Some(None) => Role::Plain,
            Some(Some(true)) => Role::Target,
            Some(Some(false)) => Role::Avoid,
        }
    }

    fn play(&self) -> Players<'_> {
        Players::new(self)
    }

    /// For each state, the position of its end component; empty while they cannot be afforded.
    fn components(&self) -> &[Option<u32>] {
        if self.cache.components.get().is_none() && !self.can_afford_sweeps() {
            return &[];
        }
        self.cache.components.get_or_init(|| {
            let mut components = vec![None; self.solver.model().state_count()];
            for (position, states) in self.solver.end_components().into_iter().enumerate() {
                states.into_iter().for_each(|state| components[state] = Some(position as u32));
            }
            components
        })
    }
}

/// What the objective makes of a state.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Plain,
    Target,
    /// Entering it loses.
    Avoid,
}

fn role(objective: &Objective, state: StateId) -> Role {
    match objective {
        Objective::TotalReward { target: Some(target), .. }
        | Objective::ShortestPath { target, .. }
        | Objective::Reach { target, .. }
        | Objective::Next { target }
            if target[state] =>
        {
            Role::Target
        }
        Objective::Reach { through: Some(allowed), .. } | Objective::Safety { safe: allowed, .. }
            if !allowed[state] =>
        {
            Role::Avoid
        }
        _ => Role::Plain,
    }
}

/// The rewards that an objective counts.
#[derive(Clone, Copy)]
struct Counted<'a> {
    model: &'a Model,
    structure: usize,
}

impl<'a> Counted<'a> {
    fn of(model: &'a Model, objective: &Objective) -> Option<Counted<'a>> {
        Some(Counted { model, structure: objective.reward_structure()? })
    }

    /// The whole reward of each successor, where they differ.
    fn by_successor(self, choice: ChoiceId) -> Option<&'a [f64]> {
        self.model.successor_rewards(self.structure, choice)
    }

    /// What the choice earns wherever it leads: 0 if that is left to [`Self::by_successor`].
    fn by_choice(self, choice: ChoiceId) -> f64 {
        if self.by_successor(choice).is_some() { 0.0 } else { self.on_step(choice, 0) }
    }

    fn on_step(self, choice: ChoiceId, position: usize) -> f64 {
        self.model.reward(self.structure, choice, position)
    }
}

/// The least and greatest probability of the first `count` successors. Each costs two optimisations over the set.
fn ranges(model: &Model, choice: ChoiceId, count: usize) -> Vec<[f64; 2]> {
    let (successors, mut scratch) = (model.successors(choice).len(), Scratch::default());
    let range = |successor: usize| {
        let (mut indicator, mut member) = (vec![0.0; successors], vec![0.0; successors]);
        indicator[successor] = 1.0;
        [Aim::Min, Aim::Max].map(|aim| {
            model.set(choice).pick(&indicator, aim, &mut scratch, &mut member);
            member[successor]
        })
    };
    (0..count.min(successors)).map(range).collect()
}
