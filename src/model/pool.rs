//! Storing equal sets once.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHasher};

use super::SetId;
use crate::uncertainty::{Caps, Decimals, Literal, Origin, SetError, Shape, UncertaintySet};

#[derive(Clone, Debug, Default)]
pub(super) struct SetPool {
    sets: Vec<UncertaintySet>,
    written: Vec<Written>,
    /// By the hash of the shape as written. A shape whose hash is taken by another is merely not shared.
    ids: FxHashMap<u64, SetId>,
    /// For a ball, its twin whose radius is a budget.
    twins: FxHashMap<SetId, SetId>,
}

#[derive(Clone, Debug)]
struct Written {
    successors: usize,
    /// Whether all its numbers were decimals.
    is_decimal: bool,
    /// The shape before validation, if that changed it.
    changed: Option<Arc<Decimals>>,
}

/// Gives the origin of a set from the successors that it keeps.
type OriginOf<'a> = &'a dyn Fn(&[usize]) -> Origin;

impl SetPool {
    pub fn add(&mut self, shape: Shape, successors: usize) -> Result<SetId, SetError> {
        let hash = hash(&shape);
        match self.find(hash, &shape, successors).filter(|&id| self.written[id].is_decimal) {
            Some(id) => Ok(id),
            None => self.insert(hash, shape, successors, None),
        }
    }

    /// Keeps the fractions too. Sets whose doubles are equal and whose fractions are not stay apart.
    pub fn add_written(
        &mut self,
        written: &Shape<Literal>,
        is_relative: bool,
        successors: usize,
    ) -> Result<SetId, SetError> {
        let shape = written.doubles(is_relative);
        if !is_relative && written.all(Literal::is_decimal) {
            return self.add(shape, successors);
        }
        let origin = |kept: &[usize]| Origin::of(written, kept, is_relative);
        // Another hash than that of the decimals, which may be met in turn with these.
        let hash = !hash(&shape);
        let is_same = |&id: &SetId| match self.sets[id].origin() {
            Origin::Written(known) => known.shape == *written && known.is_relative == is_relative,
            known => *known == origin(&[]),
        };
        match self.find(hash, &shape, successors).filter(is_same) {
            Some(id) => Ok(id),
            None => self.insert(hash, shape, successors, Some(&origin)),
        }
    }

    /// Equal ones are stored apart.
    pub fn add_budgeted(
        &mut self,
        ball: &Shape<Literal>,
        caps: Caps<Literal>,
        successors: usize,
    ) -> Result<SetId, SetError> {
        let (set, kept) = UncertaintySet::capped(ball.doubles(false), Some(caps.into()), successors)?;
        let changed = if let Origin::Decimals(before) = set.origin() { Some(Arc::clone(before)) } else { None };
        let id = self.adopt(set.with_origin(Origin::of(ball, &kept, false)), successors);
        self.written[id].changed = changed;
        Ok(id)
    }

    /// The same ball, marked as [shared](UncertaintySet::is_shared).
    pub fn share(&mut self, ball: SetId) -> SetId {
        *self.twins.entry(ball).or_insert_with(|| {
            self.sets.push(self.sets[ball].clone().shared());
            self.written.push(self.written[ball].clone());
            SetId(self.sets.len() as u32 - 1)
        })
    }

    fn find(&self, hash: u64, shape: &Shape, successors: usize) -> Option<SetId> {
        self.ids.get(&hash).copied().filter(|&id| {
            let written = &self.written[id];
            let before = written.changed.as_ref().map_or_else(|| self.sets[id].shape(), |changed| &changed.shape);
            written.successors == successors && before == shape
        })
    }

    fn insert(
        &mut self,
        hash: u64,
        shape: Shape,
        successors: usize,
        origin: Option<OriginOf>,
    ) -> Result<SetId, SetError> {
        let (mut set, kept) = UncertaintySet::new(shape, successors)?;
        let changed = if let Origin::Decimals(before) = set.origin() { Some(Arc::clone(before)) } else { None };
        if let Some(origin) = origin {
            set = set.with_origin(origin(&kept));
        }
        let id = self.adopt(set, successors);
        self.written[id] = Written { successors, is_decimal: origin.is_none(), changed };
        self.ids.insert(hash, id);
        Ok(id)
    }

    pub fn adopt(&mut self, set: UncertaintySet, successors: usize) -> SetId {
        self.sets.push(set);
        self.written.push(Written { successors, is_decimal: false, changed: None });
        SetId(self.sets.len() as u32 - 1)
    }

    #[inline]
    pub fn written_successors(&self, set: SetId) -> usize {
        self.written[set].successors
    }

    /// The positions among the written successors that can get mass; `None` if all can.
    #[inline]
    pub fn kept(&self, set: SetId) -> Option<&[usize]> {
        self.written[set].changed.as_ref()?.kept.as_deref()
    }

    pub fn get(&self, set: SetId) -> &UncertaintySet {
        &self.sets[set]
    }

    pub fn finish(self) -> Vec<UncertaintySet> {
        self.sets
    }
}

fn hash(shape: &Shape) -> u64 {
    let mut hasher = FxHasher::default();
    std::mem::discriminant(shape).hash(&mut hasher);
    if let Shape::Ball { norm, .. } = shape {
        norm.hash(&mut hasher);
    }
    // Round numbers differ in their high bits only, which a multiplying hash would not spread.
    let bits = |number: &f64| number.to_bits() ^ (number.to_bits() >> 32);
    shape.for_each_list(|list| {
        // Only one product in four waits for the one before.
        let (fours, rest) = list.as_chunks::<4>();
        let mix = |number: &f64, factor: u64| bits(number).wrapping_mul(factor).rotate_left(factor as u32);
        for [a, b, c, d] in fours {
            let others = mix(b, 0x9e37_79b9_7f4a_7c15) ^ mix(c, 0xbf58_476d_1ce4_e5b9) ^ mix(d, 0x94d0_49bb_1331_11eb);
            hasher.write_u64(bits(a) ^ others);
        }
        rest.iter().for_each(|number| hasher.write_u64(bits(number)));
    });
    hasher.finish()
}
