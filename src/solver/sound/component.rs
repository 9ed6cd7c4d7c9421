//! Some states that depend on each other, with their end components collapsed: sweeps, deflating and inflating.

use super::bellman::best_choice;
use super::bounds::Bounds;
use super::collapse::{EndComponents, Groups, SecCandidates};
use super::gain::{Difference, Gain};
use super::qualitative::decide_by_graph;
use super::routes::Routes;
use super::signs::Verification;
use super::state::Core;
use super::strategies::{Site, if_it_matters};
use crate::graph::Spread;
use crate::model::{ChoiceId, StateId};
use crate::solver::order::order_for_sweeps;
use crate::solver::problem::{Part, Payoff};
use crate::solver::report::EventKind;
use crate::solver::side::Side;

/// What the updates of a sweep read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    /// Only the sweep before, as in the paper.
    Synchronous,
    /// Each new value at once.
    InPlace,
}

/// A compact copy of some open states and their successors. A bound that it tightens is tightened in the core too.
#[derive(Clone, Debug)]
pub struct Component {
    pub(super) part: Part,
    pub(super) bounds: Bounds,
    pub(super) ends: EndComponents,
    /// For a long-run average, one for each collapsed group of several states.
    pub(super) gains: Vec<Option<Gain>>,
    pub(super) verification: Option<Box<Verification>>,
    /// The leaver's routes inside collapsed groups.
    routes: Option<Routes>,
    previous: Vec<f64>,
}

impl Core {
    /// Decides what the graph can among the open `states`, and returns the others, if there are any.
    pub fn component(&mut self, states: &[StateId]) -> Option<Component> {
        let open: Vec<StateId> = states.iter().copied().filter(|&state| self.bounds.is_open(state)).collect();
        let whole = self.problem.part(&mut self.extractor, &open, |_| true);
        let spread = Spread::new(&whole.problem.model);
        decide_by_graph(self, &whole, &spread);
        let open = order_for_sweeps(&whole, &spread, &self.bounds.lower, &self.bounds.upper);
        drop(spread);
        if open.is_empty() {
            return None;
        }
        let is_unchanged = open.iter().copied().eq(whole.inner_states());
        let part = if is_unchanged { whole } else { whole.narrowed(&mut self.extractor, &open) };
        let mut ends = EndComponents::find(&part, &mut self.bellman.supports);
        let mut gains = Vec::new();
        for group in (0..ends.collapsed.members.len()).filter(|_| part.problem.payoff == Payoff::Average) {
            let is_alone = ends.collapsed.members[group].len() == 1;
            gains.push((!is_alone).then(|| Gain::new(self, &part, &ends.collapsed, group)));
            ends.collapsed.gains[group] = gains[group].as_ref().map(Gain::bracket);
        }
        let bounds = self.bounds.select(&part.states);
        Some(Component { part, bounds, ends, gains, verification: None, routes: None, previous: Vec::new() })
    }
}

impl Component {
    pub fn part(&self) -> &Part {
        &self.part
    }

    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The end components whose states all have one value.
    pub fn collapsed(&self) -> &Groups {
        &self.ends.collapsed
    }

    /// Whether there are end components besides the collapsed ones.
    pub fn is_contested(&self) -> bool {
        self.ends.is_contested
    }

    /// A choice of the whole model that can keep the play in an end component, and whether its set is curved with a
    /// support that can change.
    pub fn idling_choice(&self) -> Option<(ChoiceId, bool)> {
        self.ends.idling
    }

    /// The gain of a collapsed group, if it has one.
    pub fn gain(&self, group: usize) -> Option<&Gain> {
        self.gains.get(group)?.as_ref()
    }

    /// Narrows a group's gain by the differences that one update makes to `bias`, and returns those.
    pub fn bound_gain(&mut self, core: &mut Core, group: usize, bias: &[f64]) -> Option<Vec<Difference>> {
        let gain = self.gains.get_mut(group)?.as_mut()?;
        let differences = gain.narrow(&mut core.bellman, bias);
        self.ends.collapsed.gains[group] = Some(gain.bracket());
        differences
    }

    /// Takes the collapsed end components apart again, so that a bound can be seen to stick in them.
    pub fn uncollapse(&mut self) {
        (self.ends.collapsed, self.ends.is_contested) = (Groups::default(), self.ends.idling.is_some());
        self.gains.clear();
    }

    /// The Bellman update of one bound in every state. Returns whether it moved.
    pub fn sweep(&mut self, core: &mut Core, side: Side, order: Order) -> bool {
        if order == Order::InPlace {
            return self.update(core, side, None, |_, _| true);
        }
        // A step through a relay is one step of the user's model.
        let have_relays_moved = self.update(core, side, None, Part::is_relay);
        let mut previous = std::mem::take(&mut self.previous);
        self.bounds[side].clone_into(&mut previous);
        let has_moved = self.update(core, side, Some(&previous), |_, _| true);
        self.previous = previous;
        have_relays_moved || has_moved
    }

    /// Updates the states that are `wanted` on the values `read`, by default the bound's own. Returns whether it moved.
    fn update(
        &mut self,
        core: &mut Core,
        side: Side,
        read: Option<&[f64]>,
        wanted: impl Fn(&Part, StateId) -> bool,
    ) -> bool {
        let mut has_moved = false;
        for state in self.part.inner_states() {
            if wanted(&self.part, state) && self.ends.collapsed.representative(state) == state {
                let values = read.unwrap_or(&self.bounds[side]);
                let update = self.ends.collapsed.update(&mut core.bellman, &self.part.problem, state, values, side);
                has_moved |= self.tighten(core, None, state, side, update, read);
            }
        }
        has_moved
    }

    /// Moves the bound that can stick to each candidate's best exit: deflating, or from below inflating. Returns
    /// whether it moved. Where idling can suit either player, no bound is the one that sticks, and none is moved.
    pub fn deflate(&mut self, core: &mut Core, candidates: &SecCandidates) -> bool {
        let Some(side) = self.side_for_candidates() else { return false };
        let kind = if side == Side::Upper { EventKind::Deflated } else { EventKind::Inflated };
        let mut has_moved = false;
        for (group, members) in candidates.0.members.iter().enumerate() {
            let exit = candidates.0.best_exit(&mut core.bellman, &self.part.problem, group, &self.bounds[side], side);
            if self.tighten(core, Some(candidates), members[0], side, exit, None) {
                core.log.record(kind, Some(side), self.part.originals(members));
                has_moved = true;
            }
        }
        has_moved
    }

    pub(super) fn side_for_candidates(&self) -> Option<Side> {
        let problem = &self.part.problem;
        let can_stick = !problem.idling_cuts_both_ways() && problem.discount().is_none();
        can_stick.then(|| problem.converging_side().opposite())
    }

    /// Gives `state`, or its group, the bound that a choice earns on the values `read`, by default the bound's own.
    /// Returns whether that is tighter.
    #[inline(always)]
    pub(super) fn tighten(
        &mut self,
        core: &mut Core,
        candidates: Option<&SecCandidates>,
        state: StateId,
        side: Side,
        (choice, value): (ChoiceId, f64),
        read: Option<&[f64]>,
    ) -> bool {
        if let Some(group) = candidates.map_or(&self.ends.collapsed, SecCandidates::groups).group_of(state) {
            return self.tighten_group(core, candidates, group, side, (choice, value), read);
        }
        let is_tighter = side.inward().prefers(value, self.bounds[side][state]);
        if is_tighter {
            let (problem, values) = (&self.part.problem, read.unwrap_or(&self.bounds[side]));
            // With no end component, no pick can close a cycle that holds the play for nothing.
            let can_idle = self.ends.idling.is_some();
            core.strategies.note(
                Site::within(&self.part, state),
                side,
                choice,
                &mut core.bellman,
                |bellman, choice| can_idle && if_it_matters(problem, choice, || bellman.pick(problem, choice, values)),
            );
            self.write(core, state, side, value);
        }
        is_tighter
    }

    #[inline(never)]
    fn tighten_group(
        &mut self,
        core: &mut Core,
        candidates: Option<&SecCandidates>,
        group: usize,
        side: Side,
        (exit, value): (ChoiceId, f64),
        read: Option<&[f64]>,
    ) -> bool {
        let Component { part, bounds, ends, gains, routes, .. } = self;
        let (groups, problem) = (candidates.map_or(&ends.collapsed, SecCandidates::groups), &part.problem);
        let (members, values) = (&groups.members[group], read.unwrap_or(&bounds[side]));
        let tightens = |member: StateId| side.inward().prefers(value, bounds[side][member]);
        if !members.iter().copied().any(tightens) {
            return false;
        }
        let inside = |state| groups.group_of(state) == Some(group);
        let gain = gains.get(group).and_then(Option::as_ref);
        let is_leavers = members.len() > 1 && side == problem.converging_side();
        let stays = is_leavers && groups.repeat(&mut core.bellman, problem, group, exit, values, side).stays;
        let owner = problem.model.state_of(exit);
        let gain_earned = gain.filter(|_| stays);
        let is_destination = |position: usize| match gain_earned {
            Some(gain) => gain.is_earned_at(position, side),
            None => members[position] == owner,
        };
        let routes = is_leavers.then(|| {
            let routes = routes.get_or_insert_with(|| Routes::new(problem));
            if (0..members.len()).any(|position| is_destination(position) != routes.ends_at(members[position])) {
                let states = members.iter().enumerate().map(|(position, &member)| (member, !is_destination(position)));
                routes.find(&mut core.bellman, problem, states, |_, to| inside(to));
            }
            &*routes
        });
        for (position, &member) in members.iter().enumerate().filter(|&(_, &member)| tightens(member)) {
            let (route, bellman) = (routes.filter(|_| !is_destination(position)), &mut core.bellman);
            let choice = match (route.and_then(|route| route.choice(member)), gain_earned) {
                (Some(choice), _) => choice,
                (_, Some(gain)) => gain.choice(bellman, position, side),
                _ => best_choice(problem, member, |c| groups.repeat(bellman, problem, group, c, values, side).value).0,
            };
            core.strategies.note(Site::within(part, member), side, choice, bellman, |bellman, choice| match route {
                Some(route) => if_it_matters(problem, choice, || route.pick(bellman, problem, member, choice, inside)),
                None if !groups.repeat(bellman, problem, group, choice, values, side).stays => true,
                None => match gain {
                    Some(gain) => gain.pick(bellman, position, choice, side),
                    None => if_it_matters(problem, choice, || bellman.pick_by(problem, choice, |to| inside(to).into())),
                },
            });
        }
        for (position, &member) in members.iter().enumerate() {
            if bounds.tighten(side, member, value) {
                gain.inspect(|gain| core.biases[side as usize].note(part.states[member], gain.bias(position, side)));
                core.bounds[side][part.states[member]] = value;
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn write(&mut self, core: &mut Core, state: StateId, side: Side, value: f64) {
        self.bounds[side][state] = value;
        core.bounds[side][self.part.states[state]] = value;
    }
}
