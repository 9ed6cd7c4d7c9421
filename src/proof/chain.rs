//! A Markov chain in exact rationals, factored once so that many sums over it are cheap.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use crate::certificate::{Q, Stage};
use crate::graph::{StateLists, strongly_connected_components};
use crate::model::StateId;

/// The positive weights of a state's successors. They sum to at most 1.
pub(super) type Row = Vec<(StateId, Q)>;

pub(super) struct Chain {
    /// One state of each closed class, with its row. A sum stops at them.
    anchors: Vec<(StateId, Row)>,
    is_recurrent: Vec<bool>,
    /// Each component after those that it leads to.
    components: Vec<Vec<Removal>>,
}

/// One step of Gaussian elimination inside a component.
struct Removal {
    state: StateId,
    /// The state's own successors in other components.
    exits: Row,
    /// The expected number of visits before the state is left.
    visits: Q,
    /// The states removed later that lead to it, and those that it leads to when it is left.
    sources: Row,
    targets: Row,
}

fn weighted(row: &Row, values: &[Q]) -> Q {
    row.iter().filter(|(to, _)| !values[*to].is_zero()).fold(Q::ZERO, |sum, (to, weight)| sum + weight * &values[*to])
}

pub(super) async fn minus(mut values: Vec<Q>, others: &[Q], stage: &mut Stage<'_>) -> Vec<Q> {
    for (value, other) in values.iter_mut().zip(others) {
        *value -= other;
        stage.tick().await;
    }
    values
}

fn components(rows: &[Row]) -> StateLists {
    let mut edges = StateLists::default();
    rows.iter().for_each(|row| edges.push(row.iter().map(|(to, _)| *to)));
    strongly_connected_components(
        rows.len(),
        (0..rows.len() as u32).map(StateId),
        |_| true,
        |from| &edges[from.index()],
    )
}

impl Chain {
    /// Advances the `stage` once for each state.
    pub async fn new(mut rows: Vec<Row>, stage: &mut Stage<'_>) -> Chain {
        let (classes, count) = (components(&rows), rows.len());
        let class_of = classes.membership(count);
        let (mut anchors, mut is_recurrent) = (Vec::new(), vec![false; count]);
        for class in classes.iter() {
            let keeps_all = |&state: &StateId| {
                rows[state].iter().all(|(to, _)| class_of[*to] == class_of[state])
                    && rows[state].iter().fold(Q::ZERO, |sum, (_, weight)| sum + weight).is_one()
            };
            if class.iter().all(keeps_all) {
                class.iter().for_each(|&state| is_recurrent[state] = true);
                anchors.push((class[0], std::mem::take(&mut rows[class[0]])));
            }
            stage.tick().await;
        }
        let (components, mut removals) = (components(&rows), Vec::new());
        for component in 0..components.len() {
            removals.push(eliminate(&components[component], &mut rows, stage).await);
        }
        Chain { anchors, is_recurrent, components: removals }
    }

    /// The expected sum of `rewards` up to an anchor, whose own reward is the last.
    pub async fn sum(&self, mut rewards: Vec<Q>, stage: &mut Stage<'_>) -> Vec<Q> {
        for removals in &self.components {
            for Removal { state, exits, visits, sources, .. } in removals {
                let earned = (weighted(exits, &rewards) + &rewards[*state]) * visits;
                for (source, weight) in sources.iter().filter(|_| !earned.is_zero()) {
                    rewards[*source] += weight * &earned;
                    stage.tick().await;
                }
                rewards[*state] = earned;
                stage.tick().await;
            }
            for Removal { state, targets, .. } in removals.iter().rev() {
                for (to, weight) in targets {
                    let later = weight * &rewards[*to];
                    rewards[*state] += later;
                    stage.tick().await;
                }
            }
        }
        rewards
    }

    /// The long-run average of `rewards`: in a closed class, those of a round trip from its anchor over its length.
    pub async fn average(&self, rewards: &[Q], stage: &mut Stage<'_>) -> Vec<Q> {
        let earned = self.round_trips(rewards, stage).await;
        let lengths = self.round_trips(&vec![Q::ONE; rewards.len()], stage).await;
        let mut averages = vec![Q::ZERO; rewards.len()];
        for (((anchor, _), earned), length) in self.anchors.iter().zip(earned).zip(lengths) {
            averages[*anchor] = earned / length;
        }
        self.sum(averages, stage).await
    }

    /// For each anchor, the expected sum of `rewards` until the play is back there.
    async fn round_trips(&self, rewards: &[Q], stage: &mut Stage<'_>) -> Vec<Q> {
        let states = rewards.iter().zip(&self.is_recurrent);
        let mut inside: Vec<Q> =
            states.map(|(reward, &counts)| if counts { reward.clone() } else { Q::ZERO }).collect();
        self.anchors.iter().for_each(|(anchor, _)| inside[*anchor] = Q::ZERO);
        let sums = self.sum(inside, stage).await;
        self.anchors.iter().map(|(anchor, row)| &rewards[*anchor] + weighted(row, &sums)).collect()
    }

    /// For `rewards` whose average is 0: the vector `h = rewards + P·h` whose own average is 0.
    pub async fn bias(&self, mut rewards: Vec<Q>, stage: &mut Stage<'_>) -> Vec<Q> {
        self.anchors.iter().for_each(|(anchor, _)| rewards[*anchor] = Q::ZERO);
        let sums = self.sum(rewards, stage).await;
        let averages = self.average(&sums, stage).await;
        minus(sums, &averages, stage).await
    }
}

/// Removes the states with the fewest neighbours first, which keeps a grid's rows short.
async fn eliminate(members: &[StateId], rows: &mut [Row], stage: &mut Stage<'_>) -> Vec<Removal> {
    let position: FxHashMap<StateId, usize> = members.iter().copied().zip(0..).collect();
    let (mut targets, mut sources) = (vec![BTreeMap::new(); members.len()], vec![BTreeSet::new(); members.len()]);
    for (from, &state) in members.iter().enumerate() {
        for (to, weight) in rows[state].extract_if(.., |(to, _)| position.contains_key(to)) {
            targets[from].insert(position[&to], weight);
            sources[position[&to]].insert(from);
        }
        stage.tick().await;
    }
    let mut queue: BinaryHeap<_> =
        (0..members.len()).map(|at| (Reverse(targets[at].len() * sources[at].len()), at)).collect();
    let mut removals = Vec::with_capacity(members.len());
    while let Some((Reverse(fill), at)) = queue.pop() {
        let now = targets[at].len() * sources[at].len();
        if now > fill {
            queue.push((Reverse(now), at));
            continue;
        }
        let mut onward = std::mem::take(&mut targets[at]);
        let visits = Q::ONE / (Q::ONE - onward.remove(&at).unwrap_or(Q::ZERO));
        for (&to, weight) in &mut onward {
            *weight *= &visits;
            sources[to].remove(&at);
            stage.tick().await;
        }
        let mut inward = Row::new();
        for from in std::mem::take(&mut sources[at]) {
            let Some(weight) = targets[from].remove(&at) else { continue };
            for (&to, further) in &onward {
                *targets[from].entry(to).or_insert(Q::ZERO) += &weight * further;
                sources[to].insert(from);
                stage.tick().await;
            }
            inward.push((members[from], weight));
        }
        let (state, targets) = (members[at], onward.into_iter().map(|(to, weight)| (members[to], weight)).collect());
        removals.push(Removal { state, exits: std::mem::take(&mut rows[state]), visits, sources: inward, targets });
        stage.advance().await;
    }
    removals
}
