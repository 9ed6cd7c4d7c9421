//! End components as single nodes, each worth its best exit.
//!
//! Collapsing does this for good, where all states of a component have one value. Deflating and inflating do it for
//! one bound and for a while, where the environment can split the component.

use super::bellman::{Bellman, Repeated, best_choice};
use crate::graph::{Environment, StateLists, Supports, maximal_end_components};
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Part, Payoff, Problem};
use crate::solver::side::Side;
use crate::uncertainty::Bracket;

/// Disjoint groups of states that are updated as one. A group's first member stands for it.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    pub(super) members: StateLists,
    /// For a long-run average, what staying in each group of several states earns.
    pub(super) gains: Vec<Option<Bracket>>,
    /// Empty when there is no group.
    group_of: Vec<Option<u32>>,
}

impl Groups {
    fn new(members: StateLists, state_count: usize) -> Groups {
        let group_of = if members.is_empty() { Vec::new() } else { members.membership(state_count) };
        Groups { gains: vec![None; members.len()], members, group_of }
    }

    pub fn members(&self) -> &StateLists {
        &self.members
    }

    #[inline]
    pub fn group_of(&self, state: StateId) -> Option<usize> {
        self.group_of.get(state.index()).copied().flatten().map(|group| group as usize)
    }

    /// The state that stands for `state`.
    #[inline]
    pub fn representative(&self, state: StateId) -> StateId {
        self.group_of(state).map_or(state, |group| self.members[group][0])
    }

    /// The states that take the update of `state`: itself, its whole group if it stands for one, or else none.
    #[inline]
    pub fn updated_with<'a>(&'a self, state: &'a StateId) -> &'a [StateId] {
        match self.group_of(*state).map(|group| &self.members[group]) {
            None => std::slice::from_ref(state),
            Some(members) if members[0] == *state => members,
            Some(_) => &[],
        }
    }

    /// The Bellman update of `state`, or of its group, and the choice that earns it.
    #[inline]
    pub fn update(
        &self,
        bellman: &mut Bellman,
        problem: &Problem,
        state: StateId,
        values: &[f64],
        side: Side,
    ) -> (ChoiceId, f64) {
        match self.group_of(state) {
            None => bellman.state(problem, state, values, side),
            Some(group) => self.best_exit(bellman, problem, group, values, side),
        }
    }

    /// The worth of the group if the leaver could move freely inside it, and the choice that earns that.
    ///
    /// Free movement only helps the leaver, so on the side that can stick this is a true bound for any set of states.
    pub fn best_exit(
        &self,
        bellman: &mut Bellman,
        problem: &Problem,
        group: usize,
        values: &[f64],
        side: Side,
    ) -> (ChoiceId, f64) {
        let exits = self.members[group].iter().map(|&member| {
            best_choice(problem, member, |choice| self.repeat(bellman, problem, group, choice, values, side).value)
        });
        let better = |best: (ChoiceId, f64), exit: (ChoiceId, f64)| {
            if problem.leaver().prefers(exit.1, best.1) { exit } else { best }
        };
        exits.reduce(better).unwrap_or((ChoiceId(0), side.inward().worst()))
    }

    /// [`Bellman::repeat`] for a choice of the group.
    pub fn repeat(
        &self,
        bellman: &mut Bellman,
        problem: &Problem,
        group: usize,
        choice: ChoiceId,
        values: &[f64],
        side: Side,
    ) -> Repeated {
        let staying = self.gains[group].map_or_else(|| problem.worth_of_repeating(choice, side), |gain| side.of(gain));
        bellman.repeat(problem, choice, values, |state| self.group_of(state) == Some(group), staying, side)
    }
}

/// Any disjoint groups of states. Unlike collapsed ones, they are sound only for the bound that can stick.
#[derive(Clone, Debug, Default)]
pub struct SecCandidates(pub(super) Groups);

impl SecCandidates {
    pub fn new(members: StateLists, part: &Part) -> SecCandidates {
        let groups = Groups::new(members, part.states.len());
        let belongs = |group, member: StateId| member.index() < part.inner && groups.group_of(member) == Some(group);
        let are_disjoint = groups.members.iter().enumerate().all(|(group, all)| all.iter().all(|&m| belongs(group, m)));
        assert!(are_disjoint, "groups are disjoint and inside the part");
        SecCandidates(groups)
    }

    pub fn groups(&self) -> &Groups {
        &self.0
    }
}

/// The end components of a part in which a bound can stick.
#[derive(Clone, Debug)]
pub(super) struct EndComponents {
    /// Those in which all states have one value.
    pub collapsed: Groups,
    /// Whether there are others, which an opposed environment can split by changing supports.
    pub is_contested: bool,
    /// The choice to name if the bounds stick, and whether its set is curved with a support that can change.
    pub idling: Option<(ChoiceId, bool)>,
}

impl EndComponents {
    pub fn find(part: &Part, supports: &mut Supports) -> EndComponents {
        let (problem, model) = (&part.problem, &part.problem.model);
        let all = maximal_end_components(model, supports, Environment::Free, |choice| problem.can_idle(choice));
        let all = Groups::new(all, model.state_count());
        let (mut collapsed, mut is_contested, mut idling) = (StateLists::default(), false, None);
        let mut worst_level = 0;
        for (group, members) in all.members.iter().enumerate() {
            let mut varies = false;
            for choice in members.iter().flat_map(|&member| model.choices(member)) {
                if problem.can_idle(choice)
                    && supports.can_stay(model, choice, |state| all.group_of(state) == Some(group))
                {
                    let set = model.set(choice);
                    let is_curved = !set.has_constant_support() && !set.is_polytope();
                    let level = 1 + u8::from(!set.has_constant_support()) + u8::from(is_curved);
                    if level > worst_level && !part.is_relay(model.state_of(choice)) {
                        (worst_level, idling) = (level, Some((part.choices[choice], is_curved)));
                    }
                    varies |= !set.has_constant_support();
                }
            }
            // The leaver must be able to get from any member to any other, whatever the other player does.
            let leaver_moves_freely = problem.agent == problem.leaver() && !(varies && problem.is_opposed());
            if members.len() == 1 || leaver_moves_freely {
                let mut members = members.to_vec();
                // A gain is sought in the order of the members, and the part's own suits that best.
                if problem.payoff == Payoff::Average {
                    members.sort_unstable();
                }
                collapsed.push(members);
            } else {
                is_contested = true;
            }
        }
        EndComponents { collapsed: Groups::new(collapsed, model.state_count()), is_contested, idling }
    }
}
