//! What is left of a path formula after a state: the progression of Bacchus and Kabanza, with counters for bounds.
//!
//! A co-safe formula holds on a play just if `true` is left at some point, and a safe one unless `false` is.

use rustc_hash::FxHashMap;

use super::watches::Assumptions;
use crate::certificate::{Q, written};
use crate::expression::Number;
use crate::logic::evaluation::product::within;
use crate::logic::property::formula::{Claim, Path, Window};
use crate::solver::SolveError;
use crate::text::limits;

/// A claim that the rest of the play must satisfy.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Duty {
    pub claim: usize,
    /// For each of its windows, what the steps so far add up to. Empty if it only starts in the next state.
    pub spent: Vec<Q>,
}

/// Alternatives, in each of which all duties must be met. Both are sorted, and hold nothing that is implied.
pub(super) type Rest = Vec<Vec<Duty>>;

pub(super) fn certain(holds: bool) -> Rest {
    if holds { vec![Vec::new()] } else { Vec::new() }
}

pub(super) fn truth_of(rest: &Rest) -> Option<bool> {
    rest.first().map_or(Some(false), |duties| duties.is_empty().then_some(true))
}

/// What a step earns of a reward structure.
pub(super) type Cost<'a> = &'a dyn Fn(usize) -> Q;

/// The letter of the next state, and the watch under whose assumptions it is read.
pub(super) type Reading<'a> = (&'a Letter, Option<usize>);

/// A [`Window`] in fractions.
pub(super) struct Range {
    pub rewards: Option<usize>,
    pub least: Option<(Q, bool)>,
    pub most: Option<(Q, bool)>,
    /// The most that one step adds. If it is given, a sum that [is far](Self::is_far) from its next bound stands still.
    pub stride: Option<Q>,
}

impl Range {
    fn of(window: &Window) -> Range {
        let exact =
            |(limit, is_strict): (Number, bool)| (written(&limit.into()).expect("a bound is a fraction"), is_strict);
        Range { rewards: window.rewards, least: window.least.map(exact), most: window.most.map(exact), stride: None }
    }

    pub fn has_opened(&self, spent: &Q) -> bool {
        self.least.as_ref().is_none_or(|(least, is_strict)| spent > least || (!is_strict && spent == least))
    }

    fn has_closed(&self, spent: &Q) -> bool {
        self.most.as_ref().is_some_and(|(most, is_strict)| spent > most || (*is_strict && spent == most))
    }

    /// Whether counting on to the next bound takes more memories than there may be.
    pub fn is_far(&self, spent: &Q) -> bool {
        let next = if self.has_opened(spent) { &self.most } else { &self.least };
        let reach = |stride: &Q| spent + stride * Q::from(limits::MEMORIES.max);
        next.as_ref().zip(self.stride.as_ref()).is_some_and(|((bound, _), stride)| *bound > reach(stride))
    }

    /// Past a lower bound with no upper one, all sums are alike.
    fn capped(&self, spent: Q) -> Q {
        match &self.least {
            Some((least, _)) if self.most.is_none() && self.has_opened(&spent) => least + Q::ONE,
            Some((least, _)) if self.is_far(&spent) && self.has_opened(&spent) => spent.min(least + Q::ONE),
            _ if self.is_far(&spent) => Q::ZERO,
            _ => spent,
        }
    }
}

/// For each claim that is a literal, whether it holds in a state.
pub(super) struct Letter {
    pub number: u32,
    pub holds: Vec<bool>,
}

pub(super) struct Progression<'a> {
    pub path: &'a Path,
    /// For each claim.
    pub ranges: Vec<Vec<Range>>,
    /// For each watch.
    assumptions: Vec<Assumptions>,
    /// What is left of a claim that starts at a letter, for a watch.
    started: FxHashMap<(usize, u32, Option<usize>), Rest>,
    /// For a letter and a watch, what is left of each rest that counts nothing. Many states share one.
    stepped: FxHashMap<(u32, Option<usize>), FxHashMap<Rest, Rest>>,
}

impl<'a> Progression<'a> {
    pub fn new(path: &'a Path, assumptions: impl Iterator<Item = Assumptions>) -> Progression<'a> {
        let ranges = |claim: &Claim| match claim {
            Claim::Until(.., windows) | Claim::Release(.., windows) => windows.iter().map(Range::of).collect(),
            _ => Vec::new(),
        };
        let ranges = path.claims.iter().map(ranges).collect();
        let (started, stepped) = Default::default();
        Progression { path, ranges, assumptions: assumptions.collect(), started, stepped }
    }

    /// With what the watch assumes in place of those duties.
    pub fn as_watched(&self, rest: &Rest, watch: usize) -> Rest {
        let assumed = |duty: &Duty| self.assumptions[watch][duty.claim];
        let possible = rest.iter().filter(|duties| duties.iter().all(|duty| assumed(duty) != Some(false)));
        let open = possible.map(|duties| duties.iter().filter(|duty| assumed(duty).is_none()).cloned().collect());
        self.simplified(open.collect())
    }

    /// What is left after a step, which earns `cost`.
    pub fn step(&mut self, rest: &Rest, cost: Cost, reading: Reading) -> Result<Rest, SolveError> {
        let key = (reading.0.number, reading.1);
        let is_shared = !self.assumptions.is_empty() && rest.iter().flatten().all(|duty| duty.spent.is_empty());
        if let Some(known) = self.stepped.get(&key).filter(|_| is_shared).and_then(|all| all.get(rest)) {
            return Ok(known.clone());
        }
        let mut any = certain(false);
        for duties in rest {
            let mut all = certain(true);
            for Duty { claim, spent } in duties {
                let sums =
                    self.ranges[*claim].iter().zip(spent).map(|(range, it)| it + range.rewards.map_or(Q::ONE, cost));
                let left = if spent.is_empty() {
                    self.start(*claim, reading)
                } else {
                    self.resume(*claim, sums.collect(), reading)
                };
                all = self.join(true, all, left?)?;
            }
            any = self.join(false, any, all)?;
        }
        if is_shared {
            self.stepped.entry(key).or_default().insert(rest.clone(), any.clone());
        }
        Ok(any)
    }

    /// What is left of a claim after the state in which it starts.
    pub fn start(&mut self, claim: usize, reading: Reading) -> Result<Rest, SolveError> {
        let key = (claim, reading.0.number, reading.1);
        if let Some(holds) = reading.1.and_then(|watch| self.assumptions[watch][claim]) {
            return Ok(certain(holds));
        }
        if let Some(known) = self.started.get(&key) {
            return Ok(known.clone());
        }
        let rest = match &self.path.claims[claim] {
            Claim::Truth(holds) => certain(*holds),
            Claim::Literal(..) => certain(reading.0.holds[claim]),
            Claim::Next(inner) => vec![vec![Duty { claim: *inner, spent: Vec::new() }]],
            junction @ (Claim::All(operands) | Claim::Any(operands)) => {
                let all_hold = matches!(junction, Claim::All(_));
                let mut rest = certain(all_hold);
                for &operand in operands {
                    let left = self.start(operand, reading)?;
                    rest = self.join(all_hold, rest, left)?;
                }
                rest
            }
            Claim::Until(.., windows) | Claim::Release(.., windows) => {
                self.resume(claim, vec![Q::ZERO; windows.len()], reading)?
            }
        };
        self.started.insert(key, rest.clone());
        Ok(rest)
    }

    /// `a U b` is `b | (a & X (a U b))`, and `a R b` is `b & (a | X (a R b))`. Outside the windows `b` does not count.
    fn resume(&mut self, claim: usize, spent: Vec<Q>, reading: Reading) -> Result<Rest, SolveError> {
        let (is_until, first, second, _) = self.path.temporal(claim).expect("no other claim counts anything");
        let is_release = !is_until;
        let sums = || self.ranges[claim].iter().zip(&spent);
        if sums().any(|(range, sum)| range.has_closed(sum)) {
            return Ok(certain(is_release));
        }
        let is_open = sums().all(|(range, sum)| range.has_opened(sum));
        let is_last = sums().any(|(range, sum)| range.rewards.is_none() && range.has_closed(&(sum + Q::ONE)));
        let duty = Duty { claim, spent: sums().map(|(range, sum)| range.capped(sum.clone())).collect() };
        let now = if is_open { self.start(second, reading)? } else { certain(is_release) };
        let meanwhile = self.start(first, reading)?;
        let later = self.join(!is_release, meanwhile, if is_last { certain(is_release) } else { vec![vec![duty]] })?;
        self.join(is_release, now, later)
    }

    pub fn join(&self, both_hold: bool, mut a: Rest, b: Rest) -> Result<Rest, SolveError> {
        match (truth_of(&a), truth_of(&b)) {
            (Some(holds), _) => return Ok(if holds == both_hold { b } else { a }),
            (_, Some(holds)) => return Ok(if holds == both_hold { a } else { b }),
            _ => {}
        }
        within(&limits::ALTERNATIVES, if both_hold { a.len() * b.len() } else { a.len() + b.len() })?;
        if both_hold {
            let merged = |one: &Vec<Duty>, other: &Vec<Duty>| {
                without_needless([&one[..], other].concat(), |kept, it| self.implies(kept, it))
            };
            a = a.iter().flat_map(|one| b.iter().map(move |other| merged(one, other))).collect();
        } else {
            a.extend(b);
        }
        Ok(self.simplified(a))
    }

    fn simplified(&self, rest: Rest) -> Rest {
        without_needless(rest, |kept, it| kept.iter().all(|duty| it.iter().any(|own| self.implies(own, duty))))
    }

    /// Under upper bounds alone, having spent more makes `U` harder and `R` easier.
    fn implies(&self, a: &Duty, b: &Duty) -> bool {
        if a.claim != b.claim || a.spent.len() != b.spent.len() {
            return self.ends_in(a.claim, b.claim, true) || self.ends_in(b.claim, a.claim, false);
        }
        let is_release = matches!(self.path.claims[a.claim], Claim::Release(..));
        let mut sums = self.ranges[a.claim].iter().zip(a.spent.iter().zip(&b.spent));
        sums.all(|(range, (a, b))| a == b || (range.least.is_none() && (a < b) == is_release))
    }

    /// Whether `inner` is `F b` and `outer` is like `F (a & F b)`, which implies it. If not `is_until`, whether they are
    /// `G b` and like `G (a | G b)`, which follows from it.
    fn ends_in(&self, outer: usize, inner: usize, is_until: bool) -> bool {
        let claims = &self.path.claims;
        let temporal = |claim| self.path.temporal(claim).filter(|it| it.0 == is_until).map(|it| (it.1, it.2, it.3));
        let is_plain = temporal(inner).is_some_and(|it| claims[it.0] == Claim::Truth(is_until) && it.2.is_empty());
        let Some((_, second, _)) = temporal(outer).filter(|_| is_plain && inner < outer) else { return false };
        let parts = match (&claims[second], is_until) {
            (Claim::All(operands), true) | (Claim::Any(operands), false) => &operands[..],
            _ => &[second],
        };
        parts.iter().any(|&part| part == inner || self.ends_in(part, inner, is_until))
    }
}

/// Sorted, and without the items that another `covers`. No two different items may cover each other.
fn without_needless<T: Ord>(mut items: Vec<T>, covers: impl Fn(&T, &T) -> bool) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    if items.len() > 1 {
        let is_needed = |item: &T| !items.iter().any(|other| !std::ptr::eq(other, item) && covers(other, item));
        let mut needed = items.iter().map(is_needed).collect::<Vec<_>>().into_iter();
        items.retain(|_| needed.next() == Some(true));
    }
    items
}
