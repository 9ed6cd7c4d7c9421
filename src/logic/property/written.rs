//! A property as it is written: an expression, and the operators in it.

use super::RewardChoice;
use crate::expression::{Comparison, Expression, Span, Syntax};
use crate::query::Aim;

/// A property that has been read, but not yet tied to a model.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(super) root: Expression,
    /// Each comes after those inside it.
    pub(super) parts: Vec<Part>,
    /// The text of `root`.
    pub(super) source: String,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Part {
    Measure(Measure),
    Filter(Filter),
    Temporal(Temporal),
    Quantifier(Quantifier),
}

/// CTL's `E […]` or `A […]`.
#[derive(Clone, Debug)]
pub(super) struct Quantifier {
    pub is_universal: bool,
    pub path: Expression,
}

/// The part that `expression` consists of.
pub(super) fn part_of<'a>(parts: &'a [Part], expression: &Expression) -> Option<&'a Part> {
    if let Syntax::Part(index) = expression.shape { parts.get(index) } else { None }
}

impl Written {
    pub(super) fn text(&self, span: Span) -> &str {
        let offset = self.root.span.start;
        &self.source[(span.start - offset) as usize..(span.end - offset) as usize]
    }

    /// The same on one line.
    pub(super) fn line(&self, span: Span) -> String {
        let code = self
            .text(span)
            .lines()
            .map(|line| line.split_once("//").filter(|it| !it.0.contains('"')).map_or(line, |it| it.0));
        code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    /// The names in every expression that may depend on the state.
    pub(super) fn names(&self) -> impl Iterator<Item = (&str, Span)> {
        let inner = self.parts.iter().flat_map(|part| match part {
            Part::Measure(Measure { head, body, .. }) => [head.threshold.as_ref().map(|it| &it.1), body.condition()],
            Part::Filter(filter) => [Some(&filter.of), filter.states.as_ref()],
            Part::Quantifier(quantifier) => [Some(&quantifier.path), None],
            Part::Temporal(temporal) => [temporal.left.as_ref(), Some(&temporal.right)],
        });
        inner.flatten().chain([&self.root]).flat_map(Expression::names)
    }
}

/// An operator such as `Pmax=? [F a]` or `S>0.5 [a]`.
#[derive(Clone, Debug)]
pub(super) struct Measure {
    pub head: Head,
    pub body: Body,
    pub span: Span,
}

/// All of a measure before its bracket.
#[derive(Clone, Debug)]
pub(super) struct Head {
    pub span: Span,
    pub letter: Letter,
    pub agent: Option<Aim>,
    pub environment: Option<Aim>,
    pub rewards: Option<Structure>,
    pub threshold: Option<(Comparison, Expression)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Letter {
    Probability,
    Reward,
    Share,
    Time,
}

/// What stands in the braces of `R{…}`.
#[derive(Clone, Debug)]
pub(super) struct Structure {
    pub choice: RewardChoice,
    /// If it could be a constant expression for a position.
    pub position: Option<Expression>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    /// A path formula.
    Path(Expression),
    /// `Fc target`.
    Before(Expression),
    /// `C`.
    Total,
    /// `C<=k`, or `C<=k discount=d`.
    Horizon(Limit, Option<Expression>),
    /// `Cdiscount=d`.
    Discounted(Expression),
    /// `S` in a reward's brackets.
    Average,
    /// `I=k`.
    Instant(Limit),
    /// The condition of `S=? […]`.
    Share(Expression),
}

impl Body {
    pub fn condition(&self) -> Option<&Expression> {
        if let Body::Path(it) | Body::Before(it) | Body::Share(it) = self { Some(it) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Filter {
    pub kind: FilterKind,
    pub of: Expression,
    /// `None` for all.
    pub states: Option<Expression>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FilterKind {
    Extreme(Aim),
    WhereExtreme(Aim),
    Sum,
    Average,
    Count,
    ForAll,
    Exists,
    First,
    State,
    Range,
    Print,
}

#[derive(Clone, Debug)]
pub(super) struct Temporal {
    pub modality: Modality,
    pub left: Option<Expression>,
    pub right: Expression,
    pub windows: Vec<Window>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Modality {
    Next,
    Finally,
    Globally,
    Until,
    WeakUntil,
    Release,
}

/// Bounds on the steps, or on what has been earned.
#[derive(Clone, Debug)]
pub(super) struct Window {
    /// `None` for the steps.
    pub rewards: Option<Structure>,
    pub least: Option<Limit>,
    pub most: Option<Limit>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Limit {
    pub value: Expression,
    pub is_strict: bool,
}
