//! The stochastic game that a polytopic model induces.
//!
//! The agent owns the model's states. Each action leads to a state of the environment, which has one move per
//! corner of the action's set. A linear function is optimal at a corner, so the game has the model's value.

use super::report::SolveError;
use crate::model::{ChoiceId, Model};
use crate::uncertainty::{Shape, UncertaintySet};

/// How large an induced game is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GameSize {
    /// One per state of the model.
    pub agent_states: usize,
    /// One per choice of the model.
    pub environment_states: usize,
    /// The environment's moves: one per corner of each choice's set.
    pub moves: usize,
    /// The positive probabilities of all those moves.
    pub transitions: usize,
}

/// The induced game, written out. Its agent states are the model's states, and its environment states the
/// model's choices.
#[derive(Clone, Debug)]
pub struct InducedGame {
    /// Every set that a choice uses is a list of corners.
    model: Model,
    size: GameSize,
}

impl InducedGame {
    /// The most corners that one set may have.
    pub const MAX_CORNERS: usize = 10_000;
    /// The most transitions that the whole game may have.
    pub const MAX_TRANSITIONS: usize = 20_000_000;

    /// Refuses a curved set and a game past the limits, naming the action.
    pub fn new(model: &Model) -> Result<InducedGame, SolveError> {
        if let Some(state) = model.sharing_state() {
            let name = crate::text::quoted(&model.state_name(state));
            return Err(SolveError(format!(
                "the actions of state {name} share a budget, so there is no game of turns"
            )));
        }
        let mut size = GameSize {
            agent_states: model.state_count(),
            environment_states: model.choice_count(),
            ..GameSize::default()
        };
        let mut expanded: Vec<Option<UncertaintySet>> = vec![None; model.sets().len()];
        for choice in model.states().flat_map(|state| model.choices(state)) {
            let set = match &mut expanded[model.set_id(choice)] {
                Some(set) => set,
                slot => slot.insert(by_corners(model.set(choice)).map_err(|cause| refusal(model, choice, &cause))?),
            };
            size.moves += corners(set).len();
            size.transitions += corners(set).iter().flatten().filter(|&&p| p > 0.0).count();
            if size.transitions > Self::MAX_TRANSITIONS {
                let cause = format!("takes it past the limit of {} transitions", Self::MAX_TRANSITIONS);
                return Err(refusal(model, choice, &cause));
            }
        }
        let mut expanded = expanded.into_iter();
        let model = model.map_sets(|set| Ok(expanded.next().flatten().unwrap_or_else(|| set.clone())))?;
        Ok(InducedGame { model, size })
    }

    /// How many states, moves and transitions the game has.
    pub fn size(&self) -> GameSize {
        self.size
    }

    /// The environment's moves after `choice`: distributions in the order of the choice's successors.
    pub fn moves(&self, choice: ChoiceId) -> &[Vec<f64>] {
        corners(self.model.set(choice))
    }

    /// The same model, with each set replaced by the list of its corners.
    pub fn to_model(&self) -> Model {
        self.model.clone()
    }
}

fn by_corners(set: &UncertaintySet) -> Result<UncertaintySet, String> {
    if !set.is_polytope() {
        return Err("has a curved set, which has infinitely many corners".into());
    }
    let limit = InducedGame::MAX_CORNERS;
    set.by_vertices(limit).ok_or_else(|| format!("has a set past the limit of {limit} corners"))
}

fn corners(set: &UncertaintySet) -> &[Vec<f64>] {
    match set.shape() {
        Shape::Vertices { points } => points,
        _ => unreachable!("a set keeps the shape that it was made from"),
    }
}

fn refusal(model: &Model, choice: ChoiceId, cause: &str) -> SolveError {
    let (action, state) = (model.action_name(choice), model.state_name(model.state_of(choice)));
    SolveError(format!("the induced game cannot be built: action \"{action}\" of state \"{state}\" {cause}"))
}
