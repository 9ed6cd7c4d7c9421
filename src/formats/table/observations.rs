//! The counts behind the sets of a learnt model.

use rustc_hash::FxHashSet;

use super::learn::Learner;
use super::tally::{Tally, Transition};
use crate::formats::input::{Support, TableOptions};
use crate::model::{ChoiceId, Model, ModelError, StateId};
use crate::text::limits::grouped;
use crate::text::quoted;
use crate::uncertainty::{Literal, Shape};

#[derive(Debug)]
pub(crate) struct Observations {
    model: Model,
    /// For each transition of the model.
    counts: Vec<f64>,
    learner: Learner,
    options: TableOptions,
}

/// How often each transition of `model` was seen. The tally must be sorted, and the model made from it.
pub(super) fn counts(model: &Model, tally: &Tally) -> Vec<f64> {
    by_transition(model, tally, 0.0, |transition| transition.upper)
}

/// Likewise, the nominal value of each; NaN where it has none.
pub(super) fn nominals(model: &Model, tally: &Tally) -> Vec<f64> {
    by_transition(model, tally, f64::NAN, |transition| tally.nominal(transition).unwrap_or(f64::NAN))
}

fn by_transition(model: &Model, tally: &Tally, unlisted: f64, number: impl Fn(&Transition) -> f64) -> Vec<f64> {
    let (mut all, mut rows) = (vec![unlisted; model.transition_count()], tally.by_choice(0).peekable());
    for state in model.states() {
        for choice in model.choices(state) {
            let Some((_, listed)) = rows.next_if(|(row, _)| StateId(row.state) == state) else { break };
            for (own, successor) in all[model.transitions(choice)].iter_mut().zip(model.successors(choice)) {
                *own =
                    listed.binary_search_by_key(&successor.0, |it| it.next).map_or(unlisted, |at| number(&listed[at]));
            }
        }
    }
    all
}

/// For actions with these numbers of possible successors.
fn learner(options: &TableOptions, successors: impl Iterator<Item = usize>) -> Learner {
    Learner::new(&TableOptions { support: None, ..options.clone() }, 0, successors)
}

impl Observations {
    /// `model` was learnt from `counts` with these options.
    pub(crate) fn new(model: &Model, counts: Vec<f64>, options: &TableOptions) -> Observations {
        // Whatever the support was, the model now lists every possible successor.
        let learner = learner(options, model.all_choices().map(|it| model.successors(it).len()));
        Observations { model: model.clone(), counts, learner, options: options.clone() }
    }

    /// Whether the sets come with a confidence that counts on there being no other outcomes than theirs.
    pub(crate) fn rules_out_the_unseen(&self) -> bool {
        self.learner.is_cautious() && self.model.unseen_state().is_none()
    }

    /// Whether the choice has rows, and is not the loop of a state that has none.
    pub(crate) fn is_observed(&self, choice: ChoiceId) -> bool {
        self.counts(choice) != [0.0] || self.model.successors(choice) != [self.model.state_of(choice)]
    }

    /// The same counts and their model, in which each observed action has one more successor, with the count 0.
    pub(crate) fn with_unseen(&self) -> Result<(Model, Observations), ModelError> {
        let has_rows = |choice| {
            let (counts, is_any) = (self.counts(choice), self.options.support == Some(Support::Any));
            (0..counts.len()).filter(move |&at| !is_any || counts[at] > 0.0)
        };
        let observed = self.model.all_choices().filter(|&choice| self.is_observed(choice));
        let mut learner = learner(&self.options, observed.map(|choice| has_rows(choice).count() + 1));
        let mut all = Vec::with_capacity(self.counts.len() + self.model.choice_count() + 1);
        let model = self.model.with_unseen_state(|choice| {
            if !self.is_observed(choice) {
                all.push(0.0);
                return None;
            }
            let (kept, first): (Vec<usize>, _) = (has_rows(choice).collect(), all.len());
            all.extend(kept.iter().map(|&at| self.counts(choice)[at]).chain([0.0]));
            let shape = learner.set(&all[first..]).expect("these counts have made a set before");
            Some((kept, shape.map(|&it| if it.fract() == 0.0 { it.into() } else { Literal::rounded(it) })))
        })?;
        all.push(0.0);
        let options = TableOptions { support: Some(Support::Unseen), ..self.options.clone() };
        Ok((model.clone(), Observations { model, counts: all, learner: learner.afresh(), options }))
    }

    /// The states that are left, and in which fewer actions were tried than in all such states together.
    pub(crate) fn lacking_actions(&self) -> Vec<StateId> {
        let (model, all) = (&self.model, self.tried_actions().len());
        self.states_that_are_left().filter(|&state| model.choices(state).len() < all).collect()
    }

    fn states_that_are_left(&self) -> impl Iterator<Item = StateId> {
        let is_way_out = |state, next| next != state && Some(next) != self.model.unseen_state();
        self.model
            .states()
            .filter(move |&state| self.model.all_successors(state).iter().any(|&next| is_way_out(state, next)))
    }

    fn tried_actions(&self) -> FxHashSet<&str> {
        let choices = self.states_that_are_left().flat_map(|state| self.model.choices(state));
        choices.map(|choice| self.model.action_label(choice)).collect()
    }

    /// Says so, if there are [such states](Self::lacking_actions).
    pub(crate) fn warning(&self) -> Option<String> {
        let (model, lacking) = (&self.model, self.lacking_actions());
        let (&state, mut untried) = (lacking.first()?, self.tried_actions());
        untried.retain(|&name| model.choices(state).all(|choice| model.action_label(choice) != name));
        let first =
            format!("{} was never tried in {}", quoted(untried.into_iter().min()?), quoted(&model.state_name(state)));
        let subject = match lacking.len() {
            1 => "A state lacks".into(),
            count => format!("{} states lack", grouped(count)),
        };
        Some(format!("{subject} actions that others have, so the optimum is only among those tried: {first}."))
    }

    /// With only the choice that `policy` gives for a state, where it gives one.
    pub(crate) fn following(&self, policy: &[Option<ChoiceId>]) -> Result<Observations, ModelError> {
        let kept = |state| self.model.choices(state).filter(move |&it| policy[state].is_none_or(|only| only == it));
        let counts = self.model.states().flat_map(kept).flat_map(|choice| self.counts(choice)).copied().collect();
        let model = self.model.with_policy(policy)?;
        Ok(Observations { model, counts, learner: self.learner.afresh(), options: self.options.clone() })
    }

    /// How often each successor of the choice was seen.
    pub fn counts(&self, choice: ChoiceId) -> &[f64] {
        &self.counts[self.model.transitions(choice)]
    }

    /// Whether the model's sets come from the counts, and not from a radius around their frequencies.
    pub fn are_the_only_doubt(&self) -> bool {
        self.learner.is_cautious()
    }

    /// Gives the set that a choice would have with `factor` times its counts, unless those are too many.
    pub fn scaled(&self, factor: f64) -> impl FnMut(ChoiceId) -> Option<Shape> {
        let mut learner = self.learner.afresh();
        move |choice| learner.set(&self.counts(choice).iter().map(|count| count * factor).collect::<Vec<_>>()).ok()
    }

    /// How thinly the chance of error is spread, in a sentence.
    pub fn sharing(&self) -> Option<String> {
        let (confidence, shares, noun) = self.learner.sharing();
        (self.are_the_only_doubt() && shares > 1).then(|| {
            let all = format!("all {} {noun}", grouped(shares));
            format!("The {confidence} confidence is for {all} at once, which makes each wider than it would be alone.")
        })
    }
}
