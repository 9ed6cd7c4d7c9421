//! The optimisers for long rows: a few passes with vector instructions, no sort, and one error bound for each sum.
//!
//! Each answers only where the case is clear, and leaves the rest to the optimisers that carry an error with every
//! number: infinite values, a budget that ends within rounding of a successor, a KL ball that reaches a face. An answer
//! depends only on the set and the values, and has the same bits for every width of vector.

mod budget;
mod compare;
mod kl;
mod polytopes;
mod row;
mod threshold;

use fearless_simd::{Level, dispatch};

use super::approx::Approx;
use super::body::{Body, Prepared};
use super::lanes::WIDEST;
use super::scratch::Buffers;
use super::table::Table;
use super::{Aim, Bracket, Scratch, UncertaintySet};
use row::{LANES, Row};

/// The instructions that the optimisers for long rows use.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Vectors(Level);

impl Vectors {
    /// The share of a value that a bracket may leave open.
    pub(crate) const ACCURACY: f64 = kl::WIDEST;

    /// The widest that this processor has.
    pub fn widest() -> Vectors {
        Vectors(*WIDEST)
    }

    /// Every width that this processor has.
    pub fn all() -> Vec<Vectors> {
        let mut all = vec![Vectors(Level::baseline()), Vectors::widest()];
        #[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
        all.extend(Vectors::widest().0.as_sse4_2().map(|narrower| Vectors(Level::Sse4_2(narrower))));
        all.dedup_by_key(|vectors| std::mem::discriminant(&vectors.0));
        all
    }
}

impl UncertaintySet {
    /// Whether its corners were worked out beforehand, which is quicker than any pass.
    #[inline]
    pub(crate) fn has_table(&self) -> bool {
        !matches!(self.table, Table::None)
    }

    /// [`Self::pick`], or with no `witness` [`Self::optimise`], where the kind of set and the values let it be done
    /// in passes. The bracket is wider by about ε/16 of the values' spread for each successor.
    #[doc(hidden)]
    #[inline]
    pub fn optimise_in_passes(
        &self,
        vectors: Vectors,
        values: impl Iterator<Item = f64>,
        aim: Aim,
        scratch: &mut Scratch,
        witness: Option<&mut [f64]>,
    ) -> Option<Bracket> {
        if !matches!(self.prepared, Prepared::Nothing | Prepared::Slack(_) | Prepared::Reaches(_) | Prepared::Budget(_))
        {
            return None;
        }
        if self.successors <= LANES {
            match self.body() {
                Body::Point(center) => return polytopes::few_shares(center, 1.0, Approx::ZERO, values, aim, witness),
                Body::Contamination(set) if set.fixed.value > 0.0 => {
                    return polytopes::few_shares(set.center, set.fixed.value, set.free, values, aim, witness);
                }
                _ => {}
            }
        }
        let (buffers, sign) = (&mut scratch.vector, if aim == Aim::Max { -1.0 } else { 1.0 });
        buffers.costs.clear();
        buffers.costs.extend(values.map(|value| sign * value));
        let least = minimise(vectors, self, buffers, witness)?;
        Some(if aim == Aim::Max { Bracket { lower: 0.0 - least.upper, upper: 0.0 - least.lower } } else { least })
    }
}

#[inline(never)]
fn minimise(
    vectors: Vectors,
    set: &UncertaintySet,
    buffers: &mut Buffers,
    witness: Option<&mut [f64]>,
) -> Option<Bracket> {
    // Each kind is a function of its own, so a browser optimises only those in use, and soon.
    macro_rules! by {
        ($optimiser:path, $body:expr) => {
            dispatch!(vectors.0, simd => {
                let mut row = Row::new(simd, buffers, &set.threshold)?;
                if row.span.least == row.span.most && witness.is_none() {
                    return Some(Bracket::exactly(row.span.least));
                }
                $optimiser(&mut row, $body, witness)
            })
        };
    }
    match &set.body() {
        Body::L1(ball) => by!(polytopes::l1_ball, ball),
        Body::Budget(capped) => by!(budget::minimise, capped),
        Body::Kl(ball) => by!(kl::ball, ball),
        body => by!(polytopes::intervals, body),
    }
}
