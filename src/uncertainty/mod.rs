//! Uncertainty sets: optimising a linear function over one, and asking which supports it allows.

mod approx;
mod blend;
mod body;
mod bracket;
mod budget;
mod caps;
mod contamination;
mod corners;
mod exit;
mod expectation;
mod geometry;
mod guess;
mod halfspaces;
mod hull;
mod interval;
mod kind;
mod kl;
mod l1;
mod l2;
mod lanes;
mod lp;
mod ranking;
mod roots;
pub(crate) mod rounding;
mod scratch;
mod shape;
mod shared;
mod table;
mod tilting;
mod transport;
mod validate;
mod vector;
mod written;

use std::sync::Arc;

use blend::Blend;
pub(crate) use blend::Ingredient;
use body::{Body, Prepared};
pub use bracket::{Aim, Bracket};
use exit::Exit;
use expectation::Span;
use guess::Guess;
pub use kind::{Uncertainty, UncertaintyKind};
pub use scratch::Scratch;
pub use shape::{Caps, Norm, Shape};
use shared::Budget;
pub(crate) use shared::Saddle;
use table::Table;
pub use validate::SUM_TOLERANCE;
#[doc(hidden)]
pub use vector::Vectors;
pub(crate) use written::{Decimals, Literal, Meaning, Origin, WrittenSet};

/// The least and the greatest of `numbers`, which are 0 if there are none.
pub(crate) fn range_of(numbers: &[f64]) -> Bracket {
    let Span { least, most } = Span::of_row(if numbers.is_empty() { &[0.0] } else { numbers });
    Bracket { lower: least, upper: most }
}

/// Why a shape describes no valid set. The message gives the cause, with the numbers at fault.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct SetError(pub String);

/// A closed, convex, non-empty set of distributions, each of whose successors can get positive probability.
#[derive(Clone, Debug)]
pub struct UncertaintySet {
    table: Table,
    shape: Shape,
    prepared: Prepared,
    successors: usize,
    has_constant_support: bool,
    is_shared: bool,
    origin: Origin,
    /// Those of a budgeted set, as written.
    caps: Option<Arc<Caps<Literal>>>,
    threshold: Guess,
}

impl UncertaintySet {
    /// Validates `shape` over this many successors. Successors that can never get mass are dropped from the set:
    /// the second result lists the positions that remain, in order.
    pub fn new(shape: Shape, successors: usize) -> Result<(UncertaintySet, Vec<usize>), SetError> {
        UncertaintySet::capped(shape, None, successors)
    }

    /// Like [`Self::new`], for the members of an L1 ball that keep to the `caps`.
    pub fn budgeted(center: Vec<f64>, radius: f64, caps: &Caps) -> Result<(UncertaintySet, Vec<usize>), SetError> {
        let (successors, caps) = (center.len(), caps.map(&|_| true, |&number| number.into()));
        let ball = Shape::Ball { norm: Norm::P(1), center, radius, weights: None };
        UncertaintySet::capped(ball, Some(caps.into()), successors)
    }

    /// Only an L1 ball without weights may have `caps`.
    pub(crate) fn capped(
        mut shape: Shape,
        caps: Option<Arc<Caps<Literal>>>,
        successors: usize,
    ) -> Result<(UncertaintySet, Vec<usize>), SetError> {
        let written = shape.clone();
        validate::mend(&mut shape, successors)?;
        let work = &mut Scratch::default().work;
        let mut reached = vec![true; successors];
        caps.iter().zip(written.center()).try_for_each(|(caps, center)| caps.check(center))?;
        let prepare = |shape: &Shape, kept: &[bool], count: usize| match (shape, &caps) {
            (Shape::Ball { center, radius, .. }, Some(caps)) if *radius > 0.0 => {
                Ok(Prepared::Budget(budget::Budgeting::new(center, *radius, caps.doubles(kept, center)).into()))
            }
            _ => Prepared::new(shape, count),
        };
        let mut prepared = prepare(&shape, &reached, successors)?;
        if let Shape::Kl { center, .. } | Shape::Chi2 { center, .. } = &shape {
            reached = center.iter().map(|&p| p > 0.0).collect();
        } else {
            Body::new(&shape, &prepared).mark_reachable(&vec![true; successors], work, &mut reached);
        }
        let mut kept: Vec<usize> = (0..successors).collect();
        if reached.contains(&false) {
            kept.retain(|&i| reached[i]);
            shape.retain(&reached);
            prepared = prepare(&shape, &reached, kept.len())?;
        }
        let body = Body::new(&shape, &prepared);
        let has_constant_support = body.has_constant_support(kept.len(), shape.center(), work);
        let table = Table::new(&body, kept.len(), work);
        let origin = if shape == written { Origin::Shape } else { Origin::of_decimals(written, successors, &kept) };
        let (successors, threshold, is_shared) = (kept.len(), Guess::default(), false);
        Ok((
            UncertaintySet {
                table,
                shape,
                prepared,
                successors,
                has_constant_support,
                is_shared,
                origin,
                caps,
                threshold,
            },
            kept,
        ))
    }

    #[inline]
    fn body(&self) -> Body<'_> {
        Body::new(&self.shape, &self.prepared)
    }

    /// The set as written, less dropped successors. That of a budgeted set is its L1 ball, which [`Self::caps`] cut.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Of a budgeted set, the limits on each probability.
    pub fn caps(&self) -> Option<&Caps> {
        if let Prepared::Budget(budgeting) = &self.prepared { Some(&budgeting.caps) } else { None }
    }

    /// Whether every member gives every successor positive probability.
    #[inline]
    pub fn has_constant_support(&self) -> bool {
        self.has_constant_support
    }

    /// Whether this ball's radius is a budget for all such balls of a state together. The ball is then what its action
    /// meets if it is played for sure.
    #[inline]
    pub fn is_shared(&self) -> bool {
        self.is_shared
    }

    /// The same ball with a shared radius. A set of any other kind stays as it is.
    pub(crate) fn shared(self) -> UncertaintySet {
        let can_move = self.successors > 1 && !matches!(self.body(), Body::Point(_));
        UncertaintySet { is_shared: can_move && Budget::of(&self.shape).is_some(), ..self }
    }

    /// Of a shared ball, with its centre.
    #[inline]
    pub(crate) fn budget(&self) -> Option<(Budget, &[f64])> {
        self.is_shared.then(|| Budget::of(&self.shape))?
    }

    /// What a drawn action leads to. Only the solver has such sets, and their shape says nothing.
    pub(crate) fn blend(ingredients: Vec<Ingredient>, successors: usize) -> UncertaintySet {
        let (shape, prepared) = (Shape::Vertices { points: Vec::new() }, Prepared::Blend(Blend(ingredients).into()));
        let work = &mut Scratch::default().work;
        UncertaintySet {
            table: if successors == 1 { Table::Sure } else { Table::None },
            has_constant_support: Body::new(&shape, &prepared).has_constant_support(successors, None, work),
            shape,
            prepared,
            successors,
            is_shared: false,
            origin: Origin::Unknown,
            caps: None,
            threshold: Guess::default(),
        }
    }

    /// Whether the set has finitely many corners. Over two successors every set has: it is a segment.
    pub fn is_polytope(&self) -> bool {
        self.successors <= 2 || !self.body().is_curved()
    }

    /// Encloses the best `Σ p·values`, with 0·∞ = 0.
    ///
    /// Values may be infinite, of one sign in one call. An infinity that `aim` wants is the result; one that it
    /// does not want is avoided if the set allows, and is the result otherwise. The bracket never leaves the range
    /// of the values, and is exact when all mass can go to successors with the best value.
    #[inline(always)]
    pub fn optimise(&self, values: &[f64], aim: Aim, scratch: &mut Scratch) -> Bracket {
        self.table.optimise(values, aim, None).unwrap_or_else(|| self.search(values, aim, scratch, false))
    }

    /// Like [`Self::optimise`], and writes a member that attains the optimum. Its zeros are exact.
    #[inline(always)]
    pub fn pick(&self, values: &[f64], aim: Aim, scratch: &mut Scratch, witness: &mut [f64]) -> Bracket {
        self.table.optimise(values, aim, Some(witness)).unwrap_or_else(|| {
            let optimum = self.search(values, aim, scratch, true);
            witness.iter_mut().zip(&scratch.work.member).for_each(|(entry, p)| *entry = p.value);
            optimum
        })
    }

    /// [`Self::optimise`] with no bound on its error, or `None` where that would not be quicker. It is for guesses,
    /// and means nothing unless it is finite.
    #[inline(always)]
    pub(crate) fn estimate(&self, values: &[f64], aim: Aim) -> Option<f64> {
        self.table.estimate(values, aim)
    }

    /// Like [`Self::estimate`], for any number of successors. Only a single distribution has one.
    #[inline]
    pub(crate) fn estimate_of_many(&self, values: impl Iterator<Item = f64>) -> Option<f64> {
        let Body::Point(p) = self.body() else { return None };
        Some(p.iter().zip(values).map(|(p, value)| p * value).sum())
    }

    /// Whether a witness is a corner that is worked out directly, and not the end of a search.
    pub(crate) fn finds_exact_corners(&self) -> bool {
        self.body().finds_exact_corners()
    }

    /// How far an entry of a witness can be from that of a true member with the same support.
    pub fn witness_error(&self) -> f64 {
        let ulps = if self.finds_exact_corners() && self.caps.is_none() { 12 } else { 64 + self.successors };
        if self.successors == 1 { 0.0 } else { ulps as f64 * f64::EPSILON }
    }

    /// Encloses the worth of repeating the action until it leaves `inside`: the best
    /// `(reward + Σ p·values) / Σ p`, both sums over the successors outside, among members that can leave.
    ///
    /// Some successor must be outside, and `reward ≥ 0`. Values inside are ignored; those outside may be `+∞`.
    /// `witness` gets a member that leaves and attains the optimum, or comes as near as it can. With no reward
    /// the bracket stays in the range of the outside values, and is exact when the best of them can be had alone.
    pub fn exit_value(
        &self,
        reward: f64,
        values: &[f64],
        inside: &[bool],
        aim: Aim,
        scratch: &mut Scratch,
        witness: &mut [f64],
    ) -> Bracket {
        let (mut posed, mut trial) =
            (std::mem::take(&mut scratch.exit_values), std::mem::take(&mut scratch.exit_trial));
        trial.resize(self.successors, 0.0);
        let worth = Exit { set: self, reward, values, inside, aim, scratch, posed: &mut posed, trial: &mut trial }
            .solve(witness);
        (scratch.exit_values, scratch.exit_trial) = (posed, trial);
        worth
    }

    pub(crate) fn successor_count(&self) -> usize {
        self.successors
    }

    /// Whether some member keeps all mass on `inside`.
    #[inline]
    pub fn can_stay(&self, inside: &[bool], scratch: &mut Scratch) -> bool {
        !inside.contains(&false) || (!self.has_constant_support && self.body().can_stay(inside, &mut scratch.work))
    }

    /// Like [`Self::can_stay`], and marks the successors that such members can reach (none, if there is no member).
    pub fn reachable_within(&self, inside: &[bool], scratch: &mut Scratch, reached: &mut [bool]) -> bool {
        let can_stay = self.can_stay(inside, scratch);
        if can_stay && inside.contains(&false) {
            self.body().mark_reachable(inside, &mut scratch.work, reached);
        } else {
            reached.fill(can_stay);
        }
        can_stay
    }

    /// Optimises over a set that has no table. With `needs_member`, the optimiser is left in the scratch.
    #[inline(never)]
    fn search(&self, values: &[f64], aim: Aim, scratch: &mut Scratch, needs_member: bool) -> Bracket {
        let span = Span::of_row(values);
        if !needs_member && span.least == span.most {
            return Bracket::exactly(span.least);
        }
        let body = self.body();
        let Scratch { costs, work, .. } = scratch;
        let sign = if aim == Aim::Max { -1.0 } else { 1.0 };
        costs.clear();
        costs.extend(values.iter().map(|value| sign * value));

        if !(span.least.is_finite() && span.most.is_finite()) {
            let infinity = if span.most == f64::INFINITY { span.most } else { span.least };
            let mut finite = std::mem::take(&mut work.mask);
            finite.clear();
            finite.extend(values.iter().map(|value| value.is_finite()));
            let is_avoided = infinity == aim.worst() && !self.has_constant_support && body.can_stay(&finite, work);
            work.mask = finite;
            if !is_avoided {
                if needs_member {
                    costs.iter_mut().for_each(|cost| *cost = if cost.is_finite() { 0.0 } else { cost.signum() });
                    body.minimise(costs, work);
                }
                return Bracket::exactly(infinity);
            }
        }
        let shortcut = match body {
            Body::L2(ball) if !needs_member => ball.minimum_if_interior(costs),
            _ => None,
        };
        let least = shortcut.unwrap_or_else(|| body.minimise(costs, work));
        if aim == Aim::Max { Bracket { lower: 0.0 - least.upper, upper: 0.0 - least.lower } } else { least }
    }
}
