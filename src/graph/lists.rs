//! Many lists in one allocation.

use std::ops::Index;

use crate::model::StateId;

pub(crate) type StateLists = Lists<StateId>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists<T> {
    ends: Vec<u32>,
    entries: Vec<T>,
}

impl<T> Lists<T> {
    /// Lists that end at these positions of `entries`.
    pub fn from_parts(ends: Vec<u32>, entries: Vec<T>) -> Lists<T> {
        Lists { ends, entries }
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    /// Adds an entry to the list that the next [`Self::push`] ends.
    #[inline(always)]
    pub fn add(&mut self, entry: T) {
        self.entries.push(entry);
    }

    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.entries.extend(list);
        self.ends.push(self.entries.len() as u32);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|list| &self[list])
    }
}

impl StateLists {
    /// For each of `state_count` states, the list that holds it. The lists must be disjoint.
    pub fn membership(&self, state_count: usize) -> Vec<Option<u32>> {
        let mut list_of = vec![None; state_count];
        for (list, states) in self.iter().enumerate() {
            for &state in states {
                list_of[state] = Some(list as u32);
            }
        }
        list_of
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        let start = if list == 0 { 0 } else { self.ends[list - 1] };
        &self.entries[start as usize..self.ends[list] as usize]
    }
}
