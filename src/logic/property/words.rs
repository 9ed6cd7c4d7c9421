//! A query in plain words.

use super::form::{filled, listed};
use super::resolve::{Aims, has_choices, is_uncertain};
use super::written::Head;
use super::{ObjectiveKind, Property};
use crate::expression::{Expression, Syntax, unescaped};
use crate::model::Model;
use crate::query::Aim;

impl Head {
    /// The agent's aim, if it is written and there is an agent.
    fn own_aim(&self, model: &Model) -> Option<Aim> {
        self.agent.filter(|_| !model.is_chain())
    }

    /// Such as "Least expected cost to reach home, against the worst case".
    pub fn sentence(&self, quantity: &str, aims: Aims, model: &Model) -> String {
        let extreme = |aim| if aim == Aim::Min { "least" } else { "greatest" };
        let agent = self.own_aim(model).or(self.hardest().filter(|_| has_choices(model)));
        let sentence = match (agent, is_uncertain(model)) {
            (Some(agent), true) if self.agent.is_some() => {
                let case = if aims.environment == agent { "in the best case" } else { "against the worst case" };
                format!("{} {quantity}, {case}", extreme(agent))
            }
            (Some(agent), false) => format!("{} {quantity}", extreme(agent)),
            (_, true) => format!("{} {quantity} that the uncertainty allows", extreme(aims.environment)),
            (None, false) => quantity.to_owned(),
        };
        sentence[..1].to_uppercase() + &sentence[1..]
    }

    /// Over whom the threshold ranges, such as "under some policy, in every environment". `None` if nobody chooses.
    pub fn range(&self, aims: Aims, model: &Model) -> Option<String> {
        let hardest = self.hardest()?;
        let how_many = |aim| if aim == hardest { "every" } else { "some" };
        let policies = has_choices(model).then(|| format!("under {} policy", how_many(aims.agent)));
        let environments = is_uncertain(model).then(|| format!("in {} environment", how_many(aims.environment)));
        policies.into_iter().chain(environments).reduce(|first, second| format!("{first}, {second}"))
    }

    /// The name of the reward structure; without one, what is minimised is a cost.
    pub fn reward_noun<'a>(&self, model: &'a Model, structure: Option<usize>) -> &'a str {
        match structure.map_or("", |position| &model.rewards()[position].name) {
            "" if self.own_aim(model) == Some(Aim::Min) => "cost",
            "" => "reward",
            name => name,
        }
    }
}

impl Property {
    pub(super) fn quantity(&self, reward: &str) -> String {
        let form = &self.form;
        let target = describe(&self.target, &form.target);
        let steps = match filled(&form.steps) {
            "1" => "1 step".to_owned(),
            steps => format!("{steps} steps"),
        };
        let bounded =
            |preposition: &str| form.steps.as_ref().map_or(String::new(), |_| format!(" {preposition} {steps}"));
        match form.objective {
            ObjectiveKind::TotalReward if form.target.is_none() => format!("expected total {reward}"),
            ObjectiveKind::TotalReward => format!("expected total {reward}, stopping at {target}"),
            ObjectiveKind::ShortestPath => format!("expected {reward} to reach {target}"),
            ObjectiveKind::LongRunAverage => format!("long-run average {reward} per step"),
            ObjectiveKind::Discounted => {
                format!("expected total {reward}, discounted by {} per step", filled(&form.discount))
            }
            ObjectiveKind::FiniteHorizon => format!("expected {reward} over {steps}"),
            ObjectiveKind::DiscountedHorizon => {
                format!("expected {reward} over {steps}, discounted by {} per step", filled(&form.discount))
            }
            ObjectiveKind::Reach => {
                let way = match negated_name(&self.through) {
                    Some(avoided) => format!(" before {avoided}"),
                    None if form.through.is_some() => {
                        format!(" by way of {} only", describe(&self.through, &form.through))
                    }
                    None => String::new(),
                };
                format!("probability of reaching {target}{way}{}", bounded("within"))
            }
            ObjectiveKind::Safety => {
                let duration = if form.steps.is_some() { bounded("for") } else { " forever".into() };
                match negated_name(&self.target) {
                    Some(avoided) => format!("probability of avoiding {avoided}{duration}"),
                    None => format!("probability of staying in {target}{duration}"),
                }
            }
            ObjectiveKind::Next => format!("probability of being in {target} after one step"),
            ObjectiveKind::Recurrence => {
                let mut posts: Vec<String> = listed(filled(&form.target)).map(describe_text).collect();
                let (last, others) = (posts.pop().unwrap_or_default(), posts.join(", "));
                let and = if others.is_empty() { "" } else { " and " };
                format!("probability of visiting {others}{and}{last} again and again{}", self.meanwhile())
            }
            ObjectiveKind::Persistence => {
                let target = describe_text(filled(&form.target));
                format!("probability of staying in {target} from some time on{}", self.meanwhile())
            }
            ObjectiveKind::Response => {
                let [request, answer] = [&form.request, &form.target].map(|it| describe_text(filled(it)));
                format!("probability of reaching {answer} after every visit to {request}{}", self.meanwhile())
            }
        }
    }

    fn meanwhile(&self) -> String {
        match negated_name(&self.through) {
            Some(avoided) => format!(" while avoiding {avoided}"),
            None if self.through.is_some() => {
                format!(" while keeping to {}", describe(&self.through, &self.form.through))
            }
            None => String::new(),
        }
    }
}

/// Like [`describe`], for a condition on one line.
fn describe_text(text: &str) -> String {
    let is_label = text.starts_with('"') && text.ends_with('"') && text.matches('"').count() == 2;
    let is_word = text.chars().all(|it| it.is_alphanumeric() || it == '_');
    if is_label || is_word { unescaped(text) } else { format!("states with {text}") }
}

/// A label by its name, and any other condition as it is written.
fn describe(condition: &Option<Expression>, text: &Option<String>) -> String {
    match condition.as_ref().map(|condition| &condition.shape) {
        Some(Syntax::Name(name)) => unescaped(name),
        _ => format!("states with {}", filled(text).split_whitespace().collect::<Vec<_>>().join(" ")),
    }
}

/// The name in a condition such as `!"crash"`.
fn negated_name(condition: &Option<Expression>) -> Option<String> {
    let Syntax::Not(inner) = &condition.as_ref()?.shape else { return None };
    if let Syntax::Name(name) = &inner.shape { Some(unescaped(name)) } else { None }
}
