//! Comparing lanes that hold no NaN.
//!
//! WebAssembly's own minimum takes care of NaN, and its select of any mask. A browser on x86 spends up to nine
//! instructions on one of those, where one will do.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

pub use platform::{greater, lesser, only_where};

#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
mod platform {
    use super::*;

    #[inline(always)]
    pub fn lesser<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> f64x8<S> {
        a.min(b)
    }

    #[inline(always)]
    pub fn greater<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> f64x8<S> {
        a.max(b)
    }

    /// The other lanes are 0.
    #[inline(always)]
    pub fn only_where<S: Simd>(mask: mask64x8<S>, numbers: f64x8<S>) -> f64x8<S> {
        mask.select(numbers, f64x8::splat(numbers.simd, 0.0))
    }
}

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod platform {
    use std::arch::wasm32::{f64x2_pmax, f64x2_pmin, v128, v128_and};

    use fearless_simd::f64x2;

    use super::*;

    #[inline(always)]
    pub fn lesser<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> f64x8<S> {
        in_pairs(pairs(b), a, |b, a| f64x2_pmin(b, a))
    }

    #[inline(always)]
    pub fn greater<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> f64x8<S> {
        in_pairs(pairs(b), a, |b, a| f64x2_pmax(b, a))
    }

    #[inline(always)]
    pub fn only_where<S: Simd>(mask: mask64x8<S>, numbers: f64x8<S>) -> f64x8<S> {
        let (low, high) = numbers.simd.split_mask64x8(mask);
        let ((a, b), (c, d)) = (numbers.simd.split_mask64x4(low), numbers.simd.split_mask64x4(high));
        in_pairs([a.into(), b.into(), c.into(), d.into()], numbers, |mask, pair| v128_and(mask, pair))
    }

    #[inline(always)]
    fn pairs<S: Simd>(lanes: f64x8<S>) -> [v128; 4] {
        let (low, high) = lanes.split();
        let ((a, b), (c, d)) = (low.split(), high.split());
        [a.into(), b.into(), c.into(), d.into()]
    }

    #[inline(always)]
    fn in_pairs<S: Simd>(first: [v128; 4], second: f64x8<S>, join: impl Fn(v128, v128) -> v128) -> f64x8<S> {
        let (simd, second) = (second.simd, pairs(second));
        let at = |pair: usize| f64x2::simd_from(simd, join(first[pair], second[pair]));
        at(0).combine(at(1)).combine(at(2).combine(at(3)))
    }
}
