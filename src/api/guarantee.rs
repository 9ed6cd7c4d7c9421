//! What an answer from observations may claim of the system that was observed.

use super::problem::Problem;
use crate::formats::named_action;
use crate::logic::property::Formula;
use crate::model::{ChoiceId, StateId};

impl Problem {
    /// Whether the model was learnt, and a property's bounds hold of the observed system with a confidence.
    pub(crate) fn has_confidence(&self, formula: &Formula) -> bool {
        self.is_cautious() && self.varying_reward(formula).is_none()
    }

    /// The table's sentence, unless it does not cover this property.
    pub(super) fn guarantee(&self, formula: &Formula) -> Option<String> {
        match self.varying_reward(formula) {
            Some(_) => Some("The rewards vary, and their averages are taken as exact, so nothing is guaranteed about the system that was observed.".into()),
            None => self.table()?.guarantee.clone(),
        }
    }

    /// Warnings on what the observations cannot say about this property, and on what a given policy leaves open.
    pub(super) fn caveats(&self, formula: &Formula) -> Vec<String> {
        let varying = self.varying_reward(formula).map(|choice| {
            format!(
                "Rewards vary for one transition, as in {}. Their averages are taken as exact, so this answer has no \
                 confidence.",
                named_action(self.written.model(), choice)
            )
        });
        let endless = formula.has_endless_worst().then(|| {
            "An unseen outcome may do harm for ever, so the worst case of an endless sum is infinite after any observed \
             action. Use a discount or a step bound."
                .to_owned()
        });
        let on_policy = self.policy().into_iter().flat_map(|policy| formula.warnings_on(policy));
        varying.into_iter().chain(endless).chain(on_policy).collect()
    }

    /// The states in which only one action was tried, though others have more. In order.
    pub(crate) fn forced_states(&self) -> Vec<StateId> {
        let mut states = self.written.observations().map(|it| it.lacking_actions()).unwrap_or_default();
        states.retain(|&state| self.written.model().choices(state).len() == 1);
        states
    }

    fn is_cautious(&self) -> bool {
        self.written.observations().is_some_and(|it| it.are_the_only_doubt())
    }

    /// A choice whose rewards count for the property, and are an average of observations.
    fn varying_reward(&self, formula: &Formula) -> Option<ChoiceId> {
        let mut structures = formula.measures().filter_map(|measure| measure.measured.reward_structure());
        structures.find_map(|it| self.written.model().averaged_choice(it)).filter(|_| self.is_cautious())
    }
}
