//! How often a play takes each transition, roughly.

use super::answers::{Answers, Picker};
use super::study::Study;
use crate::model::ChoiceId;
use crate::policy::Policy;
use crate::work::pause;

/// Later steps are not followed.
const MOST_STEPS: u64 = 300;
/// The chance to be still under way at which a play counts as ended.
const NEGLIGIBLE: f64 = 1e-3;

pub(super) struct Traffic {
    /// For each transition, the expected number of times that it is taken, discounted as the rewards are.
    pub flows: Vec<f64>,
    /// Whether the play ended within the steps that were followed.
    pub is_whole: bool,
}

impl Study {
    pub(super) async fn traffic(&self, agent: &Policy, answers: &Answers) -> Traffic {
        let mut picker = Picker::new(self, answers);
        let (model, objective) = (&self.model, &self.query.objective);
        let (mut flows, mut here) = (vec![0.0; model.transition_count()], vec![0.0; model.state_count()]);
        model.starts().for_each(|(state, probability)| here[state] = probability);
        for step in 0..MOST_STEPS {
            let steps_left = objective.step_bound().map(|bound| bound - step);
            if steps_left == Some(0) || here.iter().sum::<f64>() < NEGLIGIBLE {
                return Traffic { flows, is_whole: true };
            }
            let mut next = vec![0.0; here.len()];
            for state in model.states().filter(|&state| here[state] > 0.0 && objective.ends_at(state).is_none()) {
                if model.all_successors(state).iter().all(|&successor| successor == state) {
                    continue;
                }
                for (choice, weight) in agent.found(state, steps_left).weights() {
                    let transitions = flows[model.transitions(choice)].iter_mut().zip(model.successors(choice));
                    for ((flow, &successor), probability) in transitions.zip(picker.pick(choice, steps_left)) {
                        *flow += here[state] * weight * probability;
                        next[successor] += here[state] * weight * probability * self.discount_factor();
                    }
                }
            }
            here = next;
            pause().await;
        }
        Traffic { flows, is_whole: false }
    }
}

impl Traffic {
    /// How often a choice is made.
    pub fn uses(&self, study: &Study, choice: ChoiceId) -> f64 {
        self.flows[study.model.transitions(choice)].iter().sum()
    }
}
