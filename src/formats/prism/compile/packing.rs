//! Giving variables their places in the words of a state.

use crate::expression::Number;
use crate::model::Variable;

#[derive(Debug)]
pub(crate) struct Packing {
    /// A state with room for all variables so far, which starts with each at its least value.
    pub words: Vec<u64>,
    /// The bits that are taken in the last word.
    bits_used: u32,
}

impl Default for Packing {
    fn default() -> Packing {
        Packing { words: vec![0], bits_used: 0 }
    }
}

impl Packing {
    pub fn add(&mut self, name: String, (low, high): (i64, i64), is_boolean: bool) -> Variable {
        let bits = u64::BITS - high.abs_diff(low).leading_zeros();
        if self.bits_used + bits > u64::BITS {
            self.words.push(0);
            self.bits_used = 0;
        }
        let shift = if bits == 0 { 0 } else { self.bits_used };
        self.bits_used += bits;
        let (word, mask) = (self.words.len() - 1, u64::MAX.unbounded_shr(u64::BITS - bits));
        Variable { name, low, high, is_boolean, word, shift, mask }
    }

    /// Makes room for a real number, and returns its first word.
    pub fn add_number(&mut self) -> usize {
        let first = self.words.len();
        self.words.extend(Number::ZERO.to_words());
        self.close_word();
        first
    }

    /// Keeps later variables out of the words so far.
    pub fn close_word(&mut self) {
        self.bits_used = u64::BITS;
    }
}
