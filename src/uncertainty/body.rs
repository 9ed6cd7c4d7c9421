//! The kinds of set behind one interface: minimise a linear cost, and say where the mass can stay.

use std::sync::Arc;

use super::approx::{Approx, stays, written};
use super::contamination::Contamination;
use super::expectation::{Span, expectation};
use super::halfspaces::Halfspaces;
use super::hull::Hull;
use super::interval::Interval;
use super::kl::KlBall;
use super::l1::L1Ball;
use super::l2::L2Ball;
use super::lp::LpBall;
use super::ranking::position_of_least;
use super::scratch::Workspace;
use super::transport::Transport;
use super::{Bracket, Norm, SetError, Shape};

#[derive(Clone, Debug)]
pub(super) enum Body {
    Point(Vec<Approx>),
    Interval(Interval),
    Contamination(Contamination),
    L1(L1Ball),
    L2(L2Ball),
    Lp(LpBall),
    Kl(KlBall),
    Transport(Transport),
    Hull(Hull),
    Halfspaces(Arc<Halfspaces>),
}

impl Body {
    /// For a shape that has passed validation.
    pub fn new(shape: &Shape, successors: usize) -> Result<Body, SetError> {
        Ok(match shape {
            Shape::Point { p } => Body::Point(written(p)),
            Shape::Interval { lower, upper } => Body::Interval(Interval::between(lower, upper)),
            Shape::Vertices { points } => Body::Hull(Hull::new(points.iter().map(|point| written(point)).collect())),
            Shape::Halfspaces { a, b } => {
                let polytope = Halfspaces::new(a, b, successors)?;
                polytope
                    .few_corners()
                    .map_or_else(|| Body::Halfspaces(Arc::new(polytope)), |it| Body::Hull(Hull::new(it)))
            }
            Shape::Wasserstein { center, radius, cost } => {
                Body::Transport(Transport::wasserstein(center, *radius, cost))
            }
            Shape::Ball { center, radius: 0.0, .. }
            | Shape::Contamination { center, radius: 0.0 }
            | Shape::Kl { center, radius: 0.0 }
            | Shape::Chi2 { center, radius: 0.0 } => Body::Point(written(center)),
            Shape::Ball { norm, center, radius, weights } => Body::ball(*norm, center, *radius, weights.as_deref()),
            Shape::Contamination { center, radius } => Body::Contamination(Contamination::new(center, *radius)),
            Shape::Kl { center, radius } => Body::Kl(KlBall::new(center, *radius)),
            Shape::Chi2 { center, radius } => Body::L2(L2Ball::chi_square(center, *radius)),
        })
    }

    fn ball(norm: Norm, center: &[f64], radius: f64, weights: Option<&[f64]>) -> Body {
        let ones = vec![1.0; center.len()];
        let all_weights = weights.unwrap_or(&ones);
        // No distribution is further away than this, and a radius far beyond would overflow when squared.
        let radius = radius.min(4.0 * all_weights.iter().copied().fold(0.0, f64::max));
        match (norm, weights) {
            (Norm::Infinity, _) => Body::Interval(Interval::around(center, radius, all_weights)),
            (Norm::P(1), None) => Body::L1(L1Ball::new(center, radius)),
            (Norm::P(1), Some(weights)) => Body::Transport(Transport::weighted_l1(center, radius, weights)),
            (Norm::P(2), _) => Body::L2(L2Ball::weighted(center, radius, all_weights)),
            (Norm::P(power), _) => Body::Lp(LpBall::new(power, center, radius, all_weights)),
        }
    }

    pub fn is_curved(&self) -> bool {
        matches!(self, Body::L2(_) | Body::Lp(_) | Body::Kl(_))
    }

    /// Whether the error bounds of a minimiser's entries reach the exact minimiser, and not just some member.
    pub fn finds_exact_corners(&self) -> bool {
        matches!(self, Body::Point(_) | Body::Interval(_) | Body::Contamination(_) | Body::L1(_))
    }

    /// Encloses the least `Σ p·costs`, and leaves a minimiser in `work.member`.
    ///
    /// A cost of `+∞` bars a successor; some member must avoid all those.
    pub fn minimise(&self, costs: &[f64], work: &mut Workspace) -> Bracket {
        match self {
            Body::Point(p) => work.set_member(p.iter().copied()),
            Body::Interval(interval) => interval.find_corner(costs, work),
            Body::Contamination(contamination) => contamination.find_corner(costs, work),
            Body::L1(ball) => ball.find_corner(costs, work),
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
                Body::Point(p) => stays(p, inside),
                Body::Interval(interval) => interval.can_stay(inside),
                Body::Contamination(contamination) => contamination.can_stay(inside),
                Body::L1(ball) => ball.can_stay(inside),
                Body::L2(ball) => ball.can_stay(inside),
                Body::Lp(ball) => ball.can_stay(inside),
                Body::Kl(ball) => ball.can_stay(inside),
                Body::Transport(transport) => transport.can_stay(inside),
                Body::Hull(hull) => hull.corners().any(|corner| stays(corner, inside)),
                Body::Halfspaces(polytope) => polytope.can_stay(inside, &mut work.member, &mut work.warm_starts),
            }
    }

    /// Marks the successors that members which stay on `inside` reach. There must be such a member.
    pub fn mark_reachable(&self, inside: &[bool], work: &mut Workspace, reached: &mut [bool]) {
        reached.copy_from_slice(inside);
        match self {
            Body::Point(p) => reached.iter_mut().zip(p).for_each(|(reached, p)| *reached = p.value > 0.0),
            Body::Interval(interval) => interval.unmark_unreachable(reached),
            Body::Transport(transport) => transport.mark_reachable(inside, reached),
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
            Body::Hull(hull) => return hull.corners().flatten().all(|p| p.value > 0.0),
            Body::Interval(interval) => Some(interval.easiest_to_drop()),
            Body::Contamination(_) | Body::L1(_) | Body::Kl(_) => center.map(position_of_least),
            Body::L2(ball) => Some(ball.easiest_to_drop()),
            Body::Lp(_) | Body::Transport(_) | Body::Halfspaces(_) => None,
        };
        let mut inside = vec![true; successors];
        !suspects.map_or(0..successors, |only| only..only + 1).any(|dropped| {
            inside.fill(true);
            inside[dropped] = false;
            self.can_stay(&inside, work)
        })
    }
}
