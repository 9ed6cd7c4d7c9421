//! The nominal policy beside the robust one.

use std::collections::BTreeMap;

use super::evaluate::every_step;
use super::study::{Environment, Optimum, PolicyKind, Study, Task, task};
use crate::model::{ChoiceId, StateId};
use crate::policy::Policy;
use crate::query::Aim;
use crate::solver::{Side, SolveError, Status};
use crate::text::rounding;
use crate::uncertainty::Bracket;
use crate::work::pause;

/// What one policy earns. Each environment knows the policy that it faces.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Performance {
    /// Which policy.
    pub policy: PolicyKind,
    /// Encloses its value against the worst environment.
    pub worst: Bracket,
    /// Encloses its value in the nominal environment.
    pub nominal: Bracket,
    /// Encloses its value with the best environment.
    pub best: Bracket,
}

/// A state in which the two policies act differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// That state.
    pub state: StateId,
    /// The robust policy's choice. If it draws, its likeliest other than the nominal one.
    pub robust: ChoiceId,
    /// Whether the robust policy draws here.
    pub is_drawn: bool,
    /// The nominal policy's choice.
    pub nominal: ChoiceId,
    /// For a step-bounded query, a number of steps left with which they differ so.
    pub steps_left: Option<u64>,
}

impl Difference {
    /// `None` if the policies act alike.
    fn between(robust: &Policy, nominal: &Policy, state: StateId, steps_left: Option<u64>) -> Option<Difference> {
        let (cautious, nominal) = (robust.found(state, steps_left), nominal.found(state, steps_left).likeliest());
        let robust = cautious.weights().filter(|it| it.0 != nominal).max_by(|a, b| a.1.total_cmp(&b.1))?.0;
        Some(Difference { state, robust, is_drawn: cautious.sure().is_none(), nominal, steps_left })
    }
}

/// Both policies in all three environments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The robust policy, the nominal one, and the pinned one if there are pins.
    pub policies: Vec<Performance>,
    /// In the order of the states. Those where the two actions are equally good are left out.
    pub differences: Vec<Difference>,
    /// What caution gains and costs, in a sentence or two.
    pub verdict: String,
}

impl Study {
    /// Finds the robust and the nominal policy, and bounds what each earns in each environment.
    pub fn compare(&self) -> Task<Comparison> {
        task(self.clone().comparison())
    }

    async fn comparison(self) -> Result<Comparison, SolveError> {
        let robust = self.optimum(Environment::Worst, false).await?;
        let nominal = self.optimum(Environment::Nominal, false).await?;
        let cautious = self.performance(PolicyKind::Robust, &robust.policy).await?;
        let trusting = self.performance(PolicyKind::Nominal, &nominal.policy).await?;
        let mut policies = vec![cautious, trusting];
        if self.has_pins() {
            let pinned = self.optimum(self.asked_environment(), true).await?.policy;
            policies.push(self.performance(PolicyKind::Pinned, &pinned).await?);
        }
        let aim = self.agent_aim();
        let (gain, cost) = (lead(aim, cautious.worst, trusting.worst), lead(aim, trusting.nominal, cautious.nominal));
        let differences = match self.query.objective.is_step_bounded() {
            true => self.differences_in_time(&robust.policy, &nominal.policy).await?,
            false => self.differences(&robust, &nominal, gain.or(cost).is_some()).await,
        };
        Ok(Comparison { verdict: verdict(gain, cost, differences.is_empty()), policies, differences })
    }

    async fn performance(&self, policy: PolicyKind, agent: &Policy) -> Result<Performance, SolveError> {
        let mut values = Vec::new();
        for environment in [Environment::Worst, Environment::Nominal, Environment::Best] {
            values.push(self.evaluate(agent, environment).await?);
        }
        Ok(Performance { policy, worst: values[0], nominal: values[1], best: values[2] })
    }

    /// In an end component, and for a long-run average, actions tie that make very different policies. So if the
    /// policies are known to earn differently and no single action shows why, all that differ are given.
    async fn differences(&self, robust: &Optimum, nominal: &Optimum, matter: bool) -> Vec<Difference> {
        let (mut all, mut proved) = (Vec::new(), Vec::new());
        for state in self.model.states().filter(|&state| self.query.objective.ends_at(state).is_none()) {
            if let Some(difference) = Difference::between(&robust.policy, &nominal.policy, state, None) {
                all.push(difference);
                if self.is_beaten(robust, state, difference.nominal)
                    || self.is_beaten(nominal, state, difference.robust)
                {
                    proved.push(difference);
                }
                pause().await;
            }
        }
        if proved.is_empty() && matter { all } else { proved }
    }

    fn is_beaten(&self, Optimum { solver, worths, .. }: &Optimum, state: StateId, choice: ChoiceId) -> bool {
        if let Some(game) = worths {
            return game.q_values[choice].is_some_and(|it| is_clearly_ahead(self.agent_aim(), game.values[state], it));
        }
        let [lower, upper] = [Side::Lower, Side::Upper].map(|side| solver.explain(state, side));
        let position = lower.actions.iter().position(|action| action.choice == choice);
        let worth = position.map(|at| Bracket { lower: lower.actions[at].value, upper: upper.actions[at].value });
        worth.is_some_and(|worth| is_clearly_ahead(self.agent_aim(), solver.state_bounds(state), worth))
    }

    /// The states in which, with some number of steps left, one policy would lose by taking the other's action.
    async fn differences_in_time(&self, robust: &Policy, nominal: &Policy) -> Result<Vec<Difference>, SolveError> {
        let (objective, mut found) = (&self.query.objective, BTreeMap::new());
        for (own, rival, environment) in
            [(nominal, robust, Environment::Nominal), (robust, nominal, Environment::Worst)]
        {
            let mut solver = self.play(self.model_of(environment)?, environment, Some(own))?.solver(every_step())?;
            let last_change = rival.rules().iter().map(|rule| *rule.within(0).start()).max().unwrap_or(0);
            for steps in 1..=objective.step_bound().unwrap_or(0) {
                let (steps_left, worths) = (Some(steps), solver.worths());
                for state in self.model.states().filter(|&state| objective.ends_at(state).is_none()) {
                    let Some(difference) = Difference::between(robust, nominal, state, steps_left) else { continue };
                    let mut choices = [difference.robust, difference.nominal];
                    choices.rotate_left(usize::from(environment == Environment::Nominal));
                    if difference.is_drawn || is_clearly_ahead(self.agent_aim(), worths[choices[0]], worths[choices[1]])
                    {
                        found.insert(state, difference);
                    }
                }
                if solver.step() != Status::Running && steps >= last_change {
                    break;
                }
                pause().await;
            }
        }
        Ok(found.into_values().collect())
    }
}

/// By about how much `a` is better than `b`, if the bounds prove that it is.
pub(super) fn lead(aim: Aim, a: Bracket, b: Bracket) -> Option<f64> {
    let (high, low) = if aim == Aim::Max { (a, b) } else { (b, a) };
    let margin = high.lower - low.upper;
    let doubt = (high.width() + low.width()) / 2.0;
    (margin > 0.0).then_some(if doubt.is_finite() { margin + doubt } else { margin })
}

/// The values of single actions are not all rounded outward, so a lead in the last digits is a tie.
fn is_clearly_ahead(aim: Aim, a: Bracket, b: Bracket) -> bool {
    lead(aim, a, b).is_some_and(|lead| lead.is_infinite() || lead > 1e-10 * a.lower.abs())
}

fn verdict(gain: Option<f64>, cost: Option<f64>, act_alike: bool) -> String {
    let by = |amount: f64| match amount.is_finite() {
        true => format!("by about {}", rounding::nearest(amount, 3)),
        false => "without bound".into(),
    };
    match (gain.map(by), cost.map(by)) {
        (None, None) if act_alike => "The nominal policy is also robust: here caution changes no action.".into(),
        (None, None) => "From the start both policies earn the same, at worst and nominally.".into(),
        (Some(gain), None) => format!("At worst the robust policy does better {gain}, and nominally it is no worse."),
        (None, Some(cost)) => format!("At worst the robust policy does no better, and nominally it is worse {cost}."),
        (Some(gain), Some(cost)) => {
            format!("At worst the robust policy does better {gain}. The price of that: nominally it is worse {cost}.")
        }
    }
}
