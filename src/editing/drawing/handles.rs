//! An action's set in the simplex: where it can be gripped, and what a drag does to its text.

use serde::Serialize;

use super::gesture::{Handle, Part};
use super::kinds::interval;
use crate::editing::draft::{Draft, refusal};
use crate::editing::page::{Page, Splice};
use crate::editing::shares::{decimal, rounded, row, texts};
use crate::formats::rmdp::written::{Action, Amount, Set};
use crate::text::Diagnostic;
use crate::uncertainty::{Norm, UncertaintyKind, UncertaintySet};

/// A hand is no finer than this.
const DECIMALS: usize = 2;

/// The set of an action with two or three successors, as it is written.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct DrawnSet {
    /// Distributions along its border, in order.
    outline: Vec<Vec<f64>>,
    handles: Vec<(Handle, Vec<f64>)>,
    /// Whether a handle is missing since a drag would put a number in the place of a constant.
    is_computed: bool,
}

impl Draft {
    /// `None` if the set cannot be drawn on a line or in a triangle.
    pub fn drawn_set(&self, part: &Part) -> Option<DrawnSet> {
        let page = self.page().ok()?;
        let (action, set) = (page.action(&part.state, part.action?).ok()?, page.set_of(part).ok()?);
        let outline = outline(&set)?;
        let mut handles = handles(action, &set, &outline);
        let count = handles.len();
        handles.retain(|(handle, _)| !is_computed(action, *handle));
        Some(DrawnSet { is_computed: handles.len() < count, outline, handles })
    }
}

fn outline(set: &UncertaintySet) -> Option<Vec<Vec<f64>>> {
    match &set.ranges()[..] {
        [first, _] => Some([first.upper, first.lower].map(|p| vec![p, 1.0 - p]).into()),
        _ => Some(set.outline()?.into_iter().map(Vec::from).collect()),
    }
}

fn values<'a>(amounts: impl IntoIterator<Item = &'a Amount>) -> Vec<f64> {
    amounts.into_iter().map(|amount| amount.value.to_f64()).collect()
}

/// The kind and the centre of a set whose radius is a plain distance.
fn ball(action: &Action) -> Option<(UncertaintyKind, Vec<f64>)> {
    let Set::Within { kind, rows, .. } = &action.set else { return None };
    Some((kind.text.parse().ok().filter(|_| rows.is_empty())?, values(action.distribution()?)))
}

fn handles(action: &Action, set: &UncertaintySet, outline: &[Vec<f64>]) -> Vec<(Handle, Vec<f64>)> {
    match (&action.set, action.distribution()) {
        (Set::Vertices(rows), _) => {
            rows.iter().enumerate().map(|(at, row)| (Handle::Corner(at), values(&row.amounts))).collect()
        }
        (_, Some(centre)) => {
            let centre = values(centre);
            let reach = |point: &[f64]| distance(UncertaintyKind::Ball(Norm::P(2)), &centre, point);
            let farthest =
                outline.iter().max_by(|a, b| reach(a).total_cmp(&reach(b))).filter(|_| ball(action).is_some());
            farthest
                .map(|point| (Handle::Radius, point.clone()))
                .into_iter()
                .chain([(Handle::Centre, centre.clone())])
                .collect()
        }
        (Set::Plain, None) => {
            // The middle of the side on which a probability is at one end of its range.
            let side = |at: usize, end: f64| {
                let on: Vec<_> = outline.iter().filter(|point| (point[at] - end).abs() < 1e-9).collect();
                (0..outline[0].len())
                    .map(|axis| on.iter().map(|point| point[axis]).sum::<f64>() / on.len().max(1) as f64)
                    .collect()
            };
            // On a line, the second interval is the mirror of the first.
            let ranges = set.ranges();
            let ranges = ranges.iter().take(if ranges.len() == 2 { 1 } else { 3 }).enumerate();
            let ends = ranges
                .flat_map(|(at, it)| [(Handle::Least(at), side(at, it.lower)), (Handle::Most(at), side(at, it.upper))]);
            ends.chain([(Handle::Centre, set.middle())]).collect()
        }
        _ => Vec::new(),
    }
}

fn is_computed(action: &Action, handle: Handle) -> bool {
    match (handle, &action.set) {
        (Handle::Radius, Set::Within { radius, .. }) => radius.is_computed,
        (Handle::Corner(at), Set::Vertices(rows)) => rows[at].amounts.iter().any(|amount| amount.is_computed),
        _ => action.successors.entries.iter().flat_map(|entry| &entry.mass).any(|amount| amount.is_computed),
    }
}

/// The least radius at which the set holds the point. Successors that it can never reach are left out.
fn distance(kind: UncertaintyKind, centre: &[f64], point: &[f64]) -> f64 {
    let pairs = || centre.iter().zip(point);
    let reached = || pairs().filter(|(c, _)| **c > 0.0);
    match kind {
        UncertaintyKind::Ball(Norm::Infinity) => pairs().map(|(c, p)| (p - c).abs()).fold(0.0, f64::max),
        UncertaintyKind::Ball(Norm::P(power)) => {
            let power = f64::from(power);
            pairs().map(|(c, p)| (p - c).abs().powf(power)).sum::<f64>().powf(power.recip())
        }
        UncertaintyKind::Relative => reached().map(|(c, p)| (p / c - 1.0).abs()).fold(0.0, f64::max),
        UncertaintyKind::Contamination => reached().map(|(c, p)| 1.0 - p / c).fold(0.0, f64::max),
        UncertaintyKind::Kl => {
            reached().filter(|(_, p)| **p > 0.0).map(|(c, p)| p * (p / c).ln()).sum::<f64>().max(0.0)
        }
        UncertaintyKind::Chi2 => reached().map(|(c, p)| (p - c).powi(2) / c).sum(),
    }
}

impl Page<'_> {
    pub(super) fn dragged(
        &self,
        action: &Action,
        set: &UncertaintySet,
        handle: Handle,
        to: &[f64],
    ) -> Result<Vec<Splice>, Diagnostic> {
        let entries = &action.successors.entries;
        let all = outline(set).map(|outline| handles(action, set, &outline)).unwrap_or_default();
        let is_gripped = all.iter().any(|(own, _)| *own == handle) && !is_computed(action, handle);
        if !is_gripped || to.len() != entries.len() || !to.iter().all(|p| p.abs() < 1e9) {
            return Err(refusal("this set cannot be dragged there"));
        }
        let point = rounded(to, DECIMALS);
        Ok(match (handle, &action.set, ball(action)) {
            (Handle::Corner(at), Set::Vertices(rows), _) => vec![(rows[at].span.clone(), row(&texts(&point)))],
            (Handle::Radius, Set::Within { radius, .. }, Some((kind, centre))) => {
                let two_digits = format!("{:.1e}", distance(kind, &centre, &point));
                vec![(radius.span.clone(), texts(&[decimal(two_digits.parse().unwrap_or_default())]).concat())]
            }
            _ if action.distribution().is_some() => self.with_masses(entries, &texts(&point)),
            _ => {
                let old: Vec<_> = entries
                    .iter()
                    .map(|entry| values(&entry.mass))
                    .map(|ends| [ends[0], ends[ends.len() - 1]])
                    .collect();
                let new = moved(&old, handle, &point, &rounded(&set.middle(), DECIMALS));
                let changed = || entries.iter().zip(&old).zip(&new).filter(|((_, old), new)| old != new);
                let written: Vec<_> = changed().map(|(_, &[least, most])| interval(least, most, 6)).collect();
                self.with_masses(changed().map(|((entry, _), _)| entry), &written)
            }
        })
    }
}

/// The intervals after a drag. Those of the other successors give way where they must.
fn moved(ranges: &[[f64; 2]], handle: Handle, point: &[f64], middle: &[f64]) -> Vec<[f64; 2]> {
    let mut ranges = ranges.to_vec();
    let (at, end) = match handle {
        Handle::Least(at) => (at, 0),
        Handle::Most(at) => (at, 1),
        _ => {
            let shifted = |at: usize| ranges[at].map(|end| end + point[at] - middle[at]);
            return (0..ranges.len()).map(shifted).collect();
        }
    };
    let [least, most] = ranges[at];
    ranges[at] = if end == 0 { [point[at], most.max(point[at])] } else { [least.min(point[at]), point[at]] };
    if ranges.len() == 2 {
        ranges[1 - at] = [decimal(1.0 - ranges[at][1]), decimal(1.0 - ranges[at][0])];
    } else {
        let others =
            |end: usize| (0..ranges.len()).filter(|&other| other != at).map(|other| ranges[other][end]).sum::<f64>();
        if others(0) > 1.0 - point[at] + 1e-9 || others(1) < 1.0 - point[at] - 1e-9 {
            ranges = ranges.iter().zip(point).map(|([least, most], &p)| [least.min(p), most.max(p)]).collect();
        }
    }
    ranges
}
