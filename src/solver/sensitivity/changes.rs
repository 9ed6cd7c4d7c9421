//! Telling when the policy has changed.
//!
//! Whole policies are compared. Comparing the values of single actions would not do: in an end component, and for the
//! long-run average, actions tie that make very different policies.

use rustc_hash::FxHashMap;

use super::search::Subject;
use super::{Findings, Instance, ParameterSweep, PolicyChange, Switch};
use crate::model::{ChoiceId, Model, StateId};
use crate::query::{Aim, Precision};
use crate::solver::{Side, SolveError, Solver};
use crate::uncertainty::Bracket;

/// The relative error allowed for in the value of one action, which is not rounded outward.
const ACTION_VALUE_ERROR: f64 = 1e-10;

/// The solved problem at one value of the parameter.
pub(super) struct Solution {
    parameter: f64,
    instance: Instance,
    solver: Solver,
    /// Of a drawn action, the first choice.
    policy: Vec<ChoiceId>,
    /// By the name of a state in which the agent draws, what it draws from. The probabilities change all the time.
    draws: FxHashMap<String, String>,
}

impl Subject for ParameterSweep<'_> {
    type Optimum = Solution;
    type Error = SolveError;

    async fn optimum_at(&mut self, parameter: f64) -> Result<Solution, SolveError> {
        let instance = self.instance_at(parameter).await?;
        let solver = instance.solve(Precision { all_states: true, ..self.plan.precision }).await?;
        let (model, mut policy, mut draws) = (&instance.model, Vec::new(), FxHashMap::default());
        for (state, action) in model.states().zip(solver.actions()) {
            policy.extend(action.weights().next().map(|(choice, _)| choice));
            if action.sure().is_none() {
                let names: Vec<String> = action.weights().map(|(choice, _)| model.action_name(choice)).collect();
                draws.insert(model.state_name(state), format!("a draw of {}", names.join(" or ")));
            }
        }
        Ok(Solution { parameter, instance, solver, policy, draws })
    }

    async fn is_beaten(&self, played: &Solution, at: &Solution) -> Result<bool, SolveError> {
        let Solution { instance, solver, .. } = at;
        let policy = at.adopt_policy(played);
        if policy == at.policy || played.draws != at.draws {
            return Ok(played.draws != at.draws);
        }
        if instance.query.objective.is_step_bounded() {
            // Such a policy depends on the time, and only its first move is known.
            return Ok(instance.starts().into_iter().any(|state| at.is_worse_action(state, policy[state])));
        }
        let earned = instance
            .following(|state| at.draw(state).is_none().then(|| policy[state]))?
            .value(self.plan.precision)
            .await?;
        Ok(is_worse(earned, instance.value_in(solver), instance.query.agent))
    }

    fn between(&self, a: f64, b: f64) -> Option<f64> {
        let middle = self.plan.tidy(a.midpoint(b));
        let is_wide = (a - b).abs() > self.plan.resolution * (self.plan.to - self.plan.from);
        (is_wide && a.min(b) < middle && middle < a.max(b)).then_some(middle)
    }

    fn record(&mut self, after: f64, old: &Solution, new: &Solution) -> Result<(), SolveError> {
        let mut findings = self.findings.borrow_mut();
        findings.more_changes = findings.changes.len() == Findings::MAX_CHANGES;
        if findings.more_changes {
            return Err(SolveError("the policy changes too often".into()));
        }
        findings.changes.push(PolicyChange { after, by: new.parameter, switches: new.switches_from(old) });
        Ok(())
    }
}

impl Solution {
    fn draw(&self, state: StateId) -> Option<&String> {
        (!self.draws.is_empty()).then(|| self.draws.get(&self.instance.model.state_name(state)))?
    }

    /// The policy of `other` in this model, matched by names; this solution's own where it has no answer.
    fn adopt_policy(&self, other: &Solution) -> Vec<ChoiceId> {
        let (here, there) = (&self.instance.model, &other.instance.model);
        let same_states = here.state_count() == there.state_count() && here.state_names() == there.state_names();
        let by_name: FxHashMap<String, StateId> =
            there.states().filter(|_| !same_states).map(|state| (there.state_name(state), state)).collect();
        let adopt = |state: StateId| {
            let twin = if same_states { state } else { *by_name.get(&here.state_name(state))? };
            // The n-th choice with a label corresponds to the n-th choice with that label.
            let label = there.action_label(other.policy[twin]);
            let rank = labelled(there, twin, label).position(|choice| choice == other.policy[twin])?;
            labelled(here, state, label).nth(rank)
        };
        here.states().map(|state| adopt(state).unwrap_or(self.policy[state])).collect()
    }

    fn is_worse_action(&self, state: StateId, choice: ChoiceId) -> bool {
        let [lower, upper] = [Side::Lower, Side::Upper].map(|side| self.solver.explain(state, side));
        let Some(position) = lower.actions.iter().position(|action| action.choice == choice) else { return false };
        let action = widened(lower.actions[position].value, upper.actions[position].value);
        is_worse(action, widened(lower.value, upper.value), self.instance.query.agent)
    }

    /// The states that both policies can visit and act differently in, less ties where those can be told.
    fn switches_from(&self, old: &Solution) -> Vec<Switch> {
        let (Instance { model, query, .. }, starts) = (&self.instance, self.instance.starts());
        let (old_draws, old) = (&old.draws, self.adopt_policy(old));
        let old_draw = |state| (!old_draws.is_empty()).then(|| old_draws.get(&model.state_name(state)))?;
        let (old_visits, new_visits) = (self.visited(&old), self.visited(&self.policy));
        let mut states: Vec<StateId> = model
            .states()
            .filter(|&state| old_draw(state).or(self.draw(state)).is_none())
            .filter(|&state| old[state] != self.policy[state] && old_visits[state] && new_visits[state])
            .filter(|state| !query.objective.is_step_bounded() || starts.contains(state))
            .filter(|&state| !self.solver.explain(state, Side::Lower).actions.is_empty())
            .collect();
        if states.iter().any(|&state| self.is_worse_action(state, old[state])) {
            states.retain(|&state| self.is_worse_action(state, old[state]));
        }
        states.extend(model.states().filter(|&state| old_draw(state) != self.draw(state)));
        let switch = |state: StateId| Switch {
            state: model.state_name(state),
            from: old_draw(state).cloned().unwrap_or_else(|| model.action_name(old[state])),
            to: self.draw(state).cloned().unwrap_or_else(|| model.action_name(self.policy[state])),
        };
        states.into_iter().map(switch).collect()
    }

    fn visited(&self, policy: &[ChoiceId]) -> Vec<bool> {
        let model = &self.instance.model;
        let mut visited = vec![false; model.state_count()];
        let mut pending = self.instance.starts();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut visited[state], true) {
                if model.successors(policy[state]).ends_with(&[StateId::ANY]) {
                    return vec![true; model.state_count()];
                }
                pending.extend(if self.draw(state).is_some() {
                    model.all_successors(state)
                } else {
                    model.successors(policy[state])
                });
            }
        }
        visited
    }
}

fn labelled<'a>(model: &'a Model, state: StateId, label: &'a str) -> impl Iterator<Item = ChoiceId> + 'a {
    model.choices(state).filter(move |&choice| model.action_label(choice) == label)
}

fn widened(lower: f64, upper: f64) -> Bracket {
    let error = |value: f64| if value.is_finite() { value.abs() * ACTION_VALUE_ERROR } else { 0.0 };
    Bracket { lower: lower - error(lower), upper: upper + error(upper) }
}

fn is_worse(earned: Bracket, optimum: Bracket, agent: Aim) -> bool {
    match agent {
        Aim::Max => earned.upper < optimum.lower,
        Aim::Min => earned.lower > optimum.upper,
    }
}
