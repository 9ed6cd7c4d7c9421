//! A property that is bound to a model: all that its evaluation needs.

use std::sync::Arc;

use super::QueryForm;
pub(crate) use super::resolve::Aims;
use super::written::FilterKind;
use crate::expression::{Comparison, Number, Operator, Rounding, Term};
use crate::model::{Model, StateId};
use crate::policy::Policy;
use crate::query::Objective;
use crate::uncertainty::Literal;

/// A property that is bound to a model.
#[derive(Clone, Debug)]
pub struct Formula {
    /// The property in plain words. They say over which policies and environments each threshold ranges.
    pub words: String,
    /// Sentences on where another tool would read the property otherwise.
    pub warnings: Vec<String>,
    /// Whether it is true or false, and not a number.
    pub is_truth: bool,
    /// Present if it is a single query: one with no threshold, filter, arithmetic, nested operator or memory.
    pub(crate) form: Option<QueryForm>,
    pub(crate) model: Model,
    /// The agent keeps to it under every operator; if it has a memory, under those that are not nested.
    pub(crate) policy: Option<Policy>,
    /// Each comes after those that it uses.
    pub(crate) parts: Vec<Part>,
    pub(crate) root: Node,
    /// The states that the answer is about, in place of the initial ones.
    pub(crate) range: Option<Node>,
}

impl Formula {
    /// For two that are one operator each. The other's model has the `twins` of this one's states.
    pub(crate) fn asks_the_same(&self, other: &Formula, twins: &[StateId]) -> bool {
        let ([Part::Measure(own)], [Part::Measure(other)]) = (&self.parts[..], &other.parts[..]) else { return false };
        let is_alike = |(own, other): (&(Node, _), &(Node, _))| match (&own.0, &other.0) {
            (Node::Holds(own), Node::Holds(other)) => own.iter().eq(twins.iter().map(|twin| &other[twin.index()])),
            _ => false,
        };
        own.measured.reward_structure() == other.measured.reward_structure()
            && match (&own.measured, &other.measured) {
                (Measured::Plain(own, a), Measured::Plain(other, b)) => (own, a) == (other, b),
                (Measured::Instant(own, a), Measured::Instant(other, b)) => (own, a) == (other, b),
                (own, other) => own.path().zip(other.path()).is_some_and(|(own, other)| {
                    own.claims == other.claims && own.conditions.iter().zip(&other.conditions).all(is_alike)
                }),
            }
    }
}

/// What has a value in each state.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Plain(Term),
    /// A plain condition, evaluated in every state.
    Holds(Arc<[bool]>),
    /// A position among the formula's parts.
    Part(usize),
    Not(Box<Node>),
    /// Applied from the left. Never `=>` or `<=>`.
    Chain(Box<Node>, Vec<(Operator, Node)>),
    /// Conditions and values in turn, then the value for when no condition holds.
    Cases(Vec<Node>),
    Round(Rounding, Box<Node>),
}

impl Node {
    /// The parts that it names itself.
    pub fn parts(&self) -> Vec<usize> {
        self.leaves()
            .into_iter()
            .filter_map(|it| if let Node::Part(index) = it { Some(*index) } else { None })
            .collect()
    }

    /// The nodes in it that have no operands.
    pub fn leaves(&self) -> Vec<&Node> {
        let mut leaves = Vec::new();
        self.add_leaves(&mut leaves);
        leaves
    }

    fn add_leaves<'a>(&'a self, leaves: &mut Vec<&'a Node>) {
        match self {
            Node::Plain(_) | Node::Holds(_) | Node::Part(_) => leaves.push(self),
            Node::Not(inner) | Node::Round(_, inner) => inner.add_leaves(leaves),
            Node::Chain(first, rest) => {
                first.add_leaves(leaves);
                rest.iter().for_each(|(_, operand)| operand.add_leaves(leaves));
            }
            Node::Cases(all) => all.iter().for_each(|it| it.add_leaves(leaves)),
        }
    }
}

/// What is computed for many states at once.
#[derive(Clone, Debug)]
pub(crate) enum Part {
    Measure(Measure),
    Filter(Filter),
    /// Another property of the file.
    Named(Node),
}

impl Part {
    /// The parts whose values it reads.
    pub fn operands(&self) -> Vec<usize> {
        let nodes = match self {
            Part::Measure(it) => it.measured.path().iter().flat_map(|it| &it.conditions).map(|it| &it.0).collect(),
            Part::Filter(filter) => vec![&filter.of, &filter.states],
            Part::Named(node) => vec![node],
        };
        nodes.into_iter().flat_map(Node::parts).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub kind: FilterKind,
    pub of: Node,
    pub states: Node,
}

/// A probability or an expected value.
#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub measured: Measured,
    pub aims: Aims,
    /// The comparison with a constant that is the only use of the value, if there is one.
    pub test: Option<(Comparison, Node)>,
    /// The value in plain words.
    pub words: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Measured {
    /// An objective that names no states, and its discount as written.
    Plain(Objective, Option<Literal>),
    Probability(Path),
    /// The same where the environment chooses the successors, so 1 or 0.
    Possibility(Path),
    /// What is earned until the path is sure to hold, or infinity. Without a structure, the steps.
    Until(Option<usize>, Path),
    /// What is earned before the first state with the condition.
    Before(usize, Path),
    /// The reward of the state after this many steps.
    Instant(usize, u64),
    /// The long-run share of the steps in states with the condition.
    Share(Path),
}

impl Measured {
    /// Whether it asks about a formula that is neither safe nor co-safe.
    pub fn is_game(&self) -> bool {
        matches!(self, Measured::Probability(it) | Measured::Possibility(it) if it.outcome_in_the_limit(it.root).is_none())
    }

    /// The position of the structure whose rewards are added up.
    pub fn reward_structure(&self) -> Option<usize> {
        match self {
            Measured::Plain(objective, _) => objective.reward_structure(),
            Measured::Until(structure, _) => *structure,
            Measured::Before(structure, _) => Some(*structure),
            Measured::Probability(_) | Measured::Possibility(_) | Measured::Instant(..) | Measured::Share(_) => None,
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Measured::Plain(..) | Measured::Instant(..) => None,
            Measured::Probability(it)
            | Measured::Possibility(it)
            | Measured::Until(_, it)
            | Measured::Before(_, it)
            | Measured::Share(it) => Some(it),
        }
    }
}

/// A path formula whose negations stand only before conditions. A condition alone is one too.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    /// With their texts.
    pub conditions: Vec<(Node, String)>,
    /// All different, and each after its operands.
    pub claims: Vec<Claim>,
    pub root: usize,
}

/// What is said of a play from some position on. Operands are positions among the claims.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Claim {
    Truth(bool),
    /// That a condition has this truth value.
    Literal(usize, bool),
    All(Vec<usize>),
    Any(Vec<usize>),
    Next(usize),
    /// The second holds at some position within the windows, and the first at all before it.
    Until(usize, usize, Vec<Window>),
    /// The second holds at every position within the windows, unless the first has held before it.
    Release(usize, usize, Vec<Window>),
}

/// Bounds on what the steps so far add up to. Each is a fraction, with whether it is strict.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Window {
    /// The reward structure, or `None` for the number of steps, whose bounds are never strict.
    pub rewards: Option<usize>,
    pub least: Option<(Number, bool)>,
    pub most: Option<(Number, bool)>,
}

impl Claim {
    pub fn operands(&self) -> impl Iterator<Item = usize> {
        let (listed, pair) = match *self {
            Claim::Truth(_) | Claim::Literal(..) => (&[][..], [None; 2]),
            Claim::All(ref operands) | Claim::Any(ref operands) => (&operands[..], [None; 2]),
            Claim::Next(inner) => (&[][..], [Some(inner), None]),
            Claim::Until(first, second, _) | Claim::Release(first, second, _) => (&[][..], [Some(first), Some(second)]),
        };
        listed.iter().copied().chain(pair.into_iter().flatten())
    }
}

impl Path {
    /// For a `U` or an `R`: whether it is the former, its operands and its windows.
    pub fn temporal(&self, claim: usize) -> Option<(bool, usize, usize, &[Window])> {
        match &self.claims[claim] {
            Claim::Until(first, second, windows) => Some((true, *first, *second, windows)),
            Claim::Release(first, second, windows) => Some((false, *first, *second, windows)),
            _ => None,
        }
    }

    /// For a `U` or an `R` that no step bound ends, whether it is the former.
    pub fn endless(&self, claim: usize) -> Option<bool> {
        self.temporal(claim).filter(|it| !closes(it.3)).map(|it| it.0)
    }

    /// These claims and all inside them, each after its operands.
    pub fn inside(&self, roots: &[usize]) -> impl Iterator<Item = usize> + use<> {
        let mut is_inside = vec![false; self.claims.len()];
        roots.iter().for_each(|&root| is_inside[root] = true);
        for claim in (0..self.claims.len()).rev() {
            if is_inside[claim] {
                self.claims[claim].operands().for_each(|operand| is_inside[operand] = true);
            }
        }
        (0..is_inside.len()).filter(move |&claim| is_inside[claim])
    }

    /// Whether the claim holds on every play that never decides it: false if it is co-safe, and true if it is safe.
    pub fn outcome_in_the_limit(&self, claim: usize) -> Option<bool> {
        let has = |is_until| self.inside(&[claim]).any(|it| self.endless(it) == Some(is_until));
        if has(false) { (!has(true)).then_some(true) } else { Some(false) }
    }
}

/// A play that earns nothing never leaves a window on rewards.
fn closes(windows: &[Window]) -> bool {
    windows.iter().any(|window| window.rewards.is_none() && window.most.is_some())
}
