//! From the sums of a table's rows to a model.

use super::fractions::Fractions;
use super::learn::Learner;
use super::tally::{Choice, Tally, Transition};
use crate::expression::Number;
use crate::expression::number::Shortest;
use crate::model::{ModelBuilder, StateId};
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::{Literal, Shape};

pub(super) struct Assembly {
    pub builder: ModelBuilder,
    /// For a table of observations.
    pub learner: Option<Learner>,
    /// How many of the sorted transitions have been added.
    pub added: usize,
    has_rewards: bool,
}

impl Assembly {
    pub fn new(learner: Option<Learner>, has_rewards: bool) -> Assembly {
        Assembly { builder: ModelBuilder::new(has_rewards.then(String::new)), learner, added: 0, has_rewards }
    }

    /// Adds about `work` transitions, and returns whether the model is whole.
    pub fn advance(&mut self, tally: &Tally, work: usize, mistakes: &mut Mistakes) -> bool {
        let pause = self.builder.transition_count().saturating_add(work);
        for (choice, transitions) in tally.by_choice(self.added) {
            if self.builder.transition_count() >= pause || mistakes.is_full() {
                return false;
            }
            self.end_states_before(choice.state as usize);
            mistakes.note(self.add(tally, choice, transitions));
            self.added += transitions.len();
        }
        self.end_states_before(tally.states.all.len());
        true
    }

    fn end_states_before(&mut self, state: usize) {
        (self.builder.state_count()..state).for_each(|_| self.builder.end_state());
    }

    fn add(&mut self, tally: &Tally, choice: &Choice, transitions: &[Transition]) -> Result<(), Diagnostic> {
        let (action, states) = (&tally.actions.all[choice.action as usize], &tally.states.all);
        let mistake = |cause: String| Diagnostic::new(choice.span.clone(), format!("{}: {cause}", tally.name(choice)));
        let mut successors: Vec<StateId> = transitions.iter().map(|it| StateId(it.next)).collect();
        let written: Vec<_> = transitions.iter().map(|it| tally.as_written(it)).collect();
        let shape = match &mut self.learner {
            Some(learner) => {
                let mut counts: Vec<f64> = transitions.iter().map(|it| it.upper).collect();
                if learner.allows_any() {
                    successors = (0..states.len() as u32).map(StateId).collect();
                    counts = vec![0.0; states.len()];
                    transitions.iter().for_each(|it| counts[it.next as usize] = it.upper);
                }
                learnt(learner.set(&counts).map_err(mistake)?, &counts)
            }
            None => match written.iter().map(|it| (it.lower.clone(), it.upper.clone())).unzip() {
                (lower, upper) if lower == upper => Shape::Point { p: lower },
                (lower, upper) => Shape::Interval { lower, upper },
            },
        };
        let is_exact = matches!(shape, Shape::Point { .. });
        let set = self.builder.add_written_set(&shape, false, successors.len()).map_err(|error| mistake(error.0))?;

        let rewards = self
            .rewards(transitions, &written, is_exact, states)
            .map_err(|(cause, remedy)| mistake(cause).suggest(remedy))?;
        if !rewards.iter().all(|reward| reward.double.is_finite()) {
            return Err(mistake("its rewards are too large to be averaged".into()));
        }
        let action = self.builder.add_action_name(action);
        self.builder.add_written_choice(action, set, &successors, &rewards[..usize::from(self.has_rewards)]);
        if rewards.len() > 1 {
            self.builder.set_written_successor_rewards(0, rewards);
        }
        if transitions.iter().any(Transition::has_varying_reward) {
            self.builder.note_average(0, transitions.iter().any(Transition::hides_loss));
        }
        Ok(())
    }

    /// What an action earns: one reward, or one for each transition. Otherwise the cause and its remedy.
    fn rewards(
        &self,
        transitions: &[Transition],
        written: &[Fractions],
        is_exact: bool,
        states: &[String],
    ) -> Result<Vec<Literal>, (String, &'static str)> {
        let name = |transition: &Transition| quoted(&states[transition.next as usize]);
        let is_open = |it: &&Transition| self.learner.is_none() && !is_exact && it.lower != it.upper;
        if let Some(varying) = transitions.iter().filter(is_open).find(|it| it.has_varying_reward()) {
            let cause =
                format!("its rows to {} have different rewards, and intervals cannot weigh them", name(varying));
            return Err((cause, "give them one reward, or lead them to different states"));
        }
        let can_be_unseen = self.learner.as_ref().is_some_and(|it| it.is_cautious() || transitions.len() == 1);
        let possible = transitions.iter().zip(written).filter(|(it, _)| it.upper > 0.0 || can_be_unseen);
        let each =
            |unstated: &Literal| written.iter().map(|it| it.reward.as_ref().unwrap_or(unstated).clone()).collect();
        let mut rewards = possible.clone().filter_map(|(it, written)| Some((it, written.reward.as_ref()?)));
        let Some((first, reward)) = rewards.next() else { return Ok(vec![Literal::default()]) };
        let Some((second, other)) = rewards.find(|(_, other)| *other != reward) else {
            // A row of probability 0 keeps its own, for when an uncertainty gives it mass.
            let are_equal = written.iter().flat_map(|it| &it.reward).all(|own| own == reward);
            return Ok(if are_equal { vec![reward.clone()] } else { each(reward) });
        };
        let (reward, other) = (Shortest(reward.double), Shortest(other.double));
        let but = |rest: &str| {
            format!("it earns {reward} on the way to {} and {other} to {}, {rest}", name(first), name(second))
        };
        if self.learner.as_ref().is_some_and(Learner::allows_any) {
            let remedy = "use `--support listed`, with a row of count 0 for each other successor that is possible";
            return Err((but("so a successor that the table does not list has no known reward"), remedy));
        }
        match possible.clone().find(|(_, written)| written.reward.is_none()) {
            Some((unstated, _)) => {
                Err((but(&format!("but no reward is given for {}", name(unstated))), "fill in its row"))
            }
            None => Ok(each(&Literal::default())),
        }
    }
}

/// What the numbers of a set from these counts stand for. Only frequencies are fractions.
fn learnt(shape: Shape, counts: &[f64]) -> Shape<Literal> {
    let all = Number::from_f64(counts.iter().sum());
    match shape {
        Shape::Point { .. } if !all.is_zero() => {
            Shape::Point { p: counts.iter().map(|&seen| (Number::from_f64(seen) / all).into()).collect() }
        }
        _ => shape.map(|&number| if number.fract() == 0.0 { number.into() } else { Literal::rounded(number) }),
    }
}
