//! What `rmdp::formats` has beside readers and writers.

use crate::certificate::{Game, Refusal};
pub use crate::load::{Loaded, Loader, Outline, WrittenUncertainty, check, expand_ranges, is_range, load};
use crate::logic::evaluation::Lowered;
use crate::logic::property::{Formula, QueryForm};
pub use crate::logic::property::{check_property, query_form};
use crate::model::{ChoiceId, Model};
use crate::policy::Play;
use crate::query::Query;
pub use crate::text::{Diagnostic, Position, limits, rounding};
use crate::uncertainty::{Literal, SetError, Uncertainty};

/// Queries and property files, in PRISM's property syntax.
pub mod query {
    pub use crate::logic::property::{Entry, Formula, ObjectiveKind, Property, QueryForm, RewardChoice};
}

/// A query that is bound to a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    /// What to hand to a solver.
    pub query: Query,
    /// The parts of the query as written.
    pub form: QueryForm,
    /// The query in plain words.
    pub words: String,
    /// Sentences on where another tool would read the query otherwise.
    pub warnings: Vec<String>,
    discount: Option<Literal>,
}

/// A property that is bound to a model.
#[derive(Clone, Debug)]
pub enum Posed {
    /// One run of the solver answers it.
    Query(Question),
    /// An [`Evaluation`](crate::property::Evaluation) answers it.
    Formula(Formula),
}

impl Posed {
    /// Sentences on where another tool would read the property otherwise.
    pub fn warnings(&self) -> &[String] {
        match self {
            Posed::Query(Question { warnings, .. }) | Posed::Formula(Formula { warnings, .. }) => warnings,
        }
    }

    fn of(formula: Formula) -> Posed {
        // A question has no room for what is on the run's own model: a horizon's discount, and unseen rewards.
        let has_unseen_rewards =
            |play: &Play| play.model.unseen_state().and(play.query.objective.reward_structure()).is_some();
        let run = formula.single_run().ok();
        let run = run.filter(|run| run.play.model.horizon_discount().is_none() && !has_unseen_rewards(&run.play));
        let Some((form, Lowered { play, .. })) = formula.form.clone().zip(run) else {
            return Posed::Formula(formula);
        };
        let Formula { words, warnings, .. } = formula;
        Posed::Query(Question { query: play.query, form, words, warnings, discount: play.discount })
    }

    fn single(self) -> Result<Question, Diagnostic> {
        match self {
            Posed::Query(question) => Ok(question),
            Posed::Formula(_) => Err(Diagnostic::new(
                0..0,
                "only a single query, which names no other and needs no more than the model, can be used here",
            )),
        }
    }
}

impl Loaded {
    /// Reads a single query, which may use what the model and the property files declare. Spans are offsets into `text`.
    pub fn query(&self, text: &str) -> Result<Question, Diagnostic> {
        query_form(text).and_then(|_| self.pose(text)?.single())
    }

    /// Like [`Self::query`], for any property.
    pub fn pose(&self, text: &str) -> Result<Posed, Diagnostic> {
        self.formula(text).map(Posed::of)
    }

    /// Like [`Self::query`] on the text of one of [`Self::properties`], but spans point into its file.
    pub fn property_query(&self, index: usize) -> Result<Question, Diagnostic> {
        self.properties()[index].property.clone().and_then(|_| self.pose_property(index)?.single())
    }

    /// Like [`Self::property_query`], for any property.
    pub fn pose_property(&self, index: usize) -> Result<Posed, Diagnostic> {
        self.formula_of_property(index).map(Posed::of)
    }

    /// The same, with [`Model::with_uncertainty`] applied. Do this before asking a query.
    pub fn with_uncertainty(&self, uncertainty: Uncertainty) -> Result<Loaded, SetError> {
        self.with_written_uncertainty(&uncertainty.into())
    }

    /// The same, with the agent bound to a policy that has one action for each state that it names. Do this before
    /// asking a query. Spans are offsets into `text`.
    pub fn with_policy(&self, text: &str) -> Result<Loaded, Vec<Diagnostic>> {
        Ok(self.following(&self.read_any_policy(text)?.0).map_err(|cause| Diagnostic::new(0..0, cause))?)
    }

    /// The choices that such a policy names, in the order of their states.
    pub fn read_policy(&self, text: &str) -> Result<Vec<ChoiceId>, Vec<Diagnostic>> {
        let choices = self.read_any_policy(text)?.0.choices().map_err(|cause| Diagnostic::new(0..0, cause))?;
        Ok(choices.into_iter().flatten().collect())
    }
}

impl Game {
    /// For a query that was read. Refuses a curved set or a number that is not rational, and names its place.
    pub fn of(model: &Model, question: &Question) -> Result<Game, Refusal> {
        Game::with_discount(model, &question.query, question.discount.clone())
    }
}
