//! The paths and calls of earlier releases, for programs that were written against them. Nothing else imports this.

pub mod proof;

pub mod formats {
    pub use crate::load::{
        Loaded, Loader, Outline, Posed, Question, WrittenUncertainty, check, check_property, expand_ranges, is_range,
        load, query_form,
    };
    pub use crate::text::{Diagnostic, Position, limits, rounding};

    /// Queries and property files, in PRISM's property syntax.
    pub mod query {
        pub use crate::logic::property::{Entry, Formula, ObjectiveKind, Property, QueryForm, RewardChoice};
    }
}

/// Properties that take more than one run of the solver.
pub mod property {
    pub use crate::logic::evaluation::{Ending, Evaluation, Finding, Task, Verdict};
}

use crate::certificate::{Game, Refusal};
use crate::load::Question;
use crate::model::Model;

impl Game {
    /// For a query that was read. Refuses a curved set or a number that is not rational, and names its place.
    pub fn of(model: &Model, question: &Question) -> Result<Game, Refusal> {
        Game::with_discount(model, &question.query, question.discount.clone())
    }
}
