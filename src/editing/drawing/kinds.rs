//! Choosing the kind of an action's set, and typing what describes it.

use std::ops::Range;

use super::gesture::Part;
use crate::editing::draft::refusal;
use crate::editing::page::{Page, Splice};
use crate::editing::shares::{rounded, row, texts};
use crate::formats::rmdp::written::{Action, Set};
use crate::model::StateId;
use crate::text::Diagnostic;
use crate::uncertainty::{UncertaintyKind, UncertaintySet};

/// A set that grows out of a single distribution starts large enough to be seen and gripped.
const FIRST_RADIUS: &str = "0.1";
const FIRST_REACH: f64 = 0.1;
const FIRST_SHARE: f64 = 0.2;
const MAX_CORNERS: usize = 12;
const DECIMALS: usize = 6;

/// Such as `[0.1, 0.3]`. The ends are rounded outwards, so that no distribution is lost.
pub(super) fn interval(least: f64, most: f64, decimals: usize) -> String {
    let unit = 10f64.powi(decimals as i32);
    let ends = [(least * unit + 1e-6).floor(), (most * unit - 1e-6).ceil()].map(|end| (end / unit).clamp(0.0, 1.0));
    format!("[{}]", texts(&ends).join(", "))
}

/// Where the corners, weights, costs or constraints stand.
pub(super) fn clause_span(action: &Action) -> Option<Range<usize>> {
    let first = action.rows().first().map(|row| &row.span).or(action.constraints().first().map(|it| &it.span))?;
    Some(first.start..action.span.end)
}

impl Page<'_> {
    /// The set as the reader builds it.
    pub(super) fn set_of(&self, part: &Part) -> Result<UncertaintySet, Diagnostic> {
        let (loaded, position) = (self.draft.load()?, part.action.unwrap_or(usize::MAX));
        let (model, action) = (loaded.model(), self.action(&part.state, position)?);
        let choice = model.choices(StateId(self.position(&part.state)? as u32)).nth(position);
        let is_alike = |&choice: &_| model.successors(choice).len() == action.successors.entries.len();
        let choice = choice.filter(is_alike).ok_or_else(|| refusal("the action lists a successor twice"))?;
        Ok(model.set(choice).clone())
    }

    pub(super) fn with_typed_radius(&self, action: &Action, typed: &str) -> Result<Splice, Diagnostic> {
        let Set::Within { radius, .. } = &action.set else { return Err(refusal("this set has no radius")) };
        Ok((radius.span.clone(), self.written.typed_number(typed)?.0))
    }

    pub(super) fn with_typed_clause(&self, action: &Action, typed: &str) -> Result<Splice, Diagnostic> {
        let span = clause_span(action).ok_or_else(|| refusal("this set has no corners or constraints"))?;
        Ok((span, self.written.typed_clause(typed)?))
    }

    /// The new set lies where the old one did.
    pub(super) fn with_kind(
        &self,
        action: &Action,
        set: &UncertaintySet,
        kind: &str,
    ) -> Result<Vec<Splice>, Diagnostic> {
        let entries = &action.successors.entries;
        let centre = match action.distribution() {
            Some(_) => entries.iter().map(|entry| self.mass(entry)).collect(),
            None => texts(&rounded(&set.middle(), DECIMALS)),
        };
        let radius = if let Set::Within { radius, .. } = &action.set { self.at(&radius.span) } else { FIRST_RADIUS };
        let (masses, clause) = match kind {
            "exact" => (centre, String::new()),
            "intervals" => (intervals(set), String::new()),
            "where" => (intervals(set), format!(" where {} <= 1", self.spelt(&entries[0].name.text))),
            "vertices" => (vec![String::new(); entries.len()], format!(" vertices {}", rows(corners(set)))),
            "wasserstein" => {
                let costs = |from| (0..entries.len()).map(|to| f64::from(from != to)).collect();
                (centre, format!(" within {kind} {radius} cost {}", rows((0..entries.len()).map(costs).collect())))
            }
            _ => {
                let kind: UncertaintyKind = kind.parse().map_err(|_| refusal("there is no such kind of set"))?;
                (centre, format!(" within {kind} {radius}"))
            }
        };
        Ok([self.with_masses(entries, &masses), vec![(action.set_span(), clause)]].concat())
    }
}

fn rows(rows: Vec<Vec<f64>>) -> String {
    rows.iter().map(|numbers| row(&texts(numbers))).collect::<Vec<_>>().join(", ")
}

fn is_point(set: &UncertaintySet) -> bool {
    set.ranges().iter().all(|range| range.upper - range.lower < 1e-12)
}

fn intervals(set: &UncertaintySet) -> Vec<String> {
    let reach = if is_point(set) { FIRST_REACH } else { 0.0 };
    set.ranges().iter().map(|range| interval(range.lower - reach, range.upper + reach, 3)).collect()
}

/// A polytope keeps its corners. Any other set gets one towards each successor.
fn corners(set: &UncertaintySet) -> Vec<Vec<f64>> {
    let middle = set.middle();
    let towards = |corner: usize| {
        (0..middle.len()).map(|at| (1.0 - FIRST_SHARE) * middle[at] + FIRST_SHARE * f64::from(at == corner)).collect()
    };
    let corners = set.vertices(MAX_CORNERS).filter(|_| !is_point(set));
    let corners = corners.unwrap_or_else(|| (0..middle.len()).map(towards).collect());
    corners.iter().map(|corner| rounded(corner, DECIMALS)).collect()
}
