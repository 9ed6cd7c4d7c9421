//! A row of costs in chunks of eight, and what a sum over it can be off.
//!
//! A sum runs in eight lanes whatever the processor has, and no product is fused with an addition. That is why all
//! processors get the same bits.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::compare::{greater, lesser, only_where};
use crate::uncertainty::approx::ROUNDING;
use crate::uncertainty::expectation::Span;
use crate::uncertainty::guess::Guess;
use crate::uncertainty::scratch::Buffers;

pub const LANES: usize = 8;

pub struct Row<'a, S: Simd> {
    pub simd: S,
    pub costs: &'a [f64],
    /// The costs, with the first once more in each spare lane. There its weight is 0.
    pub chunks: &'a [[f64; LANES]],
    /// Room for a weight beside each cost.
    pub weights: &'a mut [[f64; LANES]],
    pub span: Span,
    /// Where the set's last threshold was.
    pub guess: &'a Guess,
}

impl<'a, S: Simd> Row<'a, S> {
    /// `None` if a cost is infinite, or their differences are.
    #[inline(always)]
    pub fn new(simd: S, Buffers { costs, weights }: &'a mut Buffers, guess: &'a Guess) -> Option<Row<'a, S>> {
        let (count, first) = (costs.len(), *costs.first()?);
        costs.extend_from_slice(&[first; LANES - 1]);
        let chunks = costs.as_chunks().0;
        if weights.len() < chunks.len() {
            weights.resize(chunks.len(), [0.0; LANES]);
        }
        let (mut least, mut most) = (f64x8::splat(simd, first), f64x8::splat(simd, first));
        for chunk in chunks {
            let costs = f64x8::simd_from(simd, *chunk);
            (least, most) = (lesser(least, costs), greater(most, costs));
        }
        // Processors disagree on which of 0 and −0 is less.
        let span = Span { least: least_of(least) + 0.0, most: 0.0 - least_of(-most) };
        let (costs, weights) = (&costs[..count], &mut weights[..chunks.len()]);
        (span.most - span.least).is_finite().then_some(Row { simd, costs, chunks, weights, span, guess })
    }

    #[inline(always)]
    pub fn splat(&self, number: f64) -> f64x8<S> {
        f64x8::splat(self.simd, number)
    }

    #[inline(always)]
    pub fn costs_at(&self, chunk: usize) -> f64x8<S> {
        f64x8::simd_from(self.simd, self.chunks[chunk])
    }

    /// A chunk of a set's `numbers`, with 0 in the spare lanes.
    #[inline(always)]
    pub fn load(&self, numbers: &[f64], chunk: usize) -> f64x8<S> {
        let (whole, rest) = numbers.as_chunks::<LANES>();
        if let Some(chunk) = whole.get(chunk) {
            return f64x8::simd_from(self.simd, *chunk);
        }
        // Without a branch on the length, which differs from row to row.
        let last = rest.len() - 1;
        let at = |lane: usize| rest[lane.min(last)];
        let repeated = f64x8::simd_from(self.simd, [at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)]);
        let lanes = f64x8::simd_from(self.simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        only_where(lanes.simd_le(last as i32 as f64), repeated)
    }

    /// How far a [`total`] over the row can be off, as a share of the sum of its terms' sizes.
    ///
    /// A term passes one addition for each chunk and three that join the lanes. Eight more roundings are allowed for:
    /// in making the term, and in using the total. The last factor covers the second order, and the sum of the sizes.
    #[inline(always)]
    pub fn rounding(&self) -> f64 {
        (self.chunks.len() + 3 + 8) as f64 * (ROUNDING * (1.0 + 1e-6))
    }
}

#[inline(always)]
pub fn least_of<S: Simd>(lanes: f64x8<S>) -> f64 {
    let (a, b) = lanes.split();
    let (a, b) = a.min(b).split();
    let pair = a.min(b);
    if pair[0] < pair[1] { pair[0] } else { pair[1] }
}

#[inline(always)]
pub fn total<S: Simd>(lanes: f64x8<S>) -> f64 {
    let (a, b) = lanes.split();
    let (a, b) = (a + b).split();
    let pair = a + b;
    pair[0] + pair[1]
}
