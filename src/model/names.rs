//! What states are called.

use rustc_hash::FxHashSet;

use super::StateId;

/// A bounded variable, stored as its offset from `low` in some bits of one word.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// As declared.
    pub name: String,
    /// The least value that it can have.
    pub low: i64,
    /// The greatest value that it can have.
    pub high: i64,
    /// Whether 0 and 1 stand for false and true.
    pub is_boolean: bool,
    /// Which of a state's words holds it.
    pub word: usize,
    /// The position of its lowest bit in that word.
    pub shift: u32,
    /// Selects the variable's bits after shifting.
    pub mask: u64,
}

impl Variable {
    /// Its value in the state that is packed in `words`.
    #[inline]
    pub fn read(&self, words: &[u64]) -> i64 {
        self.low.wrapping_add(((words[self.word] >> self.shift) & self.mask) as i64)
    }

    /// Puts a value into `words`, in which its bits are still 0.
    pub(crate) fn fill(&self, words: &mut [u64], value: i64) {
        words[self.word] |= (value.wrapping_sub(self.low) as u64 & self.mask) << self.shift;
    }
}

/// Gives variables their places in the words of a state.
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

    /// Adds whole words, and returns the position of the first.
    pub fn add_words(&mut self, words: &[u64]) -> usize {
        self.words.extend(words);
        self.close_word();
        self.words.len() - words.len()
    }

    /// Keeps later variables out of the words so far.
    pub fn close_word(&mut self) {
        self.bits_used = u64::BITS;
    }
}

/// The values of the variables in every state, packed into words.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Valuations {
    /// In the order in which a state's name lists them.
    pub variables: Vec<Variable>,
    /// How many words one state takes.
    pub words_per_state: usize,
    /// The words of state 0, then those of state 1, and so on.
    pub words: Vec<u64>,
}

impl Valuations {
    /// Packs a table with a row per state and a column per variable, given as its name and whether it is Boolean.
    /// `None` if two variables have one name, or two states the same values.
    pub(crate) fn pack(columns: Vec<(String, bool)>, table: &[i32]) -> Option<Valuations> {
        let width = columns.len();
        if width == 0 || columns.iter().map(|(name, _)| name).collect::<FxHashSet<_>>().len() < width {
            return None;
        }
        let (mut variables, mut packing) = (Vec::new(), Packing::default());
        for (column, (name, is_boolean)) in columns.into_iter().enumerate() {
            let values = || table.iter().skip(column).step_by(width).map(|&value| i64::from(value));
            let range = if is_boolean { (0, 1) } else { (values().min()?, values().max()?) };
            variables.push(packing.add(name, range, is_boolean));
        }
        let (words_per_state, states) = (packing.words.len(), table.len() / width);
        let mut words = vec![0; states * words_per_state];
        for (row, packed) in table.chunks_exact(width).zip(words.chunks_exact_mut(words_per_state)) {
            variables.iter().zip(row).for_each(|(variable, &value)| variable.fill(packed, value.into()));
        }
        let are_distinct = words.chunks_exact(words_per_state).collect::<FxHashSet<_>>().len() == states;
        are_distinct.then_some(Valuations { variables, words_per_state, words })
    }

    /// The valuations that [`Self::describe`] turns into exactly these names, if there are any.
    fn from_names(names: &[String]) -> Option<Valuations> {
        let column = |part: &str| {
            let (name, value) = part.split_once('=')?;
            let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_') && !name.chars().next()?.is_numeric();
            is_word.then(|| (name.to_owned(), value.parse::<bool>().is_ok()))
        };
        let columns: Vec<_> = names.first()?.split(',').map(column).collect::<Option<_>>()?;
        let mut table = Vec::new();
        for name in names {
            let mut parts = name.split(',');
            for (variable, is_boolean) in &columns {
                table.push(i32::try_from(assigned(parts.next()?, variable, *is_boolean)?).ok()?);
            }
            if parts.next().is_some() {
                return None;
            }
        }
        Valuations::pack(columns, &table)
    }

    /// The words that [`Self::describe`] turns into this name, whether or not a state has them.
    pub(crate) fn words_of(&self, name: &str) -> Option<Vec<u64>> {
        let mut words = vec![0; self.words_per_state];
        for (variable, part) in self.variables.iter().zip(name.split(',')) {
            variable.fill(&mut words, assigned(part, &variable.name, variable.is_boolean)?);
        }
        (self.describe(&words) == name).then_some(words)
    }

    /// The value of each variable in a state. PRISM numbers states in the order of these.
    pub(crate) fn values(&self, state: StateId) -> impl Iterator<Item = i64> {
        self.variables.iter().map(move |variable| variable.read(self.of(state)))
    }

    fn find(&self, name: &str) -> Option<usize> {
        let words = self.words_of(name)?;
        if words.is_empty() { Some(0) } else { self.words.chunks_exact(words.len()).position(|state| state == words) }
    }

    /// The words of one state.
    pub fn of(&self, state: StateId) -> &[u64] {
        &self.words[state.index() * self.words_per_state..][..self.words_per_state]
    }

    /// Such as `x=1,done=false`.
    pub fn describe(&self, words: &[u64]) -> String {
        let describe = |variable: &Variable| match variable.read(words) {
            value if variable.is_boolean => format!("{}={}", variable.name, value != 0),
            value => format!("{}={value}", variable.name),
        };
        self.variables.iter().map(describe).collect::<Vec<_>>().join(",")
    }
}

/// The value in `x=1`, spelt as [`Valuations::describe`] spells it.
fn assigned(part: &str, variable: &str, is_boolean: bool) -> Option<i64> {
    let value = part.strip_prefix(variable)?.strip_prefix('=')?;
    if is_boolean {
        return value.parse::<bool>().ok().map(i64::from);
    }
    value.parse().ok().filter(|_| value == "0" || !value.trim_start_matches('-').starts_with(['0', '+']))
}

/// What the states of a model are called.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum StateNames {
    /// States are called by their numbers.
    #[default]
    Numbered,
    /// One name per state.
    Listed(Vec<String>),
    /// States are called by the values of their variables.
    Valuations(Valuations),
}

impl StateNames {
    /// Names such as `x=1,y=2` keep their variables, so that queries on a converted PRISM model still work.
    pub(crate) fn of(names: Vec<String>) -> StateNames {
        Valuations::from_names(&names).map_or(StateNames::Listed(names), StateNames::Valuations)
    }

    /// The name of one state.
    pub fn name(&self, state: StateId) -> String {
        match self {
            StateNames::Numbered => state.0.to_string(),
            StateNames::Listed(names) => names[state].clone(),
            StateNames::Valuations(valuations) => valuations.describe(valuations.of(state)),
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<StateId> {
        let index = match self {
            StateNames::Numbered => name.parse::<u32>().ok().filter(|index| index.to_string() == name)?,
            StateNames::Listed(names) => names.iter().position(|listed| listed == name)? as u32,
            StateNames::Valuations(valuations) => valuations.find(name)? as u32,
        };
        Some(StateId(index))
    }

    /// Whether there is one name for each of this many states.
    pub(super) fn fit(&self, states: usize) -> bool {
        match self {
            StateNames::Numbered => true,
            StateNames::Listed(names) => names.len() == states,
            StateNames::Valuations(valuations) => valuations.words.len() == states * valuations.words_per_state,
        }
    }
}
