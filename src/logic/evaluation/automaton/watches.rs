//! What decides a formula that no finite part of a play decides: the master theorem of Esparza, Křetínský and Sickert
//! (LICS 2018), and its dual.
//!
//! The formula is a Boolean combination of *pieces*. A safe piece holds unless it fails at some point, and a co-safe one
//! only if it is met. For any other, guess which of its `U` hold again and again, and which of its `R` hold from some
//! time on. Under a guess, each thing to check is safe or co-safe, and so is left to progression: to a *watch*.

use super::acceptance::{Condition, members};
use crate::logic::evaluation::product::within;
use crate::logic::evaluation::value::junction_of;
use crate::logic::property::formula::{Claim, Path};
use crate::solver::SolveError;
use crate::text::limits;

/// For each claim, the truth value that it counts as, if any.
pub(super) type Assumptions = Vec<Option<bool>>;

/// A progression that starts again whenever it has come to its `goal`. That is its event. It is content if the goal
/// is true and recurs, or is false and does not.
#[derive(PartialEq)]
pub(super) struct Watch {
    pub subject: Subject,
    pub goal: bool,
    pub assumptions: Assumptions,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    /// This claim, from every position on.
    Claim(usize),
    /// What is left of the piece at this position, from each restart on.
    Piece(usize),
}

pub(super) struct Piece {
    pub claim: usize,
    /// Whether no finite part of a play changes what is left of it, as for `G F a`.
    pub is_timeless: bool,
    /// Whether it holds on a play that never decides it.
    pub condition: Condition,
}

pub(super) struct Plan {
    pub pieces: Vec<Piece>,
    pub watches: Vec<Watch>,
}

impl Plan {
    pub fn of(path: &Path) -> Result<Plan, SolveError> {
        let mut planner = Planner { path, plan: Plan { pieces: Vec::new(), watches: Vec::new() } };
        let mut is_needed = vec![false; path.claims.len()];
        is_needed[path.root] = true;
        let mut pieces = Vec::new();
        for claim in (0..=path.root).rev() {
            match &path.claims[claim] {
                _ if !is_needed[claim] => {}
                Claim::All(operands) | Claim::Any(operands) if path.outcome_in_the_limit(claim).is_none() => {
                    operands.iter().for_each(|&operand| is_needed[operand] = true);
                }
                _ => pieces.push(claim),
            }
        }
        for claim in pieces.into_iter().rev() {
            let piece = planner.piece(claim)?;
            planner.plan.pieces.push(piece);
        }
        Ok(planner.plan)
    }
}

struct Planner<'a> {
    path: &'a Path,
    plan: Plan,
}

impl Planner<'_> {
    fn piece(&mut self, claim: usize) -> Result<Piece, SolveError> {
        let path = self.path;
        if let Some(holds) = path.outcome_in_the_limit(claim) {
            return Ok(Piece { claim, is_timeless: false, condition: Condition::certain(holds) });
        }
        // `G F a` and `F G a` are watches themselves.
        for goal in [true, false] {
            let inner = self.operand_of_plain(claim, !goal).and_then(|inner| self.operand_of_plain(inner, goal));
            if let Some(inner) = inner.filter(|&inner| self.endless(&[inner], !goal).is_empty()) {
                return Ok(Piece { claim, is_timeless: true, condition: self.watch_claim(inner, goal, &[])? });
            }
        }
        // The theorem guesses the `U` that stand inside an `R`, and its dual the `R` inside a `U`.
        let [primal, dual] = [false, true].map(|goal| self.endless(&self.endless(&[claim], goal), !goal));
        let (goal, guessed) = if primal.len() <= dual.len() { (false, primal) } else { (true, dual) };
        Ok(Piece { claim, is_timeless: false, condition: self.by_guessing(claim, goal, &guessed)? })
    }

    /// In the words of the theorem, for which `goal` is false: there are some of the `U` that recur, and some of the
    /// `R` inside those that last, such that
    /// 1. at some point, what is left of the piece never fails if those `U` are weak and the others false;
    /// 2. each of those `U` is met again and again, if those `R` are true and the others strong; and
    /// 3. each of those `R` fails only finitely often, with the `U` as in 1.
    fn by_guessing(&mut self, claim: usize, goal: bool, guessed: &[usize]) -> Result<Condition, SolveError> {
        let (mut any, mut guesses) = (Condition::certain(goal), 0);
        within(&limits::GUESSES, 1 << guessed.len().min(31))?;
        for recurring in subsets(guessed) {
            let mut others = self.endless(&[claim], !goal);
            others.retain(|it| !recurring.contains(it));
            let assumptions = self.assuming(claim, goal, &others);
            let first = match assumptions[claim] {
                // A `G` is part of all that is ever left of it.
                Some(holds) if holds != goal || self.operand_of_plain(claim, goal).is_some() => {
                    Condition::certain(holds)
                }
                _ => self.add(Watch { subject: Subject::Piece(self.plan.pieces.len()), goal, assumptions })?,
            };
            if first == Condition::certain(goal) {
                continue;
            }
            let cores: Vec<usize> = recurring.iter().map(|&it| self.core(it, !goal)).collect();
            let inner = self.endless(&cores, goal);
            guesses += 1 << inner.len().min(20);
            within(&limits::GUESSES, guesses)?;
            for lasting in subsets(&inner) {
                let mut all = first.clone();
                let second = cores.iter().map(|&it| (it, !goal, &lasting));
                for (subject, own_goal, forced) in second.chain(lasting.iter().map(|&it| (it, goal, &others))) {
                    if all != Condition::certain(goal) {
                        all = all.join(!goal, &self.watch_claim(subject, own_goal, forced)?)?;
                    }
                }
                any = any.join(goal, &all)?;
            }
        }
        Ok(any)
    }

    /// That the claim holds again and again if `goal`, and else from some time on. The `forced` claims count as `goal`.
    fn watch_claim(&mut self, claim: usize, goal: bool, forced: &[usize]) -> Result<Condition, SolveError> {
        let claim = self.core(claim, goal);
        let assumptions = self.assuming(claim, goal, forced);
        match assumptions[claim] {
            Some(holds) => Ok(Condition::certain(holds)),
            None => self.add(Watch { subject: Subject::Claim(claim), goal, assumptions }),
        }
    }

    fn add(&mut self, watch: Watch) -> Result<Condition, SolveError> {
        let watches = &mut self.plan.watches;
        let position = watches.iter().position(|known| *known == watch).unwrap_or_else(|| {
            watches.push(watch);
            watches.len() - 1
        });
        within(&limits::WATCHES, watches.len()).map(|()| Condition::of_watch(position))
    }

    /// `a U b` recurs just if `b` does, and `a R b` lasts just if `b` does.
    fn core(&self, claim: usize, is_until: bool) -> usize {
        match self.path.temporal(claim) {
            Some((own, _, second, [])) if own == is_until => self.core(second, is_until),
            _ => claim,
        }
    }

    /// The `a` of `F a`, or if not `is_until` of `G a`.
    fn operand_of_plain(&self, claim: usize, is_until: bool) -> Option<usize> {
        let (own, first, second, windows) = self.path.temporal(claim)?;
        (own == is_until && windows.is_empty() && self.path.claims[first] == Claim::Truth(own)).then_some(second)
    }

    /// The `U`, or else the `R`, that no step bound ends, among these claims and inside them.
    fn endless(&self, roots: &[usize], is_until: bool) -> Vec<usize> {
        self.path.inside(roots).filter(|&claim| self.path.endless(claim) == Some(is_until)).collect()
    }

    /// The forced claims count as `goal`, and so some that contain them are constants too.
    fn assuming(&self, root: usize, goal: bool, forced: &[usize]) -> Assumptions {
        let mut all: Assumptions = vec![None; self.path.claims.len()];
        for claim in self.path.inside(&[root]) {
            all[claim] = match (&self.path.claims[claim], self.path.temporal(claim)) {
                _ if forced.contains(&claim) => Some(goal),
                (_, Some((is_until, first, second, windows))) => {
                    // Such an `F` never fails, and such a `G` is never met: a watch for that has nothing to look for.
                    let is_idle = is_until != goal
                        && all[first] == Some(is_until)
                        && windows.iter().all(|window| window.most.is_none());
                    all[second].filter(|&holds| holds != is_until || windows.is_empty()).or(is_idle.then_some(is_until))
                }
                (Claim::Truth(holds), _) => Some(*holds),
                (Claim::Next(inner), _) => all[*inner],
                (Claim::All(operands), _) => junction_of(false, operands.iter().map(|&it| all[it])),
                (Claim::Any(operands), _) => junction_of(true, operands.iter().map(|&it| all[it])),
                _ => None,
            };
        }
        all
    }
}

fn subsets(items: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << items.len()).map(|chosen| members(chosen).map(|position| items[position]).collect())
}
