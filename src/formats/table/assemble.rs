//! From the sums of a table's rows to a model.

use rustc_hash::FxHashSet;

use super::fractions::Fractions;
use super::learn::Learner;
use super::tally::{Choice, Tally, Transition, by_sample};
use crate::expression::Number;
use crate::expression::number::Shortest;
use crate::model::{ModelBuilder, StateId};
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, limits, quoted};
use crate::uncertainty::{Literal, SUM_TOLERANCE, Shape, UncertaintySet};

pub(super) struct Assembly {
    pub builder: ModelBuilder,
    /// For a table of observations.
    pub learner: Option<Learner>,
    /// How many of the sorted transitions have been added.
    pub added: usize,
    /// The first reward structure that an action could not be given, and why.
    pub unfit_rewards: Option<(usize, String)>,
    /// Whether the set of some action is the hull of several samples.
    has_hulls: bool,
}

impl Assembly {
    pub fn new(learner: Option<Learner>, tally: &Tally) -> Assembly {
        let builder = ModelBuilder::new(tally.structures.iter().cloned());
        Assembly { builder, learner, added: 0, unfit_rewards: None, has_hulls: false }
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
        let is_sampled = by_sample(transitions).nth(1).is_some();
        let shape = match &mut self.learner {
            _ if is_sampled => {
                self.has_hulls = true;
                successors.sort_unstable();
                successors.dedup();
                hull(tally, transitions, &written, &successors)?
            }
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

        let mut all = Vec::with_capacity(tally.structures.len());
        for structure in 0..tally.structures.len() {
            let mut rewards = self.rewards(structure, transitions, &written, is_exact && !is_sampled, states);
            if is_sampled {
                rewards = rewards.and_then(|each| shared_rewards(each, transitions, &successors, states));
            }
            if rewards.iter().flatten().any(|reward| !reward.double.is_finite()) {
                rewards = Err(("its rewards are too large to be averaged".into(), "use a larger unit"));
            }
            all.push(rewards.map_err(|(cause, remedy)| {
                let mistake = mistake(cause).suggest(remedy);
                self.unfit_rewards.get_or_insert((structure, mistake.message.clone()));
                mistake
            })?);
        }
        let (action, firsts) = (self.builder.add_action_name(action), all.iter().map(|rewards| rewards[0].clone()));
        self.builder.add_written_choice(action, set, &successors, &firsts.collect::<Vec<_>>());
        for (structure, rewards) in all.into_iter().enumerate() {
            if rewards.len() > 1 {
                self.builder.set_written_successor_rewards(structure, rewards);
            }
            if transitions.iter().any(|it| it.has_varying_reward(structure)) {
                self.builder.note_average(structure, transitions.iter().any(|it| it.hides_loss(structure)));
            }
        }
        Ok(())
    }

    /// `samples` is the heading of their column.
    pub fn warnings(&self, tally: &Tally, samples: Option<&str>) -> Vec<String> {
        let hulls = samples.filter(|_| self.has_hulls).map(|heading| {
            format!(
                "Each action's set is the hull of the {} models in {}, so the environment can mix them, and take \
                 another at every step. If they are for the agent to choose among, say {}.",
                limits::grouped(tally.samples.all.len()),
                quoted(heading),
                quoted(&format!("--columns action={heading}"))
            )
        });
        let is_unfit = |all: &[Transition]| {
            let sum = all.iter().map(|it| tally.nominal(it)).sum::<Option<f64>>();
            sum.is_none_or(|sum| (sum - 1.0).abs() > SUM_TOLERANCE)
        };
        let unfit = tally.by_choice(0).take_while(|_| tally.has_nominals()).find(|(_, all)| is_unfit(all));
        let unfit = unfit.map(|(choice, _)| {
            format!(
                "The nominal values of {} do not add up to 1. Where that is so, the middle of the set stands in for them.",
                tally.name(choice)
            )
        });
        hulls.into_iter().chain(unfit).collect()
    }

    /// What an action earns: one reward, or one for each transition. Otherwise the cause and its remedy.
    fn rewards(
        &self,
        structure: usize,
        transitions: &[Transition],
        written: &[Fractions],
        is_exact: bool,
        states: &[String],
    ) -> Result<Vec<Literal>, (String, &'static str)> {
        let name = |transition: &Transition| quoted(&states[transition.next as usize]);
        let is_open = |it: &&Transition| self.learner.is_none() && !is_exact && it.lower != it.upper;
        if let Some(varying) = transitions.iter().filter(is_open).find(|it| it.has_varying_reward(structure)) {
            let cause =
                format!("its rows to {} have different rewards, and intervals cannot weigh them", name(varying));
            return Err((cause, "give them one reward, or lead them to different states"));
        }
        let can_be_unseen = self.learner.as_ref().is_some_and(|it| it.is_cautious() || transitions.len() == 1);
        let possible = transitions.iter().zip(written).filter(|(it, _)| it.upper > 0.0 || can_be_unseen);
        let each = |unstated: &Literal| {
            written.iter().map(|it| it.rewards[structure].as_ref().unwrap_or(unstated).clone()).collect()
        };
        let mut rewards = possible.clone().filter_map(|(it, written)| Some((it, written.rewards[structure].as_ref()?)));
        let Some((first, reward)) = rewards.next() else { return Ok(vec![Literal::default()]) };
        let Some((second, other)) = rewards.find(|(_, other)| *other != reward) else {
            // A row of probability 0 keeps its own, for when an uncertainty gives it mass.
            let are_equal = written.iter().flat_map(|it| &it.rewards[structure]).all(|own| own == reward);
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
        match possible.clone().find(|(_, written)| written.rewards[structure].is_none()) {
            Some((unstated, _)) => {
                Err((but(&format!("but no reward is given for {}", name(unstated))), "fill in its row"))
            }
            None => Ok(each(&Literal::default())),
        }
    }
}

/// The set whose vertices are the distributions of an action's samples, over all their `successors`.
fn hull(
    tally: &Tally,
    transitions: &[Transition],
    written: &[Fractions],
    successors: &[StateId],
) -> Result<Shape<Literal>, Diagnostic> {
    let (mut points, mut written, mut seen) = (Vec::new(), written.iter(), FxHashSet::default());
    for sample in by_sample(transitions) {
        let choice = &tally.choices[sample[0].choice as usize];
        let mistake = |cause: String| Diagnostic::new(choice.span.clone(), format!("{}: {cause}", tally.name(choice)));
        if sample.iter().any(|it| it.lower != it.upper) {
            return Err(mistake("it has intervals, but sampled models need exact probabilities".into()));
        }
        let own = Shape::Point { p: sample.iter().map(|it| it.upper).collect() };
        UncertaintySet::new(own, sample.len()).map_err(|error| mistake(error.0))?;
        let mut point = vec![Literal::default(); successors.len()];
        for (transition, written) in sample.iter().zip(&mut written) {
            point[successors.partition_point(|it| it.0 < transition.next)] = written.upper.clone();
        }
        // Fractions that differ can have one double.
        if seen.insert(format!("{point:?}")) {
            points.push(point);
            limits::VERTICES.check(points.len(), choice.span.clone())?;
            limits::COEFFICIENTS.check(points.len().saturating_mul(successors.len()), choice.span.clone())?;
        }
    }
    Ok(if points.len() == 1 { Shape::Point { p: points.remove(0) } } else { Shape::Vertices { points } })
}

/// From one reward, or one for each transition of an action's samples, to one for each of their `successors`.
fn shared_rewards(
    each: Vec<Literal>,
    transitions: &[Transition],
    successors: &[StateId],
    states: &[String],
) -> Result<Vec<Literal>, (String, &'static str)> {
    if each.len() == 1 {
        return Ok(each);
    }
    let mut shared = vec![None; successors.len()];
    for (transition, reward) in transitions.iter().zip(each).filter(|(it, _)| it.upper > 0.0) {
        if *shared[successors.partition_point(|it| it.0 < transition.next)].get_or_insert(reward.clone()) != reward {
            let next = quoted(&states[transition.next as usize]);
            let cause =
                format!("another model earns another reward on the way to {next}, and only probabilities can vary");
            return Err((cause, "give it one reward in all models, or leave rewards out with `--columns reward=`"));
        }
    }
    Ok(shared.into_iter().map(Option::unwrap_or_default).collect())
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
