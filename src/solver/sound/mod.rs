//! The sound core: the only code that can write a bound. `docs/algorithms.md` gives the argument.
//!
//! The bounds are private to this module. The rest of the solver reads them, and calls operations that keep them
//! true whatever they are given. Each operation also notes the moves that earn the bound it tightens.

mod advantage;
mod bellman;
mod bounds;
mod collapse;
mod component;
mod coupling;
mod evidence;
mod gain;
mod horizon;
mod induction;
mod last_picks;
mod losses;
mod moves;
mod qualitative;
mod restriction;
mod routes;
mod signs;
mod state;
mod state_game;
mod strategies;
mod verify;
mod verify_precisely;

pub use advantage::{Advantage, Step};
pub use bellman::{Bellman, best_choice, with_reward};
pub use bounds::Bounds;
pub use collapse::{Groups, SecCandidates};
pub use component::{Component, Order};
pub use coupling::Coupling;
pub use gain::Difference;
pub use horizon::{Horizon, Rules};
pub use last_picks::LastPicks;
pub use losses::Losses;
pub use moves::Moves;
pub use restriction::{Plan, Restriction};
pub use signs::PreciseCandidate;
pub use state::Core;
pub use state_game::{StateGame, Timetable, is_coupled, is_coupled_at};
pub use verify::Candidate;
pub use verify_precisely::Checked;
