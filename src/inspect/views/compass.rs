//! Which way an action points on a grid.

use rustc_hash::FxHashMap;

use crate::model::{ChoiceId, Model, StateId};

/// A step of −1, 0 or 1 along each of the two variables.
pub(super) type Direction = [i8; 2];

/// A drift along a variable counts if it is at least this share of the largest drift, and of a whole step.
const SHARE_OF_LARGEST: f64 = 0.5;
const SHARE_OF_STEP: f64 = 0.1;

pub(super) struct Compass {
    centres: Vec<Vec<f64>>,
    /// Where each action's name leads on average.
    by_label: FxHashMap<String, Direction>,
}

impl Compass {
    pub fn new(model: &Model, places: &[[i64; 2]]) -> Compass {
        let centres: Vec<_> = model.sets().iter().map(|set| set.middle()).collect();
        let mut drifts: FxHashMap<&str, ([f64; 2], f64)> = FxHashMap::default();
        for state in model.states() {
            for choice in model.choices(state) {
                let (drift, count) = drifts.entry(model.action_label(choice)).or_default();
                *count += 1.0;
                for (&successor, probability) in
                    model.listed_successors(choice).iter().zip(&centres[model.set_id(choice)])
                {
                    let step = towards(places[state], places[successor]);
                    *drift = [0, 1].map(|axis| drift[axis] + probability * f64::from(step[axis]));
                }
            }
        }
        let snap = |(drift, count): ([f64; 2], f64)| {
            let least = (drift[0].abs().max(drift[1].abs()) * SHARE_OF_LARGEST).max(count * SHARE_OF_STEP);
            drift.map(|along| if along.abs() >= least { along.signum() as i8 } else { 0 })
        };
        Compass { centres, by_label: drifts.into_iter().map(|(label, drift)| (label.into(), snap(drift))).collect() }
    }

    /// Where the actions with any of these names lead.
    pub fn direction_of(&self, names: [&str; 2]) -> Option<Direction> {
        let is_named = |label: &str| names.iter().any(|name| name.eq_ignore_ascii_case(label));
        self.by_label.iter().find(|(label, _)| is_named(label)).map(|(_, &direction)| direction)
    }

    /// A named action points the same way everywhere, also at a wall. Another points at its likeliest successor.
    pub fn direction(&self, model: &Model, places: &[[i64; 2]], state: StateId, choice: ChoiceId) -> Direction {
        let label = model.action_label(choice);
        if !label.is_empty() && self.by_label[label] != [0, 0] {
            return self.by_label[label];
        }
        let weighted = model.listed_successors(choice).iter().zip(&self.centres[model.set_id(choice)]);
        let likeliest = weighted.max_by(|a, b| a.1.total_cmp(b.1)).map_or(state, |(&successor, _)| successor);
        towards(places[state], places[likeliest])
    }
}

fn towards(from: [i64; 2], to: [i64; 2]) -> Direction {
    [0, 1].map(|axis| to[axis].cmp(&from[axis]) as i8)
}
