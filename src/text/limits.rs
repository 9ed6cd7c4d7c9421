//! How large an input may be. The browser has less memory, so some limits are lower there.

use std::ops::Range;

use super::Diagnostic;

/// The most of something that an input may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    /// The limit of this build.
    pub max: usize,
    native: usize,
    what: &'static str,
}

/// The length of one file.
pub const FILE_BYTES: Limit = Limit::new(2_000_000_000, 300_000_000, "bytes in a file");
/// What a compressed file unpacks to; the files of an archive together.
pub const UNPACKED_BYTES: Limit = Limit::new(2_000_000_000, 300_000_000, "bytes in an unpacked archive");
/// How many times its size a compressed file may unpack to, past [`FREELY_UNPACKED_BYTES`].
pub const UNPACKING_GROWTH: usize = 200;
/// What a compressed file may unpack to, however small it is.
pub const FREELY_UNPACKED_BYTES: usize = 200_000_000;
/// The files in an archive.
pub const ARCHIVED_FILES: Limit = Limit::new(100_000, 100_000, "files in an archive");
/// The length of the index of a UMB archive.
pub const INDEX_BYTES: Limit = Limit::new(20_000_000, 20_000_000, "bytes in `index.json`");
/// The numerator and the denominator of a fraction in a UMB archive together.
pub const FRACTION_BITS: Limit = Limit::new(65_536, 65_536, "bits in a fraction");
/// Brackets within brackets, and definitions within definitions.
pub const NESTING: Limit = Limit::new(100, 100, "levels of nesting");
/// The states of a model.
pub const STATES: Limit = Limit::new(20_000_000, 5_000_000, "states");
/// The states that a file counts, but lists no transition from or to.
pub const LONE_STATES: Limit = Limit::new(1_000_000, 1_000_000, "states that no transition starts or ends in");
/// The successors of all of a model's choices together.
pub const TRANSITIONS: Limit = Limit::new(100_000_000, 25_000_000, "transitions");
/// Those of a model whose sets over all states each list them.
pub(crate) const SPELT_OUT: Limit = Limit::new(25_000_000, 5_000_000, "transitions");
/// The vertices or half-spaces written for one set.
pub const VERTICES: Limit = Limit::new(10_000, 10_000, "vertices or half-spaces in one set");
/// Constraints are written sparsely, but stored with a coefficient for every successor.
pub const COEFFICIENTS: Limit = Limit::new(10_000_000, 10_000_000, "coefficients in one set");
/// The reward structures of a model.
pub const REWARD_STRUCTURES: Limit = Limit::new(1000, 1000, "reward structures");
/// Labels take a byte per state, and reward structures a double per action.
pub const TABLE_BYTES: Limit = Limit::new(2_000_000_000, 500_000_000, "bytes for labels, rewards or variables");
/// The different distributions and sets of a PRISM model.
pub const SETS: Limit = Limit::new(4_000_000, 1_500_000, "different distributions or sets in a PRISM model");
/// The cells in one row of a table.
pub const COLUMNS: Limit = Limit::new(20_000, 20_000, "cells in a row");
/// The rows of a log of visits, which are kept until they can be ordered.
pub const VISITS: Limit = Limit::new(12_000_000, 4_000_000, "rows in a log of visits");
/// One for each reward column and each visit, or each further reward column and each different transition.
pub const TABLE_REWARDS: Limit = Limit::new(30_000_000, 8_000_000, "rewards in a table");
/// The text that stands for a workbook, and likewise the texts that its cells share.
pub const WORKBOOK_BYTES: Limit = Limit::new(200_000_000, 100_000_000, "bytes in the cells of a workbook");
/// The sheets of a workbook.
pub const SHEETS: Limit = Limit::new(1000, 1000, "sheets in a workbook");
/// The number of a sheet's last row.
pub const SHEET_ROWS: Limit = Limit::new(2_000_000, 2_000_000, "rows in a sheet");
/// One cell of a workbook, and likewise one tag of its XML.
pub const CELL_BYTES: Limit = Limit::new(1_000_000, 1_000_000, "bytes in one cell of a workbook");
/// The cells of one sheet that are merged with those below them.
pub const MERGED_CELLS: Limit = Limit::new(1_000_000, 1_000_000, "merged cells in a sheet");
/// The entries of one property file.
pub const PROPERTIES: Limit = Limit::new(10_000, 10_000, "properties in a file");
/// The tokens of a PRISM text, with copies of modules written out.
pub const TOKENS: Limit =
    Limit::new(20_000_000, 5_000_000, "names, numbers and signs, with copies of modules written out");
/// The values of a JANI text, with each instance of an automaton written out.
pub const JSON_VALUES: Limit =
    Limit::new(50_000_000, 8_000_000, "values in a JANI model, with each instance of an automaton written out");
/// Brackets, operators and formulas within one another. A row of operators of one precedence is one level.
pub const EXPRESSION_DEPTH: Limit = Limit::new(250, 250, "levels of nesting in an expression");
/// The parts of all expressions, with formulas and copies of modules written out.
pub const EXPANSION: Limit =
    Limit::new(10_000_000, 4_000_000, "parts of expressions, with formulas and copies of modules written out");
/// The variables of a model.
pub const VARIABLES: Limit = Limit::new(10_000, 10_000, "variables");
/// The ways in which the modules of a PRISM model can move together.
pub const SYNCHRONISATIONS: Limit = Limit::new(1_000_000, 1_000_000, "ways for modules to synchronise");
/// Counted before the outcomes that reach the same state add up.
pub const OUTCOMES: Limit = Limit::new(2_000_000, 1_000_000, "combinations of commands and updates in one state");
/// The steps of the search for the states that satisfy `init … endinit`.
pub const INITIAL_SEARCH: Limit = Limit::new(300_000_000, 300_000_000, "steps in the search for an initial state");
/// After negations have been moved inward.
pub const PATH_PARTS: Limit = Limit::new(1000, 1000, "parts in a path formula");
/// The ways in which what is left of a path formula can still come true.
pub const ALTERNATIVES: Limit = Limit::new(1000, 1000, "alternatives that a policy must remember at once");
/// The ways to guess which parts of a path formula recur and which last.
pub const GUESSES: Limit = Limit::new(1024, 1024, "guesses on which parts of a formula hold in the long run");
/// Each takes a bit.
pub const WATCHES: Limit = Limit::new(128, 128, "things to watch in the long run");
/// What is left of a path formula, with the steps and rewards that it counts.
pub const MEMORIES: Limit = Limit::new(2_000_000, 500_000, "different memories of a policy");
/// The models that ranges of constants stand for.
pub const INSTANCES: Limit = Limit::new(100_000, 100_000, "combinations of values for constants");
/// The stack that a thread needs for the limits on nesting to hold: as much as a main thread has.
pub const STACK_BYTES: usize = 8 << 20;
/// Reading stops after this many mistakes.
pub const DIAGNOSTICS: usize = 50;

impl Limit {
    const fn new(native: usize, browser: usize, what: &'static str) -> Limit {
        Limit { max: if cfg!(target_arch = "wasm32") { browser } else { native }, native, what }
    }

    /// Refuses a `count` past the limit, blaming the text at `span`.
    #[inline]
    pub fn check(&self, count: usize, span: Range<usize>) -> Result<(), Diagnostic> {
        if count <= self.max { Ok(()) } else { Err(self.refusal(span)) }
    }

    /// The mistake of being past the limit, blaming the text at `span`.
    #[cold]
    pub fn refusal(&self, span: Range<usize>) -> Diagnostic {
        let refusal = Diagnostic::new(span, format!("this is past the limit of {} {}", grouped(self.max), self.what));
        if self.max == self.native {
            return refusal;
        }
        refusal.suggest(format!("the native binary, `rmdp solve`, takes up to {}", grouped(self.native)))
    }
}

/// Such as `1,460,287`.
pub(crate) fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}
