//! The kinds of set behind one interface: minimise a linear cost, and say where the mass can stay.

use std::sync::Arc;

use super::approx::{Approx, stays, written};
use super::blend::Blend;
use super::budget::{Budgeted, Budgeting};
use super::contamination::Contamination;
use super::expectation::{Span, expectation};
use super::halfspaces::Halfspaces;
use super::hull::Hull;
use super::interval::{Interval, Reaches};
use super::kl::KlBall;
use super::l1::L1Ball;
use super::l2::L2Ball;
use super::lp::LpBall;
use super::ranking::position_of_least;
use super::scratch::Workspace;
use super::transport::Transport;
use super::{Bracket, Norm, SetError, Shape};

/// What is worked out once for a set. The kinds that large models have keep no second copy of their shape's numbers.
#[derive(Clone, Debug)]
pub(super) enum Prepared {
    Nothing,
    /// Of intervals, the mass that their lower bounds leave.
    Slack(Approx),
    Reaches(Box<Reaches>),
    Budget(Box<Budgeting>),
    L2(Box<L2Ball>),
    Lp(Box<LpBall>),
    Transport(Box<Transport>),
    Hull(Box<Hull>),
    Halfspaces(Arc<Halfspaces>),
    Blend(Arc<Blend>),
}

impl Prepared {
    /// For a shape that has passed validation.
    pub fn new(shape: &Shape, successors: usize) -> Result<Prepared, SetError> {
        Ok(match shape {
            Shape::Interval { lower, .. } => Prepared::Slack(Interval::slack_above(lower)),
            Shape::Vertices { points } => Prepared::hull(points.iter().map(|point| written(point)).collect()),
            Shape::Halfspaces { a, b } => {
                let polytope = Halfspaces::new(a, b, successors)?;
                polytope.few_corners().map_or_else(|| Prepared::Halfspaces(Arc::new(polytope)), Prepared::hull)
            }
            Shape::Wasserstein { center, radius, cost } => {
                Prepared::Transport(Transport::wasserstein(center, *radius, cost).into())
            }
            Shape::Point { .. }
            | Shape::Contamination { .. }
            | Shape::Kl { .. }
            | Shape::Ball { radius: 0.0, .. }
            | Shape::Ball { norm: Norm::P(1), weights: None, .. }
            | Shape::Chi2 { radius: 0.0, .. } => Prepared::Nothing,
            Shape::Ball { norm, center, radius, weights } => Prepared::ball(*norm, center, *radius, weights.as_deref()),
            Shape::Chi2 { center, radius } => Prepared::L2(L2Ball::chi_square(center, *radius).into()),
        })
    }

    pub fn hull(corners: Vec<Vec<Approx>>) -> Prepared {
        Prepared::Hull(Hull::new(corners).into())
    }

    fn ball(norm: Norm, center: &[f64], radius: f64, weights: Option<&[f64]>) -> Prepared {
        let ones = vec![1.0; center.len()];
        let all_weights = weights.unwrap_or(&ones);
        let radius = radius.min(FAR * all_weights.iter().copied().fold(0.0, f64::max));
        match norm {
            Norm::Infinity => Prepared::Reaches(Reaches::new(center, radius, weights).into()),
            Norm::P(1) => Prepared::Transport(Transport::weighted_l1(center, radius, all_weights).into()),
            Norm::P(2) => Prepared::L2(L2Ball::weighted(center, radius, all_weights).into()),
            Norm::P(power) => Prepared::Lp(LpBall::new(power, center, radius, all_weights).into()),
        }
    }
}

/// No distribution is further from another, times the largest weight. A radius far beyond would overflow when squared.
const FAR: f64 = 4.0;

/// A view of a shape and of what was prepared for it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Body<'a> {
    Point(&'a [f64]),
    Interval(Interval<'a>),
    Contamination(Contamination<'a>),
    L1(L1Ball<'a>),
    Budget(Budgeted<'a>),
    L2(&'a L2Ball),
    Lp(&'a LpBall),
    Kl(KlBall<'a>),
    Transport(&'a Transport),
    Hull(&'a Hull),
    Halfspaces(&'a Arc<Halfspaces>),
    Blend(&'a Blend),
}

impl<'a> Body<'a> {
    #[inline]
    pub fn new(shape: &'a Shape, prepared: &'a Prepared) -> Body<'a> {
        match (prepared, shape) {
            (Prepared::L2(ball), _) => Body::L2(ball),
            (Prepared::Lp(ball), _) => Body::Lp(ball),
            (Prepared::Transport(transport), _) => Body::Transport(transport),
            (Prepared::Blend(blend), _) => Body::Blend(blend),
            (Prepared::Hull(hull), _) => Body::Hull(hull),
            (Prepared::Halfspaces(polytope), _) => Body::Halfspaces(polytope),
            (Prepared::Slack(slack), Shape::Interval { lower, upper }) => {
                Body::Interval(Interval::between(lower, upper, *slack))
            }
            (Prepared::Reaches(reaches), Shape::Ball { center, weights, .. }) => {
                Body::Interval(Interval::around(center, weights.as_deref(), reaches))
            }
            (Prepared::Budget(prepared), Shape::Ball { center, radius, .. }) => {
                Body::Budget(Budgeted::new(center, *radius, prepared))
            }
            (
                _,
                Shape::Point { p: center }
                | Shape::Ball { center, radius: 0.0, .. }
                | Shape::Contamination { center, radius: 0.0 }
                | Shape::Kl { center, radius: 0.0 }
                | Shape::Chi2 { center, radius: 0.0 },
            ) => Body::Point(center),
            (_, Shape::Ball { norm: Norm::P(1), center, radius, weights: None }) => {
                Body::L1(L1Ball::new(center, radius.min(FAR)))
            }
            (_, Shape::Contamination { center, radius }) => Body::Contamination(Contamination::new(center, *radius)),
            (_, Shape::Kl { center, radius }) => Body::Kl(KlBall::new(center, *radius)),
            _ => unreachable!("every other shape is prepared"),
        }
    }

    pub fn is_curved(&self) -> bool {
        matches!(self, Body::L2(_) | Body::Lp(_) | Body::Kl(_))
            || matches!(self, Body::Blend(blend) if blend.is_curved())
    }

    /// Whether the error bounds of a minimiser's entries reach the exact minimiser, and not just some member.
    pub fn finds_exact_corners(&self) -> bool {
        matches!(self, Body::Point(_) | Body::Interval(_) | Body::Contamination(_) | Body::L1(_) | Body::Budget(_))
    }

    /// Encloses the least `Σ p·costs`, and leaves a minimiser in `work.member`.
    ///
    /// A cost of `+∞` bars a successor; some member must avoid all those.
    pub fn minimise(&self, costs: &[f64], work: &mut Workspace) -> Bracket {
        match self {
            Body::Point(p) => work.set_member(p.iter().map(|&p| Approx::written(p))),
            Body::Interval(interval) => interval.find_corner(costs, work),
            Body::Contamination(contamination) => contamination.find_corner(costs, work),
            Body::L1(ball) => ball.find_corner(costs, work),
            Body::Budget(set) => set.find_corner(costs, work),
            Body::Blend(blend) => return blend.minimise(costs, &mut work.member),
            Body::Hull(hull) => return hull.minimise(costs, work),
            Body::Halfspaces(polytope) => {
                return polytope.minimise(costs, &mut work.framed, &mut work.member, &mut work.warm_starts);
            }
            Body::Transport(transport) => return transport.minimise(costs, work),
            Body::L2(ball) => return self.minimise_curved(costs, work, |costs, work| ball.minimise(costs, work)),
            Body::Lp(ball) => return self.minimise_curved(costs, work, |costs, work| ball.minimise(costs, work)),
            Body::Kl(ball) => return self.minimise_curved(costs, work, |costs, work| ball.minimise(costs, work)),
        }
        expectation(&work.member, costs)
    }

    /// Settles first whether all mass fits on the cheapest successors: then the radius does not bind.
    #[inline]
    fn minimise_curved(
        &self,
        costs: &[f64],
        work: &mut Workspace,
        search: impl Fn(&[f64], &mut Workspace) -> Bracket,
    ) -> Bracket {
        let least = Span::of_row(costs).least;
        work.set_mask(costs.iter().map(|&cost| cost == least));
        match self {
            Body::L2(ball) if ball.can_stay(&work.mask) => ball.nearest_on_face(work),
            Body::Lp(ball) if ball.can_stay(&work.mask) => ball.nearest_on_face(work),
            Body::Kl(ball) if ball.can_stay(&work.mask) => ball.nearest_on_face(work),
            _ => return search(costs, work),
        }
        Bracket::exactly(least)
    }

    pub fn can_stay(&self, inside: &[bool], work: &mut Workspace) -> bool {
        inside.contains(&true)
            && match self {
                Body::Point(p) => p.iter().zip(inside).all(|(&p, &inside)| inside || p == 0.0),
                Body::Interval(interval) => interval.can_stay(inside),
                Body::Contamination(contamination) => contamination.can_stay(inside),
                Body::L1(ball) => ball.can_stay(inside),
                Body::Budget(set) => set.can_stay(inside),
                Body::L2(ball) => ball.can_stay(inside),
                Body::Lp(ball) => ball.can_stay(inside),
                Body::Kl(ball) => ball.can_stay(inside),
                Body::Transport(transport) => transport.can_stay(inside),
                Body::Blend(blend) => blend.can_stay(inside),
                Body::Hull(hull) => hull.corners().any(|corner| stays(corner, inside)),
                Body::Halfspaces(polytope) => polytope.can_stay(inside, &mut work.member, &mut work.warm_starts),
            }
    }

    /// Marks the successors that members which stay on `inside` reach. There must be such a member.
    pub fn mark_reachable(&self, inside: &[bool], work: &mut Workspace, reached: &mut [bool]) {
        reached.copy_from_slice(inside);
        match self {
            Body::Point(p) => reached.iter_mut().zip(*p).for_each(|(reached, &p)| *reached = p > 0.0),
            Body::Interval(interval) => interval.unmark_unreachable(reached),
            Body::Budget(set) => set.unmark_unreachable(reached),
            Body::Transport(transport) => transport.mark_reachable(inside, reached),
            Body::Blend(blend) => blend.mark_reachable(inside, reached),
            Body::Hull(hull) => hull.mark_reachable(inside, reached),
            Body::Halfspaces(polytope) => {
                polytope.mark_reachable(inside, &mut work.member, &mut work.warm_starts, reached)
            }
            // Mass that these move inside can go to any successor there.
            Body::Contamination(_) | Body::L1(_) | Body::L2(_) | Body::Lp(_) | Body::Kl(_) => {}
        }
    }

    /// Whether no member drops a successor. `center` is that of the shape.
    pub fn has_constant_support(&self, successors: usize, center: Option<&[f64]>, work: &mut Workspace) -> bool {
        let suspects = match self {
            Body::Point(_) => return true,
            Body::Blend(blend) if blend.keeps_supports() => return true,
            Body::Hull(hull) => return hull.corners().flatten().all(|p| p.value > 0.0),
            Body::Interval(interval) => Some(interval.easiest_to_drop()),
            Body::Budget(set) => Some(set.easiest_to_drop()),
            Body::Contamination(_) | Body::L1(_) | Body::Kl(_) => center.map(position_of_least),
            Body::L2(ball) => Some(ball.easiest_to_drop()),
            Body::Lp(_) | Body::Transport(_) | Body::Halfspaces(_) | Body::Blend(_) => None,
        };
        let mut inside = vec![true; successors];
        !suspects.map_or(0..successors, |only| only..only + 1).any(|dropped| {
            inside.fill(true);
            inside[dropped] = false;
            self.can_stay(&inside, work)
        })
    }
}
