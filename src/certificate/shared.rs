//! States whose L1 balls share one radius, against an opposed agent. The environment wants a low score here.

use std::cmp::Ordering;

use super::polytope::{Polytope, expectation};
use super::value::Q;

/// The actions of a state that share the mass which may move.
pub(super) struct Shared<'a> {
    /// Each has its centre, and a score for each successor.
    pub actions: Vec<(&'a [Q], Vec<Vec<Q>>)>,
    pub movable: &'a Q,
}

/// What it takes to push an action's expectation down to a level.
struct Push {
    mass: Q,
    /// The mass for one more unit, or for one less.
    rate: Q,
}

/// Moves mass from the highest values to the least. `None` if all of it does not suffice.
fn push(center: &[Q], values: &[Q], level: &Q) -> Option<Push> {
    let least = values.iter().min()?;
    let mut donors: Vec<_> = values.iter().zip(center).filter(|(value, _)| *value > least).collect();
    donors.sort();
    let mut above = values.iter().zip(center).fold(-level, |sum, (value, p)| sum + value * p);
    let mut push = Push { mass: Q::ZERO, rate: Q::ZERO };
    while above > Q::ZERO {
        let (value, p) = donors.pop()?;
        push.rate = Q::ONE / (value - least);
        let moved = (&above * &push.rate).min(p.clone());
        above -= &moved * (value - least);
        push.mass += moved;
    }
    Some(push)
}

fn sign(numbers: impl IntoIterator<Item = Q>) -> Ordering {
    numbers.into_iter().find(|number| !number.is_zero()).map_or(Ordering::Equal, |number| number.cmp(&Q::ZERO))
}

impl Shared<'_> {
    /// The least expected score of one action, if this much of its mass may move.
    fn lowest(&self, action: usize, movable: Q) -> Vec<Q> {
        let (center, scores) = &self.actions[action];
        let opposite: Vec<Vec<Q>> = scores.iter().map(|score| score.iter().map(|it| -it).collect()).collect();
        let p = Polytope::Movable { center: center.to_vec(), limits: None, movable }.best(&opposite);
        (0..scores[0].len()).map(|place| expectation(&p, scores, place)).collect()
    }

    /// The push of each action to this level, for the `values` of its successors.
    fn pushes(&self, values: &[Vec<Q>], level: &Q) -> Vec<Option<Push>> {
        self.actions.iter().zip(values).map(|((center, _), values)| push(center, values, level)).collect()
    }

    /// The value of the game, for scores of one number: the lowest level that the mass can push all actions to. The mass
    /// needed is convex and piecewise linear in the level, so Newton's method gets there exactly, from below.
    pub fn value(&self) -> Q {
        let values: Vec<Vec<Q>> = self.actions.iter().map(|(_, scores)| scores.concat()).collect();
        let alone = (0..values.len()).flat_map(|action| self.lowest(action, self.movable.clone()));
        let mut level = alone.max().unwrap_or_default();
        loop {
            let pushes = self.pushes(&values, &level).into_iter().flatten();
            let (lack, rate) =
                pushes.fold((-self.movable, Q::ZERO), |(mass, rate), it| (mass + it.mass, rate + it.rate));
            if lack <= Q::ZERO {
                return level;
            }
            level += lack / rate;
        }
    }

    /// Each score as one number, in which the later places count far less. It only guides the search for moves.
    fn flattened(&self) -> Vec<Vec<Q>> {
        let size = |number: &Q| if *number < Q::ZERO { -number } else { number.clone() };
        let (all, mut unit, mut units) = (|| self.actions.iter().flat_map(|(_, scores)| scores), Q::ONE, Vec::new());
        for place in 0..self.actions[0].1[0].len() {
            let sizes = || all().map(|score| size(&score[place])).filter(|size| !size.is_zero());
            units.push(&unit / sizes().max().unwrap_or(Q::ONE));
            if let Some(least) = sizes().min() {
                unit = least * &units[place] / Q::from(u128::MAX);
            }
        }
        let flat = |score: &Vec<Q>| score.iter().zip(&units).fold(Q::ZERO, |sum, (number, unit)| sum + number * unit);
        self.actions.iter().map(|(_, scores)| scores.iter().map(flat).collect()).collect()
    }

    /// The greatest sign of an action's expected score, under some split that is good for the environment.
    pub fn at_most(&self) -> Ordering {
        let pushes = self.pushes(&self.flattened(), &Q::ZERO);
        let needs: Vec<Q> = pushes.into_iter().map(|it| it.map_or(self.movable.clone(), |it| it.mass)).collect();
        let spare = needs.iter().fold(self.movable.clone(), |left, need| left - need);
        let (is_enough, bonus) = (spare >= Q::ZERO, spare / Q::from(needs.len()));
        let split = needs.into_iter().map(|need| if is_enough { need + &bonus } else { Q::ZERO });
        split.enumerate().map(|(action, mass)| sign(self.lowest(action, mass))).max().unwrap_or(Ordering::Less)
    }

    /// The least sign of the expected score, under some mixture that is good for the agent.
    pub fn at_least(&self) -> Ordering {
        let pushes = self.pushes(&self.flattened(), &Q::ZERO);
        let weights: Vec<Q> = pushes.into_iter().map(|it| it.map_or(Q::ZERO, |it| it.rate)).collect();
        if weights.iter().all(Q::is_zero) {
            return Ordering::Less;
        }
        // The environment moves first the mass whose weighted score falls most.
        let (mut total, mut offers) = (vec![Q::ZERO; self.actions[0].1[0].len()], Vec::new());
        for ((center, scores), weight) in self.actions.iter().zip(&weights) {
            let least = scores.iter().min().expect("an action has a successor");
            for (p, score) in center.iter().zip(scores) {
                total.iter_mut().zip(score).for_each(|(total, number)| *total += weight * p * number);
                offers
                    .push((score.iter().zip(least).map(|(own, least)| weight * (own - least)).collect::<Vec<Q>>(), p));
            }
        }
        offers.sort();
        let mut left = self.movable.clone();
        for (fall, p) in offers.into_iter().rev() {
            let moved = left.clone().min(p.clone());
            total.iter_mut().zip(fall).for_each(|(total, fall)| *total -= &moved * fall);
            left -= moved;
        }
        sign(total)
    }
}
