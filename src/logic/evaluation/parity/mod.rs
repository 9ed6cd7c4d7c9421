//! A formula that only a whole play decides is a parity game on the product with its automaton. Its value is bounded by
//! runs of the solver, each of which reaches or avoids the states where one party wins almost surely.
//!
//! - The agent gets at least the chance to reach its own such states, and at most the chance to avoid the other's.
//! - If only one party can choose which states recur, its bound is the value.
//! - So is the agent's bound, if no play that keeps out of its states can be won.
//! - Where the two differ, one party's strategy is fixed. That leaves such a game, and so a true bound.
//!
//! `docs/ltl.md` has the reasons.

mod improvement;

use rustc_hash::FxHashSet;

use super::lowered::{Lowered, Worths};
use super::quantity::Quantity;
use super::runs::{Effort, Runner, Test};
use crate::graph::{ParityGame, Party, Strategies};
use crate::model::{ChoiceId, Model, ModelError, StateId, marks};
use crate::policy::Play;
use crate::query::{Aim, Objective, Precision, Query, StateSet};
use crate::solver::{Meter, Options, SolveError, Solver, Status};
use crate::text::quoted;
use crate::uncertainty::{Bracket, Scratch, Shape};

const NO_EXACT_VALUE: &str = "This formula has bounds but no exact value here: the environment can choose between a cycle \
                              and a gamble, and its strategy is known only in rounded numbers.";

pub(crate) struct Game {
    /// Has the product and the aims, and binds the agent to a given policy. Its objective means nothing.
    frame: Play,
    /// What is left for the players to choose. Its first states are those of the product.
    model: Model,
    /// The agent wants the least that recurs to be even.
    priorities: Vec<u16>,
    aim: Aim,
    is_opposed: bool,
}

/// What has been found out about a game.
pub(super) struct Solution {
    /// For each of the states that were asked for.
    pub values: Vec<Quantity>,
    /// The agent earns its bound by making these choices, and by playing for the objective elsewhere.
    plan: (Vec<Option<ChoiceId>>, Objective),
    /// The environment's probabilities, if they were asked for.
    picks: Vec<f64>,
}

/// The states whose values are wanted, and how well.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub states: &'a [StateId],
    pub test: Option<&'a Test>,
    pub has_picks: bool,
}

impl Game {
    /// The formula holds if the least of the product's `priorities` that recurs is even.
    pub fn new(frame: Play, priorities: &[u16]) -> Game {
        // With no step bound, only a policy that draws against a shared budget leaves no equivalent model.
        let blended = || frame.model.blended(|state| frame.given_rules(state).first().map(|rule| &rule.action));
        let (model, query) = (frame.equivalent().map_or_else(blended, |it| it.0.clone()), &frame.query);
        let (aim, is_opposed) = (query.agent, query.agent != query.environment);
        let mut priorities: Vec<u16> = priorities.iter().map(|it| it + u16::from(aim == Aim::Min)).collect();
        // The states that a drawn policy adds lie between those of the product.
        priorities.resize(model.state_count(), u16::MAX);
        Game { frame, model, priorities, aim, is_opposed }
    }

    pub(super) fn of(run: &Lowered) -> Option<Game> {
        run.priorities.as_ref().map(|priorities| Game::new(run.play.clone(), priorities))
    }

    /// For each state, `Some(true)` if the probability is 1, `Some(false)` if it is 0, and `None` if it lies between.
    /// `None` if a curved set can let a successor go, since a probability can then tend to 1.
    pub fn certainties(&self) -> Option<Vec<Option<bool>>> {
        let [won, lost] = (self.curved_choice().is_none() && self.concurrent_state().is_none()).then(|| {
            [Party::Agent, Party::Opponent].map(|party| self.sure(&self.model, self.is_opposed, party, Vec::new()).0)
        })?;
        Some(won.iter().zip(lost).map(|(&won, lost)| (won || lost).then_some(won == (self.aim == Aim::Max))).collect())
    }

    pub(super) async fn solve(&self, wanted: Wanted<'_>, runner: &mut Runner<'_>) -> Result<Solution, SolveError> {
        if let Some(state) = self.concurrent_state() {
            return Err(SolveError(format!(
                "the actions of state {} share a budget, and supports can change; a formula that no prefix decides \
                 needs constant support for that",
                quoted(&self.frame.model.state_name(state))
            )));
        }
        let (model, usual) = (&self.model, runner.effort.options.precision);
        let can_steer = self.is_opposed && !model.sets().iter().all(|set| set.has_constant_support());
        let is_one_sided = !can_steer || model.choice_count() == model.state_count();
        let precision = if is_one_sided { usual } else { Precision { epsilon: usual.epsilon / 2.0, ..usual } };
        let asking = (wanted, precision);

        let party = if can_steer && is_one_sided { Party::Opponent } else { Party::Agent };
        let first = self.bound(party, asking, runner).await?;
        let Bound { values: floor, objective, sure, choices, picks, .. } = first;
        let bound = (sure.iter().zip(&choices)).map(|(&is_won, &it)| (is_won && party == Party::Agent).then_some(it));
        let mut solution = Solution { values: floor.clone(), plan: (bound.collect(), objective), picks };
        if is_one_sided || !ParityGame::can_be_won_outside(model, &self.priorities, &sure) {
            return Ok(solution);
        }
        let mut gap = Gap { floor, ceiling: vec![Quantity::whole((self.aim == Aim::Max).into()); wanted.states.len()] };
        let is_closed = |gap: &Gap, runner: &Runner| gap.values(self.aim).all(|it| runner.suffices(&it, wanted.test));
        if wanted.has_picks || !is_closed(&gap, runner) {
            let second = self.bound(Party::Opponent, asking, runner).await?;
            (gap.ceiling, solution.picks) = (second.values, second.picks);
        }

        let (all, mut tried, mut choices) = (model.states().collect::<Vec<_>>(), FxHashSet::default(), choices);
        while !is_closed(&gap, runner) && runner.can_go_on() && tried.insert(choices.clone()) {
            let fixed: Vec<_> = choices.iter().copied().map(Some).collect();
            let following = model.bound_to(&fixed).map_err(refusal)?;
            let objective = self.objective(Party::Opponent, self.sure(&following, true, Party::Opponent, Vec::new()).0);
            let (earned, _) =
                runner.run(&self.posed(&following, objective.clone(), true), &all, None, precision).await?;
            narrow(&mut gap.floor, self.aim, wanted.states.iter().map(|&state| &earned[state]));
            solution.plan = (fixed, objective);
            let worth = |it: &Quantity| match self.aim {
                Aim::Max => it.bounds,
                Aim::Min => Bracket { lower: 1.0 - it.bounds.upper, upper: 1.0 - it.bounds.lower },
            };
            let worths: Vec<Bracket> = earned.iter().map(worth).collect();
            solution.picks = improvement::improve(model, &self.priorities, &worths, &mut choices);
            if tried.contains(&choices) && !is_closed(&gap, runner) {
                let most = self.against(&solution.picks, asking, runner).await?;
                narrow(&mut gap.ceiling, self.aim.opposite(), most.iter());
            }
        }
        let is_settled = is_closed(&gap, runner);
        solution.values = gap.values(self.aim).collect();
        match self.curved_choice().filter(|_| !is_settled) {
            Some(choice) if runner.can_go_on() || runner.meter.iterations == 0 => {
                runner.note(Status::Stalled(choice).describe(model))
            }
            None if !is_settled && runner.effort.is_exact && runner.can_go_on() => {
                runner.note(NO_EXACT_VALUE.into());
            }
            _ => {}
        }
        Ok(solution)
    }

    /// Solves every state. Gives the run in which the agent earns its bound, and what is known.
    pub async fn settle(&self, options: Options, meter: &mut Meter) -> Result<(Play, Worths), SolveError> {
        let states: Vec<StateId> = self.model.states().collect();
        let mut efforts = Effort::rising(options, false).into_iter().filter(|effort| !effort.is_exact).peekable();
        loop {
            let effort = efforts.next().expect("the last effort ends the loop");
            let mut runner = Runner { effort, meter: &mut *meter, obstacle: None };
            let solution = self.solve(Wanted { states: &states, test: None, has_picks: true }, &mut runner).await?;
            let is_precise = solution.values.iter().all(|value| options.precision.is_met_by(value.bounds));
            if is_precise || !runner.can_go_on() || efforts.peek().is_none() {
                return self.stand_in(solution);
            }
        }
    }

    fn stand_in(&self, solution: Solution) -> Result<(Play, Worths), SolveError> {
        let Solution { values, plan: (choices, mut objective), picks, .. } = solution;
        let (frame, product) = (&self.frame, &self.frame.model);
        let count = product.state_count();
        objective.state_sets_mut().for_each(|set| set.truncate(count));
        let values: Vec<Bracket> = values[..count].iter().map(|value| value.bounds).collect();
        let (environment, mut scratch) = (frame.query.environment, Scratch::default());
        let mut worth = |choice: ChoiceId| {
            let mut side = |of: fn(&Bracket) -> f64| {
                let ahead: Vec<f64> = product.successors(choice).iter().map(|&next| of(&values[next])).collect();
                of(&product.set(choice).optimise(&ahead, environment, &mut scratch))
            };
            Bracket { lower: side(|it| it.lower), upper: side(|it| it.upper) }
        };
        let q_values = product.all_choices().zip(frame.by_choice(drop)).map(|(it, kept)| kept.map(|()| worth(it)));
        let (q_values, answers) = (q_values.collect(), self.answers(&picks, &values));
        let policy = frame.policy_with(&self.model, |state| choices[state]);
        let play = Play::new(product, Query { objective, ..frame.query.clone() }, None).following(&policy)?;
        Ok((play, Worths { values, q_values, answers }))
    }

    /// A state that shares a budget, if supports can change. The players then move at once, and no cycle is theirs alone.
    fn concurrent_state(&self) -> Option<StateId> {
        let (model, can_mix) = self.frame.equivalent().map_or((&self.frame.model, true), |it| (it.0, self.is_opposed));
        model.sharing_state().filter(|_| can_mix && !model.sets().iter().all(|set| set.has_constant_support()))
    }

    /// From the `picks` of this game's choices to those of the product's.
    fn answers(&self, picks: &[f64], values: &[Bracket]) -> Vec<f64> {
        let (frame, product) = (&self.frame, &self.frame.model);
        if frame.equivalent().is_some() {
            return frame.answers(|choice| &picks[self.model.transitions(choice)]);
        }
        let mut all = vec![f64::NAN; product.transition_count()];
        for state in product.states() {
            let own = |(choice, copy)| (choice, picks[self.model.transitions(copy)].to_vec());
            let worth = |choice, at: usize| values[product.successors(choice)[at]].lower;
            let answers = match frame.given_rules(state).first() {
                Some(rule) => product.answers_to(&rule.action, frame.query.environment, &worth),
                None => product.choices(state).zip(self.model.choices(state)).map(own).collect(),
            };
            answers.iter().for_each(|(choice, answer)| all[product.transitions(*choice)].copy_from_slice(answer));
        }
        all
    }

    fn curved_choice(&self) -> Option<ChoiceId> {
        let set = |choice| self.model.set(choice);
        self.model.all_choices().find(|&it| !set(it).has_constant_support() && !set(it).is_polytope())
    }

    /// Where a party wins almost surely, in this game or in one with less to choose.
    fn sure(&self, model: &Model, is_opposed: bool, party: Party, picks: Vec<f64>) -> (StateSet, Strategies) {
        let (states, strategies) = ParityGame::new(model, &self.priorities, is_opposed, picks).won_by(party);
        (marks(model.state_count(), states), strategies)
    }

    /// The probability of the formula, if that party wins just when the play reaches these states.
    fn objective(&self, party: Party, sure: StateSet) -> Objective {
        match (party == Party::Agent) == (self.aim == Aim::Max) {
            true => Objective::Reach { through: None, target: sure, steps: None },
            false => Objective::Safety { safe: sure.into_iter().map(|it| !it).collect(), steps: None },
        }
    }

    fn posed(&self, model: &Model, objective: Objective, is_opposed: bool) -> Play {
        let environment = if is_opposed { self.aim.opposite() } else { self.aim };
        Play::new(model, Query { objective, agent: self.aim, environment }, None)
    }

    /// The bound that a party gets by reaching the states where it wins almost surely.
    async fn bound(
        &self,
        party: Party,
        (wanted, precision): (Wanted<'_>, Precision),
        runner: &mut Runner<'_>,
    ) -> Result<Bound, SolveError> {
        let model = &self.model;
        let unknown = vec![f64::NAN; if wanted.has_picks { model.transition_count() } else { 0 }];
        let (sure, Strategies { mut choices, mut picks }) = self.sure(model, self.is_opposed, party, unknown);
        let objective = self.objective(party, sure.clone());
        let play = self.posed(model, objective.clone(), self.is_opposed);
        let (values, solver) = runner.run(&play, wanted.states, wanted.test, precision).await?;
        let elsewhere = solver.as_ref().map(Solver::actions);
        for state in model.states().filter(|&state| !sure[state] || party == Party::Opponent) {
            choices[state] = elsewhere
                .as_ref()
                .map_or_else(|| model.choices(state).next().unwrap_or_default(), |it| it[state].likeliest());
        }
        if let Some(solver) = solver.filter(|_| wanted.has_picks) {
            let (found, mut scratch) = (solver.policy(), Scratch::default());
            let is_winners = (party == Party::Opponent) == self.is_opposed;
            for (state, choice) in model.state_choices() {
                let (own, is_played) =
                    (&mut picks[model.transitions(choice)], self.is_opposed || choices[state] == choice);
                if !sure[state] {
                    own.copy_from_slice(found.distribution(choice));
                } else if !(is_winners && is_played) || own[0].is_nan() {
                    let ahead: Vec<f64> = model.successors(choice).iter().map(|&it| values[it].bounds.lower).collect();
                    model.set(choice).pick(&ahead, play.query.environment, &mut scratch, own);
                }
            }
        }
        Ok(Bound { values, objective, sure, choices, picks })
    }

    /// The best that the agent can do against the environment's picks. Those are rounded, so each stands in a small
    /// box that holds a true member of its set, and the agent may choose in the box too.
    async fn against(
        &self,
        picks: &[f64],
        (wanted, precision): (Wanted<'_>, Precision),
        runner: &mut Runner<'_>,
    ) -> Result<Vec<Quantity>, SolveError> {
        let around = |choice: ChoiceId| {
            let (set, pick) = (self.model.set(choice), &picks[self.model.transitions(choice)]);
            let moved = |by: f64| pick.iter().map(|&p| if p > 0.0 { (p + by).clamp(0.0, 1.0) } else { 0.0 }).collect();
            let error = set.witness_error() + f64::EPSILON;
            let is_exact = matches!(set.shape(), Shape::Point { .. });
            (!is_exact).then(|| Shape::Interval { lower: moved(-error), upper: moved(error) })
        };
        let model = self.model.with_shapes(around).map_err(refusal)?;
        let objective = self.objective(Party::Agent, self.sure(&model, false, Party::Agent, Vec::new()).0);
        Ok(runner.run(&self.posed(&model, objective, false), wanted.states, wanted.test, precision).await?.0)
    }
}

/// One run, with the moves that attain its values.
struct Bound {
    values: Vec<Quantity>,
    objective: Objective,
    sure: StateSet,
    choices: Vec<ChoiceId>,
    picks: Vec<f64>,
}

/// For each wanted state, a number that the agent can have, and one that it cannot do better than.
struct Gap {
    floor: Vec<Quantity>,
    ceiling: Vec<Quantity>,
}

impl Gap {
    fn values(&self, aim: Aim) -> impl Iterator<Item = Quantity> {
        self.floor.iter().zip(&self.ceiling).map(move |(floor, ceiling)| {
            let (least, most) = if aim == Aim::Max { (floor, ceiling) } else { (ceiling, floor) };
            least.or(most).and(&Bracket { lower: least.bounds.lower, upper: most.bounds.upper }.into())
        })
    }
}

fn narrow<'a>(known: &mut [Quantity], aim: Aim, found: impl Iterator<Item = &'a Quantity>) {
    known.iter_mut().zip(found).for_each(|(known, found)| *known = known.extreme(aim, found));
}

fn refusal(error: ModelError) -> SolveError {
    SolveError(error.0)
}
