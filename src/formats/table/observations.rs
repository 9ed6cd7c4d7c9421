//! The counts behind the sets of a learnt model.

use super::learn::Learner;
use super::tally::{Tally, Transition};
use crate::formats::input::TableOptions;
use crate::model::{ChoiceId, Model, StateId};
use crate::text::limits::grouped;
use crate::uncertainty::Shape;

#[derive(Debug)]
pub(crate) struct Observations {
    model: Model,
    /// For each transition of the model.
    counts: Vec<f64>,
    learner: Learner,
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

impl Observations {
    /// `model` was learnt from `counts` with these options.
    pub(crate) fn new(model: &Model, counts: Vec<f64>, options: &TableOptions) -> Observations {
        // Whatever the support was, the model now lists every possible successor.
        let options = TableOptions { support: None, ..options.clone() };
        let listed = model.all_choices().map(|it| model.successors(it).len());
        Observations { model: model.clone(), counts, learner: Learner::new(&options, model.state_count(), listed) }
    }

    /// Those of `bound`, which is the model with only the choice that `policy` gives, where it gives one.
    pub(crate) fn following(&self, policy: &[Option<ChoiceId>], bound: &Model) -> Observations {
        let kept = |state| self.model.choices(state).filter(move |&it| policy[state].is_none_or(|only| only == it));
        let counts = self.model.states().flat_map(kept).flat_map(|choice| self.counts(choice)).copied().collect();
        Observations { model: bound.clone(), counts, learner: self.learner.afresh() }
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
