//! Variables inside packed states, and tests on them that need no unpacking.

use super::syntax::Comparison;
use crate::model::Variable;

/// Where a variable is stored, as its offset from `low`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub word: u32,
    pub shift: u32,
    /// The largest offset that fits.
    pub mask: u64,
    pub low: i64,
}

impl From<&Variable> for Field {
    fn from(variable: &Variable) -> Field {
        Field { word: variable.word as u32, shift: variable.shift, mask: variable.mask, low: variable.low }
    }
}

impl Field {
    #[inline]
    pub fn read(self, state: &[u64]) -> i64 {
        self.low.wrapping_add(((state[self.word as usize] >> self.shift) & self.mask) as i64)
    }

    /// The field's bits, in their place.
    #[inline]
    pub fn bits(self) -> u64 {
        self.mask << self.shift
    }

    /// What those bits are for `value`, which must be in range.
    #[inline]
    pub fn encode(self, value: i64) -> u64 {
        (value.wrapping_sub(self.low) as u64) << self.shift
    }

    pub fn write(self, state: &mut [u64], value: i64) {
        let word = &mut state[self.word as usize];
        *word = *word & !self.bits() | self.encode(value);
    }

    /// The test for `variable <comparison> value`, or its result if that is the same in all states.
    pub fn test(self, comparison: Comparison, value: i64) -> Result<Test, bool> {
        let (offset, most) = (i128::from(value) - i128::from(self.low), i128::from(self.mask));
        let (first, last) = match comparison {
            Comparison::Equal => (offset, offset),
            Comparison::Unequal => return self.test(Comparison::Equal, value).map(Test::negated).map_err(|is| !is),
            Comparison::Less => (0, offset - 1),
            Comparison::AtMost => (0, offset),
            Comparison::Greater => (offset + 1, most),
            Comparison::AtLeast => (offset, most),
        };
        let (first, last) = (first.max(0), last.min(most));
        if first > last || last - first == most {
            return Err(first <= last);
        }
        let place = |offset: i128| (offset as u64) << self.shift;
        Ok(Test { word: self.word, bits: self.bits(), first: place(first), width: place(last - first) })
    }
}

/// Whether some bits of a word lie in a range. The range may wrap around, so its complement is one too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Test {
    pub word: u32,
    pub bits: u64,
    pub first: u64,
    /// Zero when the test asks for one value.
    pub width: u64,
}

impl Test {
    #[inline]
    fn distance(self, state: &[u64]) -> u64 {
        (state[self.word as usize] & self.bits).wrapping_sub(self.first)
    }

    #[inline]
    pub fn holds(self, state: &[u64]) -> bool {
        self.distance(state) <= self.width
    }

    pub fn negated(self) -> Test {
        if self.bits.is_power_of_two() && self.width == 0 {
            return Test { first: self.first ^ self.bits, ..self };
        }
        Test { first: self.first.wrapping_add(self.width).wrapping_add(1), width: !self.width - 1, ..self }
    }

    /// Whether the test must hold, and whether it can, for a variable between its values in `low` and `high`.
    pub fn must_and_can_hold(self, low: &[u64], high: &[u64]) -> (bool, bool) {
        let (near, far) = (self.distance(low), self.distance(high));
        (near <= far && far <= self.width, near > far || near <= self.width)
    }
}
