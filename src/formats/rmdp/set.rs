//! What follows the arrow of an action: its successors and its uncertainty set.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::expression::{Linear, Names};
use super::lexer::{Kind, Lexer};
use super::rewards::{Extra, Rewards};
use crate::expression::Number;
use crate::formats::choice::{Variant, middle};
use crate::formats::listing::{Listing, Name};
use crate::model::StateId;
use crate::text::suggest::{closest, decimal_comma};
use crate::text::{Diagnostic, limits, quoted};
use crate::uncertainty::{Caps, Literal, Norm, Shape, UncertaintyKind, UncertaintySet};

pub(super) const SET_CLAUSES: [&str; 3] = ["within", "where", "vertices"];
pub(super) const KINDS: [&str; 8] = ["l1", "l2", "linf", "relative", "contamination", "kl", "chi2", "wasserstein"];
pub(super) const HOW_TO_SHARE: &str = "a shared budget ends its line, as in `state worn reward 1 within l1 0.3`";
pub(super) const ANYWHERE: &str = "anywhere";

struct Successor<'a> {
    name: Name<'a>,
    mass: Mass,
    /// The probability that stands before an interval.
    center: Option<Number>,
    /// With its name.
    span: Range<usize>,
}

#[derive(Clone, Copy)]
enum Mass {
    Unstated,
    Exactly(Number),
    Between(Number, Number),
}

impl Mass {
    fn range(self) -> Option<(Number, Number)> {
        match self {
            Mass::Unstated => None,
            Mass::Exactly(p) => Some((p, p)),
            Mass::Between(lower, upper) => Some((lower, upper)),
        }
    }
}

type Set = (Shape<Literal>, Variant);

/// Reads to the end of the statement.
pub(super) fn read(
    lexer: &mut Lexer,
    rewards: Rewards,
    listing: &mut Listing,
) -> Result<(Vec<StateId>, Set, Vec<Extra>), Diagnostic> {
    let (names, mut successors, mut ids, mut extras) = (rewards.names, Vec::new(), Vec::new(), Vec::new());
    while successors.is_empty() || lexer.eat(",") {
        let successor = successor(lexer, names)?;
        extras.extend(rewards.extras(lexer, ids.len())?);
        ids.push(listing.mention(&successor.name)?);
        limits::TRANSITIONS.check(ids.len(), successor.span.clone())?;
        successors.push(successor);
    }
    let shape = if lexer.eat("within") {
        within(lexer, names, &successors)?
    } else if let Some(centred) = successors.iter().find(|successor| successor.center.is_some()) {
        let mistake = Diagnostic::new(centred.span.clone(), "this has both a probability and an interval");
        return Err(mistake.suggest("keep one of them, or add a budget such as `within l1 0.1`"));
    } else if lexer.eat("where") {
        (constraints(lexer, names, &successors)?, Variant::Plain)
    } else if lexer.eat("vertices") {
        if let Some(stated) = successors.iter().find(|successor| successor.mass.range().is_some()) {
            let message = "the vertices give the probabilities, so the successors have none of their own";
            return Err(Diagnostic::new(stated.span.clone(), message));
        }
        (Shape::Vertices { points: tuples(lexer, names, successors.len())? }, Variant::Plain)
    } else if lexer.token.kind == Kind::End {
        (plain(&successors)?, Variant::Plain)
    } else {
        return Err(lexer
            .expected("`,`, `reward`, `within`, `where`, `vertices` or the end of the line")
            .did_you_mean(lexer.token.text, SET_CLAUSES.into_iter().chain(["reward"])));
    };
    lexer.expect_end().map_err(|mistake| match lexer.token.text {
        "reward" => mistake.suggest("a reward stands before the arrow, or after the probability of its successor"),
        word => mistake.did_you_mean(word, [ANYWHERE].into_iter().filter(|_| word != ANYWHERE)),
    })?;
    Ok((ids, shape, extras))
}

fn successor<'a>(lexer: &mut Lexer<'a>, names: Names) -> Result<Successor<'a>, Diagnostic> {
    if lexer.token.text == "[" || lexer.token.kind == Kind::Number && !lexer.token.is_name() {
        return Err(lexer.expected("a state").suggest("the state comes first, then its probability: `home 0.5`"));
    }
    let name = lexer.name("a state")?;
    let next = lexer.token;
    let is_slip = next.kind == Kind::Word && !names.constants.contains_key(next.text);
    let is_clause = is_slip && closest(next.text, SET_CLAUSES.into_iter().chain(["reward"])).is_some();
    let (mass, center) = if next.kind == Kind::End || next.text == "," || is_clause {
        (Mass::Unstated, None)
    } else {
        lexer.eat(":");
        match mass(lexer, names)? {
            Mass::Exactly(center) if lexer.token.text == "[" => (mass(lexer, names)?, Some(center)),
            alone => (alone, None),
        }
    };
    let span = name.span.start..lexer.taken;
    if let Mass::Between(lower, upper) = mass
        && lower.to_f64() > upper.to_f64()
    {
        let message = format!("the lower bound {lower} of {} is above its upper bound {upper}", quoted(&name.text));
        return Err(Diagnostic::new(span, message));
    }
    Ok(Successor { name, mass, center, span })
}

fn mass(lexer: &mut Lexer, names: Names) -> Result<Mass, Diagnostic> {
    if !lexer.eat("[") {
        let number = names.number(lexer)?;
        // Left alone, `a 0,5` would name a state 5. But `0 1/2,1 1/2` is meant that way.
        let comma = decimal_comma(lexer.text, lexer.taken..lexer.taken + 1);
        let comma = comma.filter(|comma| !lexer.text[..comma.span.start].ends_with(['/', '"']));
        return comma.map_or(Ok(Mass::Exactly(number)), Err);
    }
    let lower = names.number(lexer)?;
    lexer.expect(",")?;
    let upper = names.number(lexer)?;
    lexer.expect("]")?;
    Ok(Mass::Between(lower, upper))
}

/// A distribution, or intervals.
fn plain(successors: &[Successor]) -> Result<Shape<Literal>, Diagnostic> {
    let range = |successor: &Successor| match successor.mass.range() {
        Some((lower, upper)) => Ok((lower.into(), upper.into())),
        None if successors.len() == 1 => Ok((1.0.into(), 1.0.into())),
        None => {
            Err(Diagnostic::new(successor.span.clone(), format!("{} has no probability", quoted(&successor.name.text)))
                .suggest("give it a number or an interval such as `[0, 1]`, or add constraints with `where`"))
        }
    };
    let (lower, upper) = successors.iter().map(range).collect::<Result<(Vec<Literal>, Vec<Literal>), _>>()?;
    let is_exact = !successors.iter().any(|successor| matches!(successor.mass, Mass::Between(..)));
    Ok(if is_exact { Shape::Point { p: lower } } else { Shape::Interval { lower, upper } })
}

/// Such as `l1 0.1`. The kind is `None` for a Wasserstein ball.
fn ball(lexer: &mut Lexer, names: Names) -> Result<(Option<UncertaintyKind>, Literal), Diagnostic> {
    let word = lexer.token.text.to_ascii_lowercase();
    let kind = word.parse::<UncertaintyKind>().ok();
    if kind.is_none() && word != "wasserstein" {
        let mistake = lexer.expected("a kind of set").suggest(format!("the kinds are `{}`", KINDS.join("`, `")));
        return Err(match word.as_str() {
            "any" => mistake.suggest("a set over all states is written as in `within l1 0.1 anywhere`"),
            "s" => mistake.suggest(HOW_TO_SHARE),
            _ => mistake.did_you_mean(&word, KINDS),
        });
    }
    lexer.take();
    lexer.eat(":");
    let (start, radius) = (lexer.token.start, names.number(lexer)?);
    if radius < Number::ZERO {
        return Err(Diagnostic::new(start..lexer.taken, format!("the radius {radius} is negative")));
    }
    Ok((kind, radius.into()))
}

/// What the actions of a state share.
pub(super) fn budget(lexer: &mut Lexer, names: Names) -> Result<(UncertaintyKind, Literal), Diagnostic> {
    let (span, (kind, radius)) = (lexer.token.span(), ball(lexer, names)?);
    let kind =
        kind.ok_or_else(|| Diagnostic::new(span.clone(), "the actions of a state cannot share a Wasserstein ball"))?;
    kind.check_shared().map(|()| (kind, radius)).map_err(|error| Diagnostic::new(span, error.0))
}

fn within(lexer: &mut Lexer, names: Names, successors: &[Successor]) -> Result<Set, Diagnostic> {
    let (all, start) = (successors[0].span.start..successors[successors.len() - 1].span.end, lexer.token.start);
    let (listed, (kind, radius)) = (plain(successors)?, ball(lexer, names)?);
    let budgeted = |center, radius, caps| {
        (Shape::Ball { norm: Norm::P(1), center, radius, weights: None }, Variant::Budgeted(caps))
    };
    let has_second = lexer.token.text == "," && lexer.second().kind == Kind::Word;
    let set = match listed {
        Shape::Interval { lower, upper } if kind == Some(UncertaintyKind::Ball(Norm::P(1))) && !has_second => {
            budgeted(center_of_intervals(successors, &lower, &upper, all)?, radius, Caps::Between { lower, upper })
        }
        Shape::Point { p: center } if has_second => {
            lexer.take();
            let (other, cap) = ball(lexer, names)?;
            let two = kind.zip(other).ok_or_else(|| "a Wasserstein ball holds only by itself".to_owned());
            let two = two.and_then(|(kind, other)| Caps::of_two([(kind, radius), (other, cap)]).map_err(|it| it.0));
            let (radius, caps) = two.map_err(|cause| Diagnostic::new(start..lexer.taken, cause))?;
            budgeted(center, radius, caps)
        }
        Shape::Point { p: center } => around(lexer, names, kind, (center, all), radius)?,
        _ => {
            let mistake = Diagnostic::new(all, "this `within` goes around exact probabilities, not intervals");
            return Err(mistake.suggest("only `within l1`, by itself, goes around intervals"));
        }
    };
    if !lexer.eat(ANYWHERE) {
        return Ok(set);
    }
    let refusal = |cause: String| Diagnostic::new(start..lexer.taken, cause);
    let kind = kind.ok_or_else(|| refusal(UncertaintyKind::OVER_ALL_STATES.into()))?;
    kind.check_over_all_states(matches!(set.1, Variant::Budgeted(_))).map_err(|error| refusal(error.0))?;
    Ok((set.0, Variant::OverAllStates))
}

/// The probabilities that stand before the intervals, or if none does, the middle of the intervals.
fn center_of_intervals(
    successors: &[Successor],
    lower: &[Literal],
    upper: &[Literal],
    all: Range<usize>,
) -> Result<Vec<Literal>, Diagnostic> {
    if successors.iter().all(|successor| successor.center.is_none()) {
        return middle(lower, upper).map_err(|cause| Diagnostic::new(all, cause));
    }
    let center = |successor: &Successor| match (successor.center, successor.mass) {
        (Some(p), _) | (None, Mass::Exactly(p)) => Ok(p.into()),
        _ => {
            Err(Diagnostic::new(successor.span.clone(), "this interval has no probability before it, but another has")
                .suggest("give each its centre, as in `a 0.3 [0.2, 0.5]`, or none"))
        }
    };
    successors.iter().map(center).collect()
}

/// One set around a distribution, which is written at a span.
fn around(
    lexer: &mut Lexer,
    names: Names,
    kind: Option<UncertaintyKind>,
    (center, span): (Vec<Literal>, Range<usize>),
    radius: Literal,
) -> Result<Set, Diagnostic> {
    Ok(match kind {
        Some(UncertaintyKind::Ball(norm)) => {
            let weights = lexer.eat("weights").then(|| tuple(lexer, names, center.len())).transpose()?;
            (Shape::Ball { norm, center, radius, weights }, Variant::Plain)
        }
        Some(kind) => {
            // A relative set can become intervals, which would hide a centre that is no distribution.
            let point =
                UncertaintySet::new(Shape::Point { p: center.iter().map(|p| p.double).collect() }, center.len());
            point.map_err(|error| Diagnostic::new(span, error.0))?;
            let (shape, is_relative) = Shape::around(kind, radius, center);
            (shape, if is_relative { Variant::Relative } else { Variant::Plain })
        }
        None => {
            lexer
                .expect("cost")
                .map_err(|mistake| mistake.suggest("give a row per successor: `cost (0, 1), (1, 0)`"))?;
            (Shape::Wasserstein { cost: tuples(lexer, names, center.len())?, center, radius }, Variant::Plain)
        }
    })
}

fn tuples(lexer: &mut Lexer, names: Names, length: usize) -> Result<Vec<Vec<Literal>>, Diagnostic> {
    let mut rows = Vec::new();
    while rows.is_empty() || lexer.eat(",") {
        limits::VERTICES.check(rows.len() + 1, lexer.token.span())?;
        rows.push(tuple(lexer, names, length)?);
    }
    Ok(rows)
}

fn tuple(lexer: &mut Lexer, names: Names, length: usize) -> Result<Vec<Literal>, Diagnostic> {
    let (start, mut numbers) = (lexer.token.start, Vec::new());
    lexer.expect("(")?;
    while numbers.is_empty() || lexer.eat(",") {
        numbers.push(names.number(lexer)?.into());
    }
    lexer.expect(")")?;
    if numbers.len() != length {
        let message = format!("expected one number for each of the {length} successors, but found {}", numbers.len());
        return Err(Diagnostic::new(start..lexer.taken, message));
    }
    Ok(numbers)
}

/// Rows of `a·p ≤ b`.
struct Halfspaces {
    a: Vec<Vec<Literal>>,
    b: Vec<Literal>,
    successors: usize,
}

impl Halfspaces {
    /// Adds `small ≤ large`.
    fn add(&mut self, small: &Linear, large: &Linear, span: &Range<usize>) -> Result<(), Diagnostic> {
        limits::VERTICES.check(self.a.len() + 1, span.clone())?;
        limits::COEFFICIENTS.check((self.a.len() + 1).saturating_mul(self.successors), span.clone())?;
        let mut row = vec![Number::ZERO; self.successors];
        small.terms.iter().for_each(|&(position, factor)| row[position] = row[position] + factor);
        large.terms.iter().for_each(|&(position, factor)| row[position] = row[position] - factor);
        self.a.push(row.into_iter().map(Literal::from).collect());
        self.b.push((large.constant - small.constant).into());
        Ok(())
    }
}

fn constraints(lexer: &mut Lexer, names: Names, successors: &[Successor]) -> Result<Shape<Literal>, Diagnostic> {
    let mut rows = Halfspaces { a: Vec::new(), b: Vec::new(), successors: successors.len() };
    for (position, Successor { mass, span, .. }) in successors.iter().enumerate() {
        let Some((lower, upper)) = mass.range() else { continue };
        let probability = Linear { constant: Number::ZERO, terms: vec![(position, Number::ONE)] };
        if lower > Number::ZERO {
            rows.add(&lower.into(), &probability, span)?;
        }
        if upper < Number::ONE {
            rows.add(&probability, &upper.into(), span)?;
        }
    }
    let positions: FxHashMap<&str, usize> = successors.iter().map(|successor| &*successor.name.text).zip(0..).collect();
    loop {
        constraint(lexer, Names { successors: Some(&positions), ..names }, &mut rows)?;
        if !lexer.eat(",") {
            return Ok(Shape::Halfspaces { a: rows.a, b: rows.b });
        }
    }
}

/// Such as `0.1 <= a <= b / 2`.
fn constraint(lexer: &mut Lexer, names: Names, rows: &mut Halfspaces) -> Result<(), Diagnostic> {
    let is_relation = |text: &str| matches!(text, "<=" | ">=" | "=" | "==" | "<" | ">");
    let (start, mut left) = (lexer.token.start, names.linear(lexer)?);
    if !is_relation(lexer.token.text) {
        return Err(lexer.expected("`<=`, `>=` or `=`"));
    }
    while is_relation(lexer.token.text) {
        let relation = lexer.take();
        if matches!(relation.text, "<" | ">") {
            let mistake =
                Diagnostic::new(relation.span(), "a set includes its border, so an inequality cannot be strict");
            return Err(mistake.suggest(format!("write `{}=`", relation.text)));
        }
        let (right, span) = (names.linear(lexer)?, start..lexer.taken);
        if left.terms.is_empty() && right.terms.is_empty() {
            let mistake = Diagnostic::new(span, "this constraint speaks of no successor");
            return Err(mistake.suggest("a state that is called by a number needs quotes here"));
        }
        if relation.text != ">=" {
            rows.add(&left, &right, &span)?;
        }
        if relation.text != "<=" {
            rows.add(&right, &left, &span)?;
        }
        left = right;
    }
    Ok(())
}
