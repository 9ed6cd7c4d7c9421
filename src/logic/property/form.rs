//! A query as the fields of a form, and back to text.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::expression::in_quotes;
use crate::query::Aim;

/// The kinds of [`Objective`](crate::query::Objective), and the common tasks that never end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum ObjectiveKind {
    /// `R [C]`, or `R [Fc target]` if there is a target.
    TotalReward,
    /// `R [F target]`.
    ShortestPath,
    /// `R [S]`.
    LongRunAverage,
    /// `R [Cdiscount=discount]`.
    Discounted,
    /// `R [C<=steps]`.
    FiniteHorizon,
    /// `P [F target]` or `P [through U target]`, with or without steps.
    Reach,
    /// `P [G target]`, with or without steps.
    Safety,
    /// `P [X target]`.
    Next,
    /// `R [C<=steps discount=discount]`.
    DiscountedHorizon,
    /// `P [G F target]`, for each of several targets with commas between them. This and the next two may add `G through`.
    Recurrence,
    /// `P [F G target]`.
    Persistence,
    /// `P [G (request => F target)]`.
    Response,
}

impl ObjectiveKind {
    /// Whether the value is an expected reward, and not a probability.
    pub fn uses_rewards(self) -> bool {
        use ObjectiveKind::{Next, Persistence, Reach, Recurrence, Response, Safety};
        !matches!(self, Reach | Safety | Next | Recurrence | Persistence | Response)
    }
}

/// Which reward structure is meant. In JSON, a string or a number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum RewardChoice {
    /// The structure with this name.
    Name(String),
    /// Counted from 1.
    Position(usize),
}

/// The parts of a query. Expressions are kept as written, so `"goal"` has its quotes.
///
/// Displaying a form gives the query's text. Fields that the objective does not use are left out of it, so a form
/// can keep them while its objective changes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct QueryForm {
    /// What is measured.
    pub objective: ObjectiveKind,
    /// The first `min` or `max`. Alone on a Markov chain, it is the environment's.
    pub agent: Option<Aim>,
    /// The second `min` or `max`.
    pub environment: Option<Aim>,
    /// `None` for the model's first structure.
    pub rewards: Option<RewardChoice>,
    /// The states to reach; for safety, the states to stay in.
    pub target: Option<String>,
    /// The left side of `U`: the states that the play may pass through.
    pub through: Option<String>,
    /// The bound on the number of steps.
    pub steps: Option<String>,
    /// The discount factor.
    pub discount: Option<String>,
    /// The states after each of which the target must come.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub request: Option<String>,
}

impl QueryForm {
    /// A form with nothing else filled in.
    pub fn new(objective: ObjectiveKind) -> QueryForm {
        let (target, through, steps, discount, request) = Default::default();
        QueryForm {
            objective,
            agent: None,
            environment: None,
            rewards: None,
            target,
            through,
            steps,
            discount,
            request,
        }
    }

    /// The text up to `=?`.
    fn head(&self) -> String {
        let operator = match &self.rewards {
            _ if !self.objective.uses_rewards() => "P".into(),
            None => "R".into(),
            Some(RewardChoice::Name(name)) => format!("R{{{}}}", in_quotes(name)),
            Some(RewardChoice::Position(position)) => format!("R{{{position}}}"),
        };
        // The environment's aim can only be written second.
        let aims = self.agent.or(self.environment.map(Aim::opposite)).into_iter().chain(self.environment);
        operator + &aims.map(|aim| if aim == Aim::Min { "min" } else { "max" }).collect::<String>() + "=?"
    }

    fn path(&self) -> String {
        let target = filled(&self.target);
        let bound = match filled(&self.steps) {
            "" => String::new(),
            steps if steps.chars().all(|c| c.is_alphanumeric() || c == '_') || is_bracketed(steps) => {
                format!("<={steps}")
            }
            steps => format!("<=({steps})"),
        };
        // After a bound, a leading minus would continue the bound.
        let operand = if !bound.is_empty() && target.starts_with('-') { format!("({target})") } else { target.into() };
        match self.objective {
            ObjectiveKind::TotalReward if target.is_empty() => "C".into(),
            ObjectiveKind::TotalReward => format!("Fc {target}"),
            ObjectiveKind::ShortestPath => format!("F {target}"),
            ObjectiveKind::LongRunAverage => "S".into(),
            ObjectiveKind::Discounted => format!("Cdiscount={}", filled(&self.discount)),
            ObjectiveKind::FiniteHorizon => format!("C<={}", filled(&self.steps)),
            ObjectiveKind::DiscountedHorizon => {
                // Storm writes no space, but a name would run into the next word.
                let space = if filled(&self.steps).bytes().all(|byte| byte.is_ascii_digit()) { "" } else { " " };
                format!("C<={}{space}discount={}", filled(&self.steps), filled(&self.discount))
            }
            ObjectiveKind::Reach => match filled(&self.through) {
                "" => format!("F{bound} {operand}"),
                through => format!("{through} U{bound} {operand}"),
            },
            ObjectiveKind::Safety => format!("G{bound} {operand}"),
            ObjectiveKind::Next => format!("X {target}"),
            ObjectiveKind::Recurrence => self.conjunction(listed(target).map(|post| format!("G F {post}")).collect()),
            ObjectiveKind::Persistence => self.conjunction(vec![format!("F G {target}")]),
            ObjectiveKind::Response => {
                let request = filled(&self.request);
                // Only these bind as loosely as the arrow.
                let is_loose = (request.contains("=>") || request.contains('?')) && !is_bracketed(request);
                let request = if is_loose { format!("({request})") } else { request.into() };
                self.conjunction(vec![format!("G ({request} => F {target})")])
            }
        }
    }

    fn conjunction(&self, mut tasks: Vec<String>) -> String {
        tasks.extend(Some(filled(&self.through)).filter(|it| !it.is_empty()).map(|through| format!("G {through}")));
        if tasks.len() == 1 { tasks.concat() } else { format!("({})", tasks.join(") & (")) }
    }
}

impl fmt::Display for QueryForm {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} [{}]", self.head(), self.path())
    }
}

/// The text of a field; a blank one counts as absent.
pub(super) fn filled(field: &Option<String>) -> &str {
    field.as_deref().map_or("", str::trim)
}

/// The conditions that commas set apart, outside of parentheses and quotes.
pub(super) fn listed(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut is_quoted, mut is_escaped) = (0, false, false);
    let parts = text.trim_end_matches(',').split(move |character| {
        is_quoted ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        depth += if is_quoted { 0 } else { i32::from(character == '(') - i32::from(character == ')') };
        character == ',' && depth == 0 && !is_quoted
    });
    parts.map(str::trim)
}

/// Whether one pair of parentheses encloses all of `text`.
fn is_bracketed(text: &str) -> bool {
    let mut depth = 0;
    let first_outside = text.bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    });
    text.starts_with('(') && first_outside == Some(text.len() - 1)
}
