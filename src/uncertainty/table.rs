//! The corners of sets over at most three successors, worked out once. Most transitions of most models end here.

use super::approx::{Approx, EPS, written};
use super::body::Body;
use super::expectation::{Span, expectation};
use super::scratch::Workspace;
use super::{Aim, Bracket};

/// A member of a set over `N` successors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner<const N: usize> {
    p: [f64; N],
    /// The error of each entry, and of the arithmetic that [`Self::expectation`] does with it.
    error: [f64; N],
    has_zero: bool,
}

impl<const N: usize> Corner<N> {
    fn new(member: &[Approx]) -> Corner<N> {
        let p = std::array::from_fn(|i| member[i].value);
        // A subtraction, a product, N − 1 additions and the rounding in `enclose`, at ε/2 each, and one to spare.
        let error = std::array::from_fn(|i| member[i].error + (N + 3) as f64 * 0.5 * EPS * member[i].value);
        Corner { p, error, has_zero: p.contains(&0.0) }
    }

    #[inline(always)]
    fn expectation(&self, values: &[f64; N], witness: Option<&mut [f64]>) -> Bracket {
        if let Some(witness) = witness {
            witness.copy_from_slice(&self.p);
        }
        let (span, offset, error) = self.offset(values);
        if error < f64::INFINITY && !self.has_zero { span.enclose(offset, error) } else { self.careful(values) }
    }

    #[inline(always)]
    fn estimate(&self, values: &[f64; N]) -> f64 {
        (1..N).fold(self.p[0] * values[0], |sum, i| sum + self.p[i] * values[i])
    }

    /// The span of the values, the expectation less its base, and the error of that.
    #[inline(always)]
    fn offset(&self, values: &[f64; N]) -> (Span, f64, f64) {
        let mut span = Span { least: values[0], most: values[0] };
        values[1..].iter().for_each(|&value| span = span.with(value));
        let shifted = values.map(|value| value - span.base());
        let (mut offset, mut error) = (self.p[0] * shifted[0], self.error[0] * shifted[0].abs());
        for (i, shifted) in shifted.iter().enumerate().skip(1) {
            offset += self.p[i] * shifted;
            error += self.error[i] * shifted.abs();
        }
        (span, offset, error)
    }

    /// For zeros and infinities.
    #[inline(never)]
    fn careful(&self, values: &[f64; N]) -> Bracket {
        expectation(&std::array::from_fn::<_, N, _>(|i| Approx { value: self.p[i], error: self.error[i] }), values)
    }
}

/// An L2 ball with equal weights over three successors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Disc {
    center: Corner<3>,
    /// The radius over √3.
    reach: f64,
}

impl Disc {
    /// The closed form; `None` unless it surely keeps clear of the simplex's border, and of underflow and overflow.
    #[inline(always)]
    fn optimise(&self, values @ [a, b, c]: &[f64; 3], aim: Aim) -> Option<Bracket> {
        let (ab, bc, ca) = (a - b, b - c, c - a);
        let spread = (ab * ab + bc * bc + ca * ca).sqrt();
        let reach = if aim == Aim::Max { self.reach } else { -self.reach };
        let is_clear = |i: usize, push: f64| self.center.p[i] * spread * (1.0 - 1e-9) + reach * push > 0.0;
        let (span, offset, error) = self.center.offset(values);
        let holds =
            (1e-140..1e140).contains(&spread) & is_clear(0, ab - ca) & is_clear(1, bc - ab) & is_clear(2, ca - bc);
        holds.then(|| span.enclose(offset + reach * spread, error + 12.0 * EPS * self.reach * spread))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Table {
    Sure,
    /// Over two successors every set is a segment. End `i` gives successor `i` all that it can get.
    Segment([Corner<2>; 2]),
    Point(Corner<3>),
    Disc(Disc),
    /// The best corner for each order of three values, at the order's [`order_index`].
    Orders(Box<[Corner<3>; 8]>),
    None,
}

#[inline(always)]
fn order_index([a, b, c]: &[f64; 3]) -> usize {
    usize::from(a > b) | usize::from(a > c) << 1 | usize::from(b > c) << 2
}

#[inline(always)]
fn best_order(values: &[f64; 3], aim: Aim) -> usize {
    order_index(values) ^ if aim == Aim::Max { 7 } else { 0 }
}

#[inline(always)]
fn best_end(a: f64, b: f64, aim: Aim) -> usize {
    usize::from((a > b) != (aim == Aim::Max))
}

impl Table {
    pub fn new(body: &Body, successors: usize, work: &mut Workspace) -> Table {
        match (successors, body) {
            (1, _) => Table::Sure,
            (2, _) => Table::Segment([0, 1].map(|favoured| Corner::new(&segment_end(body, favoured, work)))),
            (3, Body::Point(p)) => Table::Point(Corner::new(&written(p))),
            (3, Body::L2(ball)) => ball.as_round().map_or(Table::None, |(center, radius)| {
                Table::Disc(Disc { center: Corner::new(&written(center)), reach: radius / 3f64.sqrt() })
            }),
            (3, Body::Interval(_) | Body::Contamination(_) | Body::L1(_) | Body::Budget(_)) => {
                let mut corners = Box::new([Corner::new(&[Approx::ZERO; 3]); 8]);
                for ranks in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
                    let costs = ranks.map(f64::from);
                    body.minimise(&costs, work);
                    corners[order_index(&costs)] = Corner::new(&work.member);
                }
                Table::Orders(corners)
            }
            _ => Table::None,
        }
    }

    /// `None` if the table has no answer.
    #[inline(always)]
    pub fn optimise(&self, values: &[f64], aim: Aim, witness: Option<&mut [f64]>) -> Option<Bracket> {
        match (self, values) {
            (Table::Sure, &[value]) => {
                witness.into_iter().for_each(|witness| witness[0] = 1.0);
                Some(Bracket::exactly(value))
            }
            (Table::Segment(ends), &[a, b]) => Some(ends[best_end(a, b, aim)].expectation(&[a, b], witness)),
            (Table::Point(corner), &[a, b, c]) => Some(corner.expectation(&[a, b, c], witness)),
            (Table::Disc(disc), &[a, b, c]) if witness.is_none() => disc.optimise(&[a, b, c], aim),
            (Table::Orders(corners), &[a, b, c]) => {
                Some(corners[best_order(&[a, b, c], aim)].expectation(&[a, b, c], witness))
            }
            _ => None,
        }
    }

    /// The optimum of finite values, in plain doubles.
    #[inline(always)]
    pub fn estimate(&self, values: &[f64], aim: Aim) -> Option<f64> {
        match (self, values) {
            (Table::Segment(ends), &[a, b]) => Some(ends[best_end(a, b, aim)].estimate(&[a, b])),
            (Table::Point(corner), &[a, b, c]) => Some(corner.estimate(&[a, b, c])),
            (Table::Orders(corners), &[a, b, c]) => Some(corners[best_order(&[a, b, c], aim)].estimate(&[a, b, c])),
            _ => None,
        }
    }
}

/// The member of a set over two successors that gives one of them all that it can get.
pub(super) fn segment_end(body: &Body, favoured: usize, work: &mut Workspace) -> [Approx; 2] {
    let costs = |of_favoured: f64, of_other: f64| [0, 1].map(|i| if i == favoured { of_favoured } else { of_other });
    let least_of_other = body.minimise(&costs(0.0, 1.0), work);
    if !body.finds_exact_corners() {
        let most_of_favoured = -Approx::spanning(body.minimise(&costs(-1.0, 0.0), work));
        work.member[favoured] = most_of_favoured;
        work.member[1 - favoured] = Approx::spanning(least_of_other);
    }
    [work.member[0], work.member[1]]
}
