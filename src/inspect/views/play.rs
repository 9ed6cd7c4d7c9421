//! What the players do at the step that is shown. Every picture asks here, so that all show the same moves.

use std::cell::OnceCell;

use super::bias::Totals;
use super::{Counted, Views};
use crate::model::{Action, ChoiceId, StateId};
use crate::query::{Aim, Objective};
use crate::solver::{ActionUpdate, Policy, Share, Side, Status, Update};
use crate::uncertainty::Scratch;

/// The relative error of a sum, and the largest difference that is ever called a tie.
const ROUNDING: f64 = 1e-12;
const MAX_TIE: f64 = 1e-5;
/// A bias is shown if it explains the gain this well, as a share of the sums.
const BIAS_ERROR: f64 = 1e-5;
const MAX_BIAS_TRANSITIONS: usize = 20_000;

/// The best moves of a Bellman update. Of those that tie it takes the policy's, where a policy is affordable.
pub(super) struct Players<'a> {
    views: &'a Views<'a>,
    policy: Option<&'a Policy>,
    /// Those of this step, while the run goes on.
    totals: OnceCell<Totals>,
}

/// A state's update, as it is shown.
pub(super) struct Worked {
    pub update: Update,
    /// Whether another action is as good as the winner.
    pub is_tied: bool,
    /// Present where the gain of a long-run average cannot tell actions apart.
    pub bias: Option<Bias>,
    /// One for each action, where they share a budget.
    pub shares: Option<Vec<Share>>,
}

pub(super) struct Bias {
    /// That of the state itself.
    pub own: f64,
    /// For each action, whether it keeps the gain. The sums of those are over biases.
    pub keeps_gain: Vec<bool>,
}

/// The play in one state.
pub(super) struct Moves {
    /// None where the objective is already decided.
    pub choice: Option<ChoiceId>,
    /// The probability of each action, if the agent draws. `choice` is then the likeliest.
    pub mixture: Option<Vec<f64>>,
    /// The environment's answer to each action; empty if there is no choice.
    pub picks: Vec<Vec<f64>>,
}

/// With 0 · ∞ = 0.
pub(super) fn expectation(distribution: &[f64], values: &[f64]) -> f64 {
    distribution.iter().zip(values).filter(|(p, _)| **p > 0.0).map(|(p, value)| p * value).sum()
}

/// What the step to each successor is worth, its reward included.
pub(super) fn worths(action: &ActionUpdate, rewards: Option<Counted>, discount: f64) -> Vec<f64> {
    let reward = |position| rewards.map_or(0.0, |rewards| rewards.on_step(action.choice, position));
    let later = |value: f64| if discount == 0.0 { 0.0 } else { discount * value };
    (0..).zip(&action.successor_values).map(|(position, &value)| reward(position) + later(value)).collect()
}

fn probability_of(action: &Action, choice: ChoiceId) -> f64 {
    action.weights().find(|it| it.0 == choice).map_or(0.0, |it| it.1)
}

impl Worked {
    pub fn is_over_bias(&self, position: usize) -> bool {
        self.bias.as_ref().is_some_and(|bias| bias.keeps_gain[position])
    }
}

impl<'a> Players<'a> {
    pub fn new(views: &'a Views<'a>) -> Players<'a> {
        Players { views, policy: views.can_afford_sweeps().then(|| views.timeline.policy()), totals: OnceCell::new() }
    }

    fn has_ended(&self) -> bool {
        self.views.solver.status() != Status::Running
    }

    /// The moves of the update of one bound, by default the one that the agent earns. Once the run has ended, the
    /// agent's move is that of its policy.
    pub fn moves(&self, state: StateId, side: Option<Side>) -> Moves {
        let model = self.views.solver.model();
        if let Some((choice, answers)) = self.views.product.and_then(|product| product.winning_move(state, model)) {
            let picks = model.choices(state).map(|choice| answers[model.transitions(choice)].to_vec());
            return Moves { choice: Some(choice), mixture: None, picks: picks.collect() };
        }
        if self.views.product.is_some_and(|product| product.chart.outcome(product.node(state)).is_some()) {
            return Moves { choice: None, mixture: None, picks: Vec::new() };
        }
        let is_bounded_above = self.views.solver.state_bounds(state).upper.is_finite();
        let earned = if self.views.query.agent == Aim::Min && is_bounded_above { Side::Upper } else { Side::Lower };
        let Worked { update: Update { actions, winner, .. }, shares, .. } = self.worked(state, side.unwrap_or(earned));
        let policy = self.policy.filter(|_| self.has_ended() || side.is_none());
        let mixture: Vec<f64> = match policy {
            Some(policy) => actions.iter().map(|it| probability_of(&policy.action(state), it.choice)).collect(),
            None => shares.iter().flatten().map(|share| share.probability).collect(),
        };
        Moves {
            mixture: Some(mixture).filter(|all| all.iter().filter(|&&p| p > 0.0).count() > 1),
            choice: winner.map(|winner| policy.map_or(actions[winner].choice, |policy| policy.choice(state))),
            picks: actions.into_iter().map(|action| action.distribution).collect(),
        }
    }

    pub fn worked(&self, state: StateId, side: Side) -> Worked {
        let solver = self.views.solver;
        let mut update = solver.explain(state, side);
        // Once the run has converged, what differs by less than the bounds do cannot be told apart.
        let has_converged = solver.status() == Status::Converged;
        let noise = if has_converged { solver.state_bounds(state).width().min(MAX_TIE) } else { 0.0 };
        let ties = |a: f64, b: f64| a == b || (a - b).abs() <= noise + ROUNDING * a.abs().min(b.abs());
        let is_average = matches!(self.views.query.objective, Objective::LongRunAverage { .. });
        // The gain alone does not show where a budget goes.
        if let Some(mut shares) = solver.explain_shares(state, side).filter(|_| !is_average) {
            // Of an action that stays and a draw that gets on, only the policy's really earns the value.
            let is_own = |action: &Action| {
                shares
                    .iter()
                    .zip(&update.actions)
                    .all(|(share, it)| (share.probability > 0.0) == (probability_of(action, it.choice) > 0.0))
            };
            let is_as_good = |action: &Action| {
                update.actions.iter().all(|it| probability_of(action, it.choice) == 0.0 || ties(it.value, update.value))
            };
            if let Some(action) =
                self.policy.map(|it| it.action(state)).filter(|it| has_converged && !is_own(it) && is_as_good(it))
            {
                shares
                    .iter_mut()
                    .zip(&update.actions)
                    .for_each(|(share, it)| share.probability = probability_of(&action, it.choice));
                update.winner = update.actions.iter().position(|it| it.choice == action.likeliest());
            }
            return Worked { update, is_tied: false, bias: None, shares: Some(shares) };
        }
        if let Some(policy) = self.policy {
            self.break_ties(&mut update, policy, state, ties);
        }
        let is_tied = update.actions.iter().filter(|action| ties(action.value, update.value)).count() > 1;
        self.by_bias(state, &update).unwrap_or(Worked { update, is_tied, bias: None, shares: None })
    }

    /// For a long-run average whose winner keeps the gain: the update with sums over biases for all actions that do.
    fn by_bias(&self, state: StateId, by_gain: &Update) -> Option<Worked> {
        let Views { solver, query, .. } = self.views;
        let (model, components) = (solver.model(), self.views.components());
        if !matches!(query.objective, Objective::LongRunAverage { .. })
            || model.transition_count() > MAX_BIAS_TRANSITIONS
            || model.shares_budgets()
            || model.reaches_any_state() && model.choice_count() > MAX_BIAS_TRANSITIONS / model.state_count()
        {
            return None;
        }
        let (gain, has_converged) = (solver.state_bounds(state), solver.status() == Status::Converged);
        let shares_gain = |other: StateId| {
            let bounds = solver.state_bounds(other);
            let is_companion = components[state].is_some() && components[other] == components[state];
            (is_companion || has_converged) && bounds.lower <= gain.upper && gain.lower <= bounds.upper
        };
        let all_share = model.reaches_any_state() && model.states().all(shares_gain);
        let stays = |&next: &StateId| if next == StateId::ANY { all_share } else { shares_gain(next) };
        let keeps = |action: &ActionUpdate| model.successors(action.choice).iter().all(stays);
        let keeps_gain: Vec<bool> = by_gain.actions.iter().map(keeps).collect();
        let by_policy = by_gain.winner.filter(|&winner| keeps_gain[winner])?;

        let rewards = Counted::of(model, &query.objective)?;
        let (totals, origin) = (self.totals(rewards), model.states().find(|&other| shares_gain(other))?);
        let (mut update, mut scratch) = (by_gain.clone(), Scratch::default());
        let candidates: Vec<usize> = (0..keeps_gain.len()).filter(|&at| keeps_gain[at]).collect();
        for &at in &candidates {
            update.actions[at] =
                totals.action(rewards, query.environment, update.actions[at].choice, origin, &mut scratch);
        }
        let value = |at: usize| update.actions[at].value;
        let best = candidates.iter().fold(query.agent.worst(), |best, &at| query.agent.best(best, value(at)));
        let own = totals.0[state] - totals.0[origin];
        let slack = BIAS_ERROR * best.abs().max(own.abs()) + if has_converged { gain.width() } else { 0.0 };
        let winners: Vec<usize> = candidates.into_iter().filter(|&at| (value(at) - best).abs() <= slack).collect();
        let explains = (gain.lower - slack..=gain.upper + slack).contains(&(best - own));
        if self.has_ended() && !(explains && winners.contains(&by_policy)) {
            return None;
        }
        update.winner = if winners.contains(&by_policy) { Some(by_policy) } else { winners.first().copied() };
        update.value = best;
        Some(Worked { update, is_tied: winners.len() > 1, bias: Some(Bias { own, keeps_gain }), shares: None })
    }

    /// While the run goes on they have had a sweep for each of its steps, so that they settle along with it.
    fn totals(&self, rewards: Counted) -> &Totals {
        let Views { query, timeline, cache, .. } = self.views;
        let (kept, sweeps) = if self.has_ended() { (&cache.totals, u64::MAX) } else { (&self.totals, timeline.step()) };
        kept.get_or_init(|| Totals::after(sweeps, rewards, query))
    }

    /// The rewards in an action's sum. Those of a long-run average count only beside a bias.
    pub fn rewards(&self, is_over_bias: bool) -> Option<Counted<'a>> {
        let objective = &self.views.query.objective;
        let is_counted = is_over_bias || !matches!(objective, Objective::LongRunAverage { .. });
        Counted::of(self.views.solver.model(), objective).filter(|_| is_counted)
    }

    /// Of equally good moves an update takes the first, which may be a loop. The policy's really earn the value.
    fn break_ties(&self, update: &mut Update, policy: &Policy, state: StateId, ties: impl Fn(f64, f64) -> bool) {
        for (at, action) in update.actions.iter_mut().enumerate() {
            let (pick, worths) =
                (policy.distribution(action.choice), worths(action, self.rewards(false), update.discount));
            if ties(expectation(pick, &worths), expectation(&action.distribution, &worths)) {
                action.distribution = pick.to_vec();
            }
            if action.choice == policy.choice(state) && ties(action.value, update.value) {
                update.winner = Some(at);
            }
        }
    }
}
