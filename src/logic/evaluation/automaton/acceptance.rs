//! From a condition on which events recur to a parity condition, by its Zielonka tree (Casares, Colcombet and Fijalkow,
//! ICALP 2021). The tree grows only where plays lead.

use crate::logic::evaluation::product::within;
use crate::solver::SolveError;
use crate::sorting::CompactSort;
use crate::text::limits;

/// A bit for each watch.
pub(super) type Watches = u128;

/// Alternatives, in each of which all those watches must be content. None includes another.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Condition(Vec<Watches>);

impl Condition {
    pub fn certain(holds: bool) -> Condition {
        Condition(if holds { vec![0] } else { Vec::new() })
    }

    pub fn of_watch(watch: usize) -> Condition {
        Condition(vec![1 << watch])
    }

    pub fn join(self, both_hold: bool, other: &Condition) -> Result<Condition, SolveError> {
        let all = match both_hold {
            true => self.0.iter().flat_map(|one| other.0.iter().map(move |other| one | other)).collect(),
            false => [&self.0[..], &other.0].concat(),
        };
        least_of(all).map(Condition)
    }

    pub fn watches(&self) -> Watches {
        self.0.iter().fold(0, |all, one| all | one)
    }
}

/// The sets that include no other, in a fixed order.
fn least_of(mut sets: Vec<Watches>) -> Result<Vec<Watches>, SolveError> {
    sets.compact_sort_by_key(|&set| (set.count_ones(), set));
    let mut least: Vec<Watches> = Vec::new();
    for set in sets {
        if least.iter().all(|kept| kept & !set != 0) {
            least.push(set);
            within(&limits::ALTERNATIVES, least.len())?;
        }
    }
    Ok(least)
}

pub(super) fn members(watches: Watches) -> impl Iterator<Item = usize> {
    (0..(Watches::BITS - watches.leading_zeros()) as usize).filter(move |watch| watches >> watch & 1 == 1)
}

/// A set of events. Its children are its largest subsets on which the condition says the opposite.
struct Node {
    events: Watches,
    /// Even just if the condition holds when exactly these events recur. It grows by one with each level.
    priority: u16,
    /// With this node's position among that node's children.
    parent: Option<(usize, usize)>,
    children: Option<Vec<usize>>,
    tree: usize,
}

/// The trees of several conditions. A *stage* is a leaf.
pub(super) struct Forest {
    /// The watches that are content if their event recurs. The others are if it does not.
    recurring: Watches,
    /// Each with its root.
    conditions: Vec<(Condition, usize)>,
    nodes: Vec<Node>,
}

impl Forest {
    pub fn new(recurring: Watches) -> Forest {
        Forest { recurring, conditions: Vec::new(), nodes: Vec::new() }
    }

    /// The first stage of the condition's tree.
    pub fn plant(&mut self, condition: Condition) -> Result<usize, SolveError> {
        let tree = self.conditions.iter().position(|known| known.0 == condition).unwrap_or_else(|| {
            let (events, tree) = (condition.watches(), self.conditions.len());
            let holds = condition.0.iter().any(|needed| needed & !self.recurring == 0);
            self.conditions.push((condition, self.nodes.len()));
            self.nodes.push(Node { events, priority: u16::from(!holds), parent: None, children: None, tree });
            tree
        });
        self.first_stage(self.conditions[tree].1)
    }

    /// The watches that the condition of a stage speaks of.
    pub fn watches(&self, stage: usize) -> Watches {
        self.nodes[self.conditions[self.nodes[stage].tree].1].events
    }

    /// The stage after these events, and the priority of that step: that of the lowest node above the stage that has
    /// them all. Below that node, the next child takes its turn.
    pub fn step(&mut self, stage: usize, events: Watches) -> Result<(usize, u16), SolveError> {
        let (mut node, mut child) = (stage, None);
        while let Some((parent, position)) = self.nodes[node].parent.filter(|_| events & !self.nodes[node].events != 0)
        {
            (node, child) = (parent, Some(position));
        }
        let next = child.zip(self.nodes[node].children.as_ref()).map(|(at, all)| all[(at + 1) % all.len()]);
        Ok((self.first_stage(next.unwrap_or(stage))?, self.nodes[node].priority))
    }

    /// The watches whose events the stage waits for, and wants.
    pub fn awaited(&self, stage: usize) -> Watches {
        self.watches(stage) & self.recurring & !self.nodes[stage].events
    }

    /// The turns from the root to the stage, wherever there is more than one, counted from 1.
    pub fn turns(&self, stage: usize) -> Vec<usize> {
        let above = std::iter::successors(self.nodes[stage].parent, |&(node, _)| self.nodes[node].parent);
        let forks = above.filter(|&(node, _)| self.nodes[node].children.as_ref().is_some_and(|all| all.len() > 1));
        let mut turns: Vec<usize> = forks.map(|(_, position)| position + 1).collect();
        turns.reverse();
        turns
    }

    fn first_stage(&mut self, mut node: usize) -> Result<usize, SolveError> {
        loop {
            if self.nodes[node].children.is_none() {
                self.grow(node)?;
            }
            match self.nodes[node].children.iter().flatten().next() {
                Some(&first) => node = first,
                None => return Ok(node),
            }
        }
    }

    /// Dropping a wanted event only harms the condition, and dropping an unwanted one only helps it.
    fn grow(&mut self, node: usize) -> Result<(), SolveError> {
        let (Node { events, priority, tree, .. }, recurring) = (&self.nodes[node], self.recurring);
        let (events, priority, tree) = (*events, *priority, *tree);
        let possible = self.conditions[tree].0.0.iter().filter(|&needed| needed & recurring & !events == 0);
        let unwanted = |needed: &Watches| needed & !recurring & events;
        let dropped = if priority % 2 == 1 {
            least_of(possible.map(unwanted).collect())?
        } else {
            let spoilers = |needed: &Watches| Condition(members(needed & recurring).map(|watch| 1 << watch).collect());
            let mut met = possible.filter(|needed| unwanted(needed) == 0);
            met.try_fold(Condition::certain(true), |all, needed| all.join(true, &spoilers(needed)))?.0
        };
        within(&limits::MEMORIES, self.nodes.len() + dropped.len())?;
        self.nodes[node].children = Some((self.nodes.len()..).take(dropped.len()).collect());
        self.nodes.extend(dropped.into_iter().enumerate().map(|(position, dropped)| Node {
            events: events & !dropped,
            priority: priority + 1,
            parent: Some((node, position)),
            children: None,
            tree,
        }));
        Ok(())
    }
}
