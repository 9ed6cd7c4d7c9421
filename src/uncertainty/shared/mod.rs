//! s-rectangular sets: the balls of a state's actions share one radius, and the environment splits it before it knows
//! which action is drawn (Wiesemann, Kuhn and Rustem, MOR 2013).
//!
//! Each such action holds the ball that it would have with the whole radius, marked as shared. So whatever keeps one
//! action of a state, or copies all of them, needs to know nothing of this.
//!
//! `push` and `search` find the players' moves in plain doubles. `distance` and `enclose` prove what those are worth, and
//! only they are trusted.

mod distance;
mod enclose;
mod push;
mod saddle;
mod search;

pub(crate) use distance::Budget;
pub(crate) use saddle::Saddle;
