//! The names under which queries know things. JANI's own may be any text, and repeat among automata.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::expression::is_name;

#[derive(Default)]
pub(super) struct Words {
    taken: FxHashSet<String>,
    /// The model's own names, which nothing else gets.
    reserved: FxHashSet<String>,
    /// The last number that was put after each word.
    numbers: FxHashMap<String, usize>,
}

fn is_free_word(name: &str) -> bool {
    is_name(name) && name != "deadlock"
}

impl Words {
    pub fn reserve(&mut self, name: &str) {
        self.reserved.insert(name.into());
    }

    /// The word for one of the model's own names: that name, if a query can hold it.
    pub fn own(&mut self, name: &str) -> String {
        if is_free_word(name) && self.taken.insert(name.into()) { name.into() } else { self.like(name) }
    }

    /// A new word that is as close to `name` as can be.
    pub fn like(&mut self, name: &str) -> String {
        let plain = |c: char| if c.is_ascii_digit() || is_name(c.encode_utf8(&mut [0; 4])) { c } else { '_' };
        let mut stem: String = name.chars().map(plain).collect();
        if !is_free_word(&stem) {
            stem.insert(0, '_');
        }
        let mut word = stem.clone();
        while self.reserved.contains(&word) || !self.taken.insert(word.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            word = format!("{stem}_{number}");
        }
        word
    }
}
