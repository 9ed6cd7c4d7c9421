//! Solving an [`Equation`] by strategy iteration. Where the players are opposed, the leaver waits for the other's best
//! response before it improves (Hoffman and Karp), so they cannot chase each other. On lakes that takes a third of the
//! evaluations that it takes the other way round.

use rustc_hash::FxHashMap;

use super::equation::Equation;
use super::evaluation::{Evaluation, Profile};
use super::improvement::{Improvement, LARGEST_SLACK, LEAST_GAIN, Movers};
use super::lookahead::Lookahead;
use super::march::{March, Retreat};
use super::passes::{Manner, Passes, Switches};
use crate::model::{ChoiceId, StateId};
use crate::solver::numbers::{FixedPoint, Scaled};
use crate::solver::problem::{Part, Payoff};
use crate::solver::sound::{Advantage, Bellman, best_choice};
use crate::solver::tuning::{CYCLES, LEAST_SLACK, TRANSITIONS_PER_STATE, Tuning};
use crate::uncertainty::{Scratch, UncertaintySet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Convergence {
    Working,
    Solved,
    /// No move is left to improve with, or a chain could not be solved.
    Failed,
}

#[derive(Clone, Debug)]
pub struct StrategyIteration {
    pub(super) equation: Equation,
    pub(super) profile: Profile,
    /// Set if the strategy of the player whose bound this is stays as it is: the agent's choice in each state.
    pub(super) fixed: Option<Vec<ChoiceId>>,
    evaluation: Evaluation,
    /// `None` while the profile is being evaluated.
    pass: Option<Pass>,
    /// Those of the player who responds, and those of both.
    passes: [Passes; 2],
    /// Until the last march has been answered.
    retreat: Option<Box<Retreat>>,
    improvements_left: usize,
    /// How often each profile has been evaluated.
    visits: FxHashMap<u64, u32>,
    least_share: f64,
    /// Below this share, a switch can gain by nothing but the rounding of a curved set's pick.
    blurred_share: f64,
    advantage: Advantage,
}

/// A search for better moves.
#[derive(Clone, Debug)]
struct Pass {
    movers: Movers,
    manner: Manner,
    march: Option<Box<March>>,
    next: usize,
    /// For each inner state, in a halved pass.
    is_left_out: Vec<bool>,
    switches: Switches,
}

impl StrategyIteration {
    /// Starts from the moves that look best.
    pub fn new(part: &Part, lookahead: &Lookahead, equation: Equation, improvements: usize) -> StrategyIteration {
        let (problem, values, bellman) = (&part.problem, &lookahead.values, &mut Bellman::default());
        let mut picks = vec![0.0; problem.model.transition_count()];
        let best = |state| {
            let reward = |choice| if problem.payoff == Payoff::Average { problem.rewards[choice] } else { 0.0 };
            let worth = |choice| reward(choice) + bellman.choice(problem, choice, values, equation.side);
            let (choice, _) = best_choice(problem, state, worth);
            for choice in problem.model.choices(state) {
                bellman.pick(problem, choice, values);
                picks[problem.model.transitions(choice)].copy_from_slice(&bellman.witness);
            }
            Some((state, choice))
        };
        let choices = part.inner_states().map(best).collect();
        let profile = Profile { choices, picks, shares: vec![LEAST_SLACK; problem.model.choice_count()] };
        StrategyIteration::starting_with(part, equation, profile, None, improvements)
    }

    /// Starts on another equation from the strategies found for this one.
    pub fn continued(self, part: &Part, equation: Equation, improvements: usize) -> StrategyIteration {
        let mut profile = self.profile;
        profile.shares.fill(LEAST_SLACK);
        StrategyIteration::starting_with(part, equation, profile, None, improvements)
    }

    pub(super) fn starting_with(
        part: &Part,
        equation: Equation,
        mut profile: Profile,
        fixed: Option<Vec<ChoiceId>>,
        improvements_left: usize,
    ) -> StrategyIteration {
        let model = &part.problem.model;
        let curved = model.all_choices().map(|it| model.set(it)).filter(|it| !it.is_polytope());
        let blur = |set: &UncertaintySet| set.witness_error() / LEAST_GAIN;
        let blurred_share = curved.clone().map(blur).fold(0.0, f64::max);
        // A bias is checked on a face of such a set, which is another computation than any here and rounds otherwise.
        let on_faces = curved.filter(|set| part.problem.payoff == Payoff::Average && !set.has_constant_support());
        let least_share = on_faces.map(blur).fold(LEAST_SLACK, f64::max);
        profile.shares.iter_mut().for_each(|share| *share = share.max(least_share));
        let (mut evaluation, advantage, visits) = (Evaluation::default(), Advantage::default(), FxHashMap::default());
        evaluation.start(part, &equation, &profile);
        StrategyIteration {
            equation,
            profile,
            fixed,
            evaluation,
            pass: None,
            passes: Default::default(),
            retreat: None,
            improvements_left,
            visits,
            least_share,
            blurred_share,
            advantage,
        }
    }

    /// The component's states come first.
    pub fn values(&self) -> &FixedPoint {
        &self.equation.values
    }

    /// For each inner state, how much of its value is the charge for rounding. Staying in a group brings the
    /// charges `inside` it, if any are given.
    pub fn charges(&mut self, part: &Part, inside: &[f64]) -> Vec<f64> {
        self.evaluation.charges(part, &self.equation, &self.profile, inside)
    }

    /// Drops the successors that a pick all but avoids, if its set can do without them.
    ///
    /// On finite values a KL ball only comes near a face. While the play ends soon that makes no difference, but a
    /// strategy that is kept for ever would leak out of every end component.
    pub fn move_picks_to_faces(&mut self, part: &Part) {
        let (model, negligible) = (&part.problem.model, 0.5f64.powi(self.equation.bits / 2));
        let (scratch, mut kept) = (&mut Scratch::default(), Vec::new());
        for choice in (0..).map(ChoiceId).take(model.choice_count()).filter(|&it| !model.set(it).is_polytope()) {
            let pick = &mut self.profile.picks[model.transitions(choice)];
            kept.clear();
            kept.extend(pick.iter().map(|&p| p > negligible));
            if model.set(choice).can_stay(&kept, scratch) {
                pick.iter_mut().filter(|p| **p <= negligible).for_each(|p| *p = 0.0);
            }
        }
    }

    /// The bits it takes to write down the rarest step of every move in play.
    pub fn rarity(&self, part: &Part) -> f64 {
        let picks = |choice| &self.profile.picks[part.problem.model.transitions(choice)];
        let rarest = |choice| picks(choice).iter().copied().filter(|&p| p > 0.0).fold(1.0, f64::min);
        (0..).map(ChoiceId).take(part.problem.model.choice_count()).map(|choice| -rarest(choice).log2()).sum()
    }

    /// Works until `budget`, which counts states, is used up.
    pub fn advance(&mut self, part: &Part, tuning: &Tuning, budget: &mut usize) -> Convergence {
        let responder = match part.problem.is_opposed() && self.fixed.is_none() {
            false => Movers::Both,
            true if part.problem.agent == part.problem.leaver() => Movers::Environment,
            true => Movers::Agent,
        };
        while *budget > 0 {
            self.pass = match self.pass.take() {
                None => match self.evaluation.advance(part, &mut self.equation, &self.profile, tuning, budget) {
                    None => None,
                    Some(true) => Some(self.pass_by(part, responder)),
                    Some(false) => return Convergence::Failed,
                },
                Some(pass) if pass.next < part.inner => Some(self.improve(part, pass, budget)),
                Some(pass) if pass.switches.states.is_empty() => match (pass.manner, pass.movers) {
                    (Manner::Halved, _) => {
                        Some(Pass { manner: Manner::Forward, next: 0, is_left_out: Vec::new(), ..pass })
                    }
                    (_, Movers::Both) => return Convergence::Solved,
                    _ => self.after_response(part),
                },
                Some(_) if self.improvements_left == 0 => return Convergence::Failed,
                Some(pass) => {
                    self.improvements_left -= 1;
                    self.passes[usize::from(pass.movers == Movers::Both)].note(pass.switches, part.inner);
                    self.break_cycle(part);
                    self.evaluation.start(part, &self.equation, &self.profile);
                    None
                }
            };
        }
        Convergence::Working
    }

    /// The leaver's pass, unless a march is first taken back in some states.
    fn after_response(&mut self, part: &Part) -> Option<Pass> {
        if self.retreat.take().is_some_and(|it| it.mix_into(part, &mut self.profile, &self.equation.values)) {
            self.evaluation.start(part, &self.equation, &self.profile);
            return None;
        }
        let pass = self.pass_by(part, Movers::Both);
        let retreat = |_: &_| Box::new(Retreat { profile: self.profile.clone(), values: self.values().clone() });
        self.retreat = pass.march.as_ref().map(retreat);
        Some(pass)
    }

    fn pass_by(&self, part: &Part, movers: Movers) -> Pass {
        let passes = &self.passes[usize::from(movers == Movers::Both)];
        let (manner, last) = (passes.manner(), &passes.last);
        let held = |state: StateId| {
            let (_, choice) = (*self.profile.choices.get(state.index())?)?;
            (movers == Movers::Environment).then_some(choice)
        };
        let march = (manner == Manner::Marching).then(|| March::new(part, &self.equation, &last.states, held).into());
        let is_left_out = if manner == Manner::Halved { last.better_half(self.values()) } else { Vec::new() };
        Pass { movers, manner, march, next: 0, is_left_out, switches: Switches::default() }
    }

    fn improve(&mut self, part: &Part, mut pass: Pass, budget: &mut usize) -> Pass {
        while pass.next < part.inner && *budget > 0 {
            let node = match &pass.march {
                Some(march) => march.order[pass.next],
                None if pass.manner == Manner::Backward => StateId((part.inner - 1 - pass.next) as u32),
                None => StateId(pass.next as u32),
            };
            self.improve_node(part, &mut pass, node);
            *budget =
                budget.saturating_sub(part.problem.model.all_successors(node).len().div_ceil(TRANSITIONS_PER_STATE));
            pass.next += 1;
        }
        pass
    }

    /// The node's value follows at once, so that one pass carries a switch far.
    fn improve_node(&mut self, part: &Part, pass: &mut Pass, node: StateId) {
        let StrategyIteration { equation, profile, advantage, fixed, least_share, .. } = self;
        let is_left_out = pass.is_left_out.get(node.index()) == Some(&true);
        let (mut has_switched, mut change) = (false, Scaled::ZERO);
        if equation.groups().representative(node) == node && !is_left_out {
            let (fixed, least_share) = (fixed.as_deref(), *least_share);
            (has_switched, change) =
                Improvement { part, equation, profile, advantage, fixed, least_share }.improve(node, pass.movers);
        }
        if has_switched {
            pass.switches.add(node, change);
        }
        let gain = pass.march.as_mut().map_or(change, |march| march.gain(part, profile, node));
        if !change.is_zero() {
            equation.shift(node, if gain / change > Scaled::from(1.0) { gain } else { change });
        }
    }

    /// Only rounding can bring a profile back, or a new charge for the same moves. If one comes back again and again,
    /// the margins must be wider. Blurred picks never come back to the bit, so they all count as the same.
    fn break_cycle(&mut self, part: &Part) {
        let fingerprint = if self.least_share < self.blurred_share { 0 } else { self.profile.fingerprint(part) };
        let visits = self.visits.entry(fingerprint).or_default();
        *visits += 1;
        if *visits >= CYCLES.0 {
            self.least_share = (CYCLES.1 * self.least_share).min(LARGEST_SLACK);
            self.profile.shares.iter_mut().for_each(|share| *share = share.max(self.least_share));
            self.visits.clear();
        }
    }
}
