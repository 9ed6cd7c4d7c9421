//! What a study knows of the product that it is on, if its query needs a memory.

use std::sync::Arc;

use crate::model::{ChoiceId, Model, StateId};
use crate::policy::counterpart;

#[derive(Debug)]
pub(super) struct Memory {
    /// The model without it.
    pub model: Model,
    /// That model's state, for each of the product.
    pub origins: Vec<StateId>,
    /// Present if only a whole play decides the formula. It holds if the least that recurs is even.
    pub priorities: Option<Arc<[u16]>>,
}

impl Memory {
    /// The model's choice for one of the product. It means nothing where the formula is decided.
    pub fn origin_of(&self, product: &Model, state: StateId, choice: ChoiceId) -> ChoiceId {
        counterpart(choice, (product, state), (&self.model, self.origins[state]))
    }
}
