//! The constants that were chosen for speed. No bound depends on any of them. Margins that follow from an error analysis
//! stand beside that analysis.

use super::problem::{Part, Problem};
use crate::query::Precision;
use crate::uncertainty::Vectors;

/// The thresholds that tests move, so that small models take the paths meant for large ones.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Up to this many states a model is one that people step through.
    pub small_model: usize,
    /// Up to this many states, factoring a chain in full is as quick as iterating.
    pub small_chain: usize,
    /// From this many transitions per state on, an update costs far more than a step of a linear solver.
    pub dense_state: usize,
    /// Whether guesses in doubles come before those in higher precision. They are many times cheaper.
    pub guesses_in_doubles: bool,
    /// The states that one step in higher precision handles: some milliseconds, so that a pause takes effect at once.
    pub slice: usize,
    /// The entries that an elimination may always visit, whatever the size of its chain: a few milliseconds.
    pub free_elimination: u64,
    /// The most that it may visit, before the chain is left to iteration: some seconds. A 300 × 300 grid is below it.
    pub most_elimination: u64,
    /// Gives every row to the optimisers for long ones, with these instructions.
    pub forced_vectors: Option<Vectors>,
    /// Changes each proposal on its way to the core.
    pub meddle: Option<fn(&mut [f64])>,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            small_model: 1000,
            small_chain: 300,
            dense_state: 32,
            guesses_in_doubles: true,
            slice: 8192,
            free_elimination: 4_000_000,
            most_elimination: 4_000_000_000,
            forced_vectors: None,
            meddle: None,
        }
    }
}

impl Tuning {
    /// Whether the model is one that people step through, and a hundred sweeps of it take no time.
    pub(super) fn is_small(&self, problem: &Problem) -> bool {
        // Each relay adds a transition that the user's model does not have.
        let transitions = problem.model.transition_count() - problem.relays().count();
        problem.first_relay <= self.small_model && transitions <= self.small_model.saturating_mul(SMALL_STATE)
    }

    /// The optimisers for long rows serve where the first slack is above their rounding.
    pub(super) fn choose_optimisers(&self, problem: &mut Problem, precision: Precision) {
        let is_coarse = precision.epsilon * FIRST_SLACK > Vectors::ACCURACY;
        problem.vectors = self.forced_vectors.or_else(|| is_coarse.then(Vectors::widest));
        problem.skips_tables = self.forced_vectors.is_some();
    }

    /// The transitions that a thread takes at a time.
    pub(super) fn block_size(&self) -> usize {
        self.slice.saturating_mul(TRANSITIONS_PER_STATE)
    }

    pub(super) fn is_dense(&self, part: &Part) -> bool {
        part.problem.model.transition_count() / part.inner.max(1) >= self.dense_state
    }

    pub(super) fn proposal<'a>(&self, values: &'a [f64]) -> std::borrow::Cow<'a, [f64]> {
        let mut values = std::borrow::Cow::from(values);
        self.meddle.inspect(|meddle| meddle(values.to_mut()));
        values
    }
}

// The order of work

/// A small model has at most this many transitions for each state that it may have. A grid has 12 to 16.
const SMALL_STATE: usize = 16;
/// The plain sweeps that the automatic choice spends on a small model, which is enough for most classroom models.
pub const TEXTBOOK_SWEEPS: u64 = 100;
/// The sweeps after which `bounded` hands over. Slow drift would need 2^N of them.
pub const MOST_TEXTBOOK_SWEEPS: u64 = 1 << 20;
/// The steps that the search for a small model's first upper bound may take before the run starts.
pub const STEPS_BEFORE_START: u64 = 500;
/// The relative precision at which the most that can be lost is sought. Any finite bound ends that search.
pub const LOSS_PRECISION: f64 = 0.5;
/// The plain sweeps after which a value that they only approach is first guessed to be 0, so that the approach is seen.
pub const SWEEPS_BEFORE_ZEROS: u64 = 16;
/// The sweeps before the first guess. They give strategy iteration a start.
pub const SWEEPS_BEFORE_GUESSING: u64 = 2;
/// Up to this many states, people watch each state of a long-run average, so each is updated at every step.
pub const STATES_KEPT_CURRENT: usize = 100;
/// With fewer edges than one in this many that close a cycle, a sweep follows the depth-first order, and sweeps
/// come before strategy iteration. Protocols have one in 15 to 25, and grids and random walks one in 2 or 3.
pub const TRANSITIONS_PER_BACK_EDGE: usize = 5;
/// Finding simple end components costs a few sweeps and old ones stay sound, so a large model keeps them this long.
pub const SWEEPS_PER_SEC_SEARCH: u64 = 16;

// Guesses in doubles

/// The first slack, as a share of the precision: right for plays of up to 10,000 steps, and corrected by the gap left.
pub const FIRST_SLACK: f64 = 1e-4;
/// The most and the least by which a round cuts the slack. It aims at a gap of the second times the precision.
pub const SLACK_CUTS: (f64, f64) = (1e-6, 0.1);
/// The first upper bound charges each step at least the largest exit over this, which lifts it clear of rounding.
pub const STEPS_PER_EXIT: f64 = 100.0;
/// After this many rounds of guesses that all settled, the slack is down to what rounding needs.
pub const ROUNDS_IN_DOUBLES: u32 = 3;
/// Where cycles are few, a guess gets this many sweeps to reach all states, and more each time that it halves the
/// change. Strategy iteration costs about 50 sweeps, for 30 halvings.
pub const FREE_SWEEPS: f64 = 12.0;
pub const SWEEPS_PER_HALVING: f64 = 1.75;
/// A play meets few feedback states, so their slack can be this many times that of a step.
pub const FEEDBACK_SLACK: f64 = 20.0;
/// After a sweep, following its moves may add up this many terms for each transition: about the time of two sweeps.
pub const FOLLOWED_PER_TRANSITION: usize = 8;
/// With a slack of this many times its rounding, an update of a guess needs no bound on that rounding.
pub const ROUGH_SLACK: f64 = 16.0;
/// In a dense part values travel far in one update, so this many steps of strategy iteration go without sweeps or marches.
pub const STEPS_WITHOUT_SWEEPS: u64 = 12;
/// Between opposed players, quick strategy iteration gets this many steps. The 500 × 500 lake takes about 30.
pub const NEWTON_STEPS: u64 = 80;
/// With no new smallest residual, this many rises suggest that the players are chasing each other.
pub const RISES_IN_A_CYCLE: u32 = 6;
/// So do this many steps.
pub const STEPS_IN_A_CYCLE: u32 = 30;
/// Between these shares of the one before, a residual has neither fallen nor risen.
pub const FALL_AND_RISE: (f64, f64) = (0.99, 1.05);
/// A change of this share of the slack does not alter a guess's outcome.
pub const NEGLIGIBLE_UNITS: f64 = 0.1;
/// The most sweeps after a Newton step. On protocol models, which mix quickly, they are cheaper than another.
pub const SMOOTHING_SWEEPS: u32 = 16;
/// A sweep that leaves this share of the change is slow, and after this many, sweeps do not pay. Lakes are like that.
/// After as many slow steps, strategy iteration marches, or in higher precision halves its switches.
pub const SLOW_SWEEPS: (f64, u32) = (0.7, 3);
/// A step of strategy iteration that leaves this share of the residual is slow. At a tenth, lakes march in vain.
pub const SLOW_STEP: f64 = 0.4;
/// A guess by sweeps is checked after this many, since a check costs about two.
pub const SWEEPS_PER_CHECK: u64 = 8;
/// The first termination probability, and the factor by which it shrinks, for a small chain. It is solved exactly.
pub const SMALL_TERMINATION: (f64, f64) = (1e-6, 0.01);
/// The same for a large one, which is solved roughly and finds its way better when the horizon grows slowly. A first
/// horizon of 100 steps takes up to twice as long on large lakes.
pub const LARGE_TERMINATION: (f64, f64) = (1e-4, 0.2);
/// The termination probability shrinks while it causes more than this share of the residual.
pub const NOTICEABLE_TERMINATION: f64 = 1e-4;
/// Otherwise exact factors take that share away in this many rounds. Thousands of small components each save two steps.
pub const TERMINATION_ROUNDS: usize = 2;
/// Beside this, no probability in a double is small.
pub const SMALLEST_TERMINATION: f64 = 1e-20;
/// The most and the least that a Newton step asks of the linear solver. The strategies change before more would pay.
pub const LINEAR_ACCURACY: (f64, f64) = (2e-3, 0.1);
/// If BiCGSTAB needs more iterations, better factors are the cheaper cure.
pub const LINEAR_ITERATIONS: usize = 40;
/// With this many moves per state a chain usually mixes so well that BiCGSTAB needs no factors, which would be dense.
pub const MOVES_WITHOUT_FACTORS: usize = 8;
/// Incomplete factors drop flows below the first number, times the second for each time that iterating was slow.
pub const DROPPED_FLOW: (f64, f64) = (0.01, 0.03);
/// They keep this many new entries per state, enough for a grid's neighbours, and twice as many each such time.
pub const FIRST_FILL: usize = 6;
/// After this many times they are as dear as exact ones.
pub const MOST_THOROUGHNESS: u32 = 5;
/// The share of a dropped flow that counts as leaving the chain. With none, the factors can be singular.
pub const DROPPED_SHARE_LEAVING: f64 = 0.1;
/// A bound on the memory of a chain's factors: some hundred megabytes.
pub const MAX_FACTOR_ENTRIES: usize = 8_000_000;

// Gains

/// The share of each update that is applied to a bias. Below 1, the differences also close on periodic chains.
pub const DAMPING: f64 = 0.75;
/// The sweeps that a gain gets before closed classes and discounting help, besides those that it earns by halving.
pub const SWEEPS_BEFORE_DISCOUNTING: u64 = 8;
/// The first and the last discount rate that is tried in doubles, and the factor between them.
pub const DISCOUNT_RATES: (f64, f64, f64) = (1e-2, 1e-16, 0.1);
/// A rate is solved to this share of the error that the rate itself leaves in the gain.
pub const DISCOUNT_ACCURACY: f64 = 0.05;
/// The steps that one rate may take. With the players taking turns, a lake of 10,000 states needs about 100.
pub const STEPS_PER_RATE: u64 = 300;

// Higher precision

/// The first strategies for an average look as many steps ahead as the root of the number of states, which crosses a grid.
/// Up to this many such rounds follow each other, if at their pace they will close the gain.
pub const LOOKAHEAD: usize = 8;
/// The first termination probability is 2 to the minus this. Iterating in doubles can still solve such a chain.
pub const FIRST_BITS: i32 = 32;
/// The sweeps that a round gets once doubles have failed: about what the failure has cost.
pub const EFFORT_AFTER_FAILURE: u64 = 128;
/// Higher precision is sure to end and sweeps are not, so it gets this many times their work.
pub const PRECISE_SHARE: u64 = 64;
/// The least slack, as a share of a step's differences. Computing an advantage errs by about a quarter of it.
pub const LEAST_SLACK: f64 = 16.0 * f64::EPSILON;
/// A state in a slice stands for this many transitions, as on a grid,
pub const TRANSITIONS_PER_STATE: usize = 3;
/// or for this many differences in a substitution,
pub const DIFFERENCES_PER_STATE: usize = 16;
/// and takes as long as this many updates in doubles.
pub const UPDATES_PER_PRECISE_STATE: usize = 16;
/// Removing a state from a chain costs as much as visiting this many entries.
pub const ENTRIES_PER_REMOVAL: usize = 16;
/// A state is queued anew when its rank falls below this share. Following every fall takes an eighth of a lake's time.
pub const REQUEUE_BELOW: f64 = 0.75;
/// A chain gets this many corrections, and one more for this many bits. Factors that need more are of no use.
pub const REFINEMENTS: (i32, i32) = (16, 8);
/// Strategies that are met this often are cycling, since a new charge explains only a second time. The least slack then
/// grows by this factor.
pub const CYCLES: (u32, f64) = (3, 4.0);
/// An elimination visits this many entries in the time that one state's advantages take.
pub const ENTRIES_PER_STATE: usize = 64;
/// The accuracy asked of BiCGSTAB for a chain that is too dense to eliminate: the best that it reaches reliably.
pub const REFINEMENT_ACCURACY: f64 = 5e-6;
/// Strategy iteration ends in theory. In case rounding defeats that, it takes at most this many improvements and this
/// many more per state. Lakes of 10,000 states take 700.
pub const IMPROVEMENTS: (usize, usize) = (1000, 4);
/// If the candidates for this many termination probabilities in a row fail, finer ones will too.
pub const FAILURES_IN_A_ROW: u32 = 3;
/// A curved set whose support can change need not have an optimal strategy. From these bits on, the search for one
/// ends at its first failure. It takes this many improvements on the way to each number of bits.
pub const CURVED_LIMITS: (i32, usize) = (128, 200);

// Shared budgets

/// Each plan is for the game that ends with 2 to minus this. Beyond that, doubles lose the bias of an average.
pub const GUIDE_BITS: [i32; 2] = [32, 44];
/// Newton's method takes about 6 steps on a dense model, and a grid takes about as many as it is wide.
pub const GUIDE_STEPS: u64 = 500;
