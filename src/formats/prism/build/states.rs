//! The states found so far, numbered in the order of their discovery.

use std::ops::Range;

use hashbrown::HashTable;

use crate::model::{StateId, make_room};

#[derive(Debug)]
pub(super) struct States {
    width: usize,
    /// The packed states, one after the other.
    words: Vec<u64>,
    /// Holds only the numbers: four bytes for each state, however wide.
    table: HashTable<StateId>,
}

#[inline]
fn hash(state: &[u64]) -> u64 {
    // States differ in a few bits anywhere in a word, and the table uses both ends of the hash.
    let mix = |bits: u64| (bits ^ (bits >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    // States that differ only in the lowest bits get neighbouring slots, which saves cache misses. They must
    // still differ in the bits that the table keeps as a tag: the highest of 64, or of 32 in wasm.
    let near = state[0] & 7;
    let far = mix(state.iter().fold(near, |hash, word| mix(hash ^ word))).rotate_left(32);
    far.wrapping_add(near * (1 << 57 | 1 << 25 | 1))
}

/// Whether `words` starts with `state`. Comparing slices would call `memcmp`, which costs more than a word or two.
#[inline]
pub(super) fn are_equal(words: &[u64], state: &[u64]) -> bool {
    words.iter().zip(state).all(|(a, b)| a == b)
}

impl States {
    pub fn new(words_per_state: usize) -> States {
        States { width: words_per_state, words: Vec::new(), table: HashTable::new() }
    }

    pub fn with_capacity(words_per_state: usize, states: usize) -> States {
        let words = Vec::with_capacity(states * words_per_state);
        States { width: words_per_state, words, table: HashTable::with_capacity(states) }
    }

    pub fn count(&self) -> usize {
        self.table.len()
    }

    pub fn words(&self, state: usize) -> &[u64] {
        &self.words[state * self.width..][..self.width]
    }

    pub fn all_words(&self, states: Range<usize>) -> &[u64] {
        &self.words[states.start * self.width..states.end * self.width]
    }

    /// Adds the numbers of the packed `states` to `numbers`. In a loop this short, the waits for memory overlap.
    #[inline(never)]
    pub fn number_all(&mut self, states: &[u64], numbers: &mut Vec<StateId>) {
        make_room(&mut self.words, states.len());
        match self.width {
            // Most models fit in one word, and this copy of the loop knows it.
            1 => numbers.extend(states.iter().map(|&word| self.number(&[word]))),
            width => numbers.extend(states.chunks_exact(width).map(|state| self.number(state))),
        }
    }

    /// The number of `state`, which is the next free one if it is new.
    #[inline(always)]
    pub fn number(&mut self, state: &[u64]) -> StateId {
        let key = hash(state);
        let is_same = |id: &StateId| are_equal(self.words(id.index()), state);
        if let Some(&id) = self.table.find(key, is_same) {
            return id;
        }
        if self.table.len() == self.table.capacity() {
            self.grow();
        }
        self.words.extend(state.iter().copied());
        self.insert(key)
    }

    fn insert(&mut self, key: u64) -> StateId {
        let id = StateId(self.table.len() as u32);
        self.table.insert_unique(key, id, |_| unreachable!("the table has room"));
        id
    }

    /// Refills a larger table in the order of the states. The table's own growth would read them in random order.
    #[cold]
    fn grow(&mut self) {
        let count = self.count();
        drop(std::mem::take(&mut self.table));
        self.table = HashTable::with_capacity(2 * count + 1);
        for state in 0..count {
            self.insert(hash(self.words(state)));
        }
    }

    pub fn into_words(self) -> Vec<u64> {
        let States { mut words, .. } = self;
        words.shrink_to_fit();
        words
    }
}
