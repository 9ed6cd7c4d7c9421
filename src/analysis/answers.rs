//! How the environment picks against one policy.

use super::payoff::reward;
use super::study::Study;
use crate::model::ChoiceId;
use crate::policy::Policy;
use crate::query::Aim;
use crate::uncertainty::Scratch;

#[derive(Debug)]
pub(super) enum Answers {
    /// The study must have made its nominal model.
    Nominal,
    /// A probability for each transition that the agent takes.
    Memoryless(Vec<f64>),
    /// Optimally for these values of the states, with no step left, one, and so on. The last stand for all further.
    ByStepsLeft(Aim, Vec<Vec<f64>>, Policy),
}

impl Answers {
    /// The distribution for a choice that the agent makes, unless it depends on the steps left.
    pub fn fixed<'a>(&'a self, study: &'a Study, choice: ChoiceId) -> Option<&'a [f64]> {
        match self {
            Answers::Nominal => study.nominal().ok().map(|nominal| nominal.distribution(choice)),
            Answers::Memoryless(all) => Some(&all[study.model.transitions(choice)]),
            Answers::ByStepsLeft(..) => None,
        }
    }
}

/// Gives the distribution for each step, and has the room to work out those that are not stored.
pub(super) struct Picker<'a> {
    study: &'a Study,
    answers: &'a Answers,
    values: Vec<f64>,
    distribution: Vec<f64>,
    scratch: Scratch,
}

impl<'a> Picker<'a> {
    pub fn new(study: &'a Study, answers: &'a Answers) -> Picker<'a> {
        let (values, distribution, scratch) = Default::default();
        Picker { study, answers, values, distribution, scratch }
    }

    /// `choice` is the agent's, and at least one step is left.
    pub fn pick(&mut self, choice: ChoiceId, steps_left: Option<u64>) -> &[f64] {
        let (Answers::ByStepsLeft(aim, kept, agent), Some(steps_left)) = (self.answers, steps_left) else {
            return self.answers.fixed(self.study, choice).expect("all other answers are fixed");
        };
        let (model, structure) = (&self.study.model, self.study.query.objective.reward_structure());
        let after = &kept[steps_left.min(kept.len() as u64) as usize - 1];
        let discount = self.study.discount_factor();
        let worth = |choice, at| reward(model, structure, choice, at) + discount * after[model.successors(choice)[at]];
        let action = model.set(choice).is_shared().then(|| agent.action(model.state_of(choice), Some(steps_left)));
        if let Some(action) = action.flatten().filter(|action| action.sure().is_none()) {
            let own = model.answers_to(action, *aim, &worth).into_iter().find(|it| it.0 == choice);
            self.distribution = own.expect("the agent has drawn it").1;
            return &self.distribution;
        }
        self.values.clear();
        self.values.extend((0..model.successors(choice).len()).map(|at| worth(choice, at)));
        self.distribution.resize(self.values.len(), 0.0);
        model.set(choice).pick(&self.values, *aim, &mut self.scratch, &mut self.distribution);
        &self.distribution
    }
}
