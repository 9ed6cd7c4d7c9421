//! Random tiny robust MDPs, full of what trips solvers: zero rewards, ties, self-loops, unreachable states, changing
//! supports and rare steps.

use fastrand::Rng;
use rmdp::formats::{Source, load};
use rmdp::model::{Model, ModelBuilder, StateId, StateNames};
use rmdp::query::Objective;
use rmdp::uncertainty::Norm;

use crate::brute_force::{repeatable_steps, stops};
use crate::one_of;
use crate::random_sets::{budgeted, distribution, polytope};
use crate::rational::{Q, dot, double, ratio, unit};
use crate::written_set::WrittenSet;

/// Keeps the brute force quick.
const MAX_POLICY_PAIRS: usize = 400;

#[derive(Clone)]
pub struct Action {
    /// For the step to each state.
    pub rewards: Vec<Q>,
    pub successors: Vec<usize>,
    pub set: WrittenSet,
    /// As distributions over all states.
    pub corners: Vec<Vec<Q>>,
}

#[derive(Clone)]
pub struct Game {
    pub states: Vec<Vec<Action>>,
    pub goal: Vec<bool>,
    pub safe: Vec<bool>,
    /// The probability of the rare steps, if there are any.
    pub rare: Option<Q>,
    /// Of a finite horizon.
    pub discount: Q,
}

/// The kinds of model to draw from.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Ordinary,
    /// Every set is a single distribution.
    Exact,
    /// Probabilities from 1e-9 to 1 − 1e-9, and actions that differ by as little.
    Extreme,
    /// The same, with every set a list of its corners, so that no probability is a difference of larger numbers.
    WrittenOut,
    /// One of the others, with rewards on successors, and of both signs under every objective.
    Signed,
    /// Ordinary or signed, with budgeted sets.
    Budgeted,
    /// The same with sets over all states.
    Anywhere,
}

/// What the random choices for one model lean to.
struct Style {
    states: usize,
    rewards: Vec<i64>,
    rare: Option<Q>,
    family: Family,
}

impl Action {
    pub fn new(reward: Q, successors: Vec<usize>, set: WrittenSet, states: usize) -> Action {
        let spread = |corner: Vec<Q>| {
            let mut row = vec![Q::ZERO; states];
            successors.iter().zip(corner).for_each(|(&state, p)| row[state] = p);
            row
        };
        Action {
            corners: set.corners(successors.len()).into_iter().map(spread).collect(),
            rewards: vec![reward; states],
            successors,
            set,
        }
    }

    fn random(rng: &mut Rng, style: &Style, state: usize) -> Action {
        let mut successors: Vec<usize> = (0..style.states).collect();
        rng.shuffle(&mut successors);
        successors.truncate(one_of(rng, &[1, 1, 2, 2, 2, 3, 3]));
        if rng.u8(..4) == 0 && !successors.contains(&state) {
            successors[0] = state;
        }
        let (n, rare) = (successors.len(), style.rare.as_ref().filter(|_| rng.bool()));
        let set = if n == 1 || style.family == Family::Exact {
            WrittenSet::Point(distribution(rng, n, rare))
        } else if style.family == Family::WrittenOut {
            WrittenSet::Vertices(polytope(rng, n, rare).corners(n))
        } else {
            polytope(rng, n, rare)
        };
        Action::new(ratio(one_of(rng, &style.rewards), 10), successors, set, style.states)
    }

    /// With a set over all `states` around a new distribution. Its corners are those of the set written in full.
    fn over_all_states(&self, rng: &mut Rng, states: usize) -> Action {
        let center = distribution(rng, self.successors.len(), None);
        let (radius, is_ball) = (ratio(one_of(rng, &[1, 1, 2, 3, 5, 10]), 10), states <= 4 && rng.bool());
        let around = |center: Vec<Q>| match is_ball {
            true => WrittenSet::Ball { norm: Norm::P(1), center, radius: &radius * ratio(2, 1), weights: None },
            false => WrittenSet::Contamination { center, radius: radius.clone() },
        };
        let mut spread = vec![Q::ZERO; states];
        self.successors.iter().zip(&center).for_each(|(&state, p)| spread[state] = p.clone());
        let mean = dot(&spread, &self.rewards);
        let reward = |state| if self.successors.contains(&state) { &self.rewards[state] } else { &mean }.clone();
        Action {
            rewards: (0..states).map(reward).collect(),
            successors: self.successors.clone(),
            set: WrittenSet::Anywhere(around(center).into()),
            corners: around(spread).corners(states),
        }
    }

    /// Nearly the same action: with a little more reward, or one of its distributions with a little mass led astray.
    fn near_tie(self, rng: &mut Rng, style: &Style) -> Action {
        let little = ratio(1, 10u64.pow(rng.u32(6..=12)));
        if rng.bool() {
            return Action { rewards: self.rewards.iter().map(|reward| reward + &little).collect(), ..self };
        }
        let mut row: Vec<Q> = one_of(rng, &self.corners).iter().map(|p| p * (Q::ONE - &little)).collect();
        row[rng.usize(..style.states)] += little;
        let (successors, p) = row.into_iter().enumerate().filter(|(_, p)| !p.is_zero()).unzip();
        Action::new(self.rewards[0].clone(), successors, WrittenSet::Point(p), style.states)
    }
}

fn pairs(states: &[Vec<Action>]) -> usize {
    states.iter().map(|actions| actions.iter().map(|action| action.corners.len()).sum::<usize>()).product()
}

impl Game {
    pub fn random(rng: &mut Rng, allows_negative: bool, family: Family) -> Game {
        let mut rewards = one_of(rng, &[&[0, 0, 0, 0, 0, 10][..], &[0, 0, 10, 20], &[0, 0, 1, 3, 10, 25, 70]]).to_vec();
        if allows_negative && rng.bool() {
            rewards.extend([-10, -3]);
        }
        let rare = match family {
            Family::Extreme | Family::WrittenOut => Some(ratio(1, 10u64.pow(one_of(rng, &[3, 5, 7, 9, 9])))),
            _ => (rng.u8(..8) == 0).then(|| ratio(1, one_of(rng, &[100, 1000, 1_000_000]))),
        };
        let style = Style { states: rng.usize(2..=6), rewards, rare, family };
        let actions = |state: usize| {
            if state + 2 >= style.states && state > 0 && rng.bool() {
                let reward = ratio(if allows_negative { one_of(rng, &style.rewards) } else { 0 }, 10);
                return vec![Action::new(reward, vec![state], WrittenSet::Point(unit(1, 0)), style.states)];
            }
            (0..one_of(rng, &[1, 1, 2, 2, 3])).map(|_| Action::random(rng, &style, state)).collect()
        };
        let mut states: Vec<Vec<Action>> = (0..style.states).map(actions).collect();
        for actions in states.iter_mut().filter(|_| matches!(family, Family::Extreme | Family::WrittenOut)) {
            if rng.bool() {
                let twin = one_of(rng, actions).near_tie(rng, &style);
                actions.insert(rng.usize(..=actions.len()), twin);
            }
        }
        while pairs(&states) > MAX_POLICY_PAIRS {
            let state = rng.usize(..style.states);
            states[state].remove(0);
            if states[state].is_empty() {
                states[state].push(Action::random(rng, &style, state));
            }
        }
        let goal = (0..style.states).map(|state| state + 1 == style.states || rng.u8(..12) == 0).collect();
        Game {
            states,
            goal,
            safe: (0..style.states).map(|_| rng.u8(..4) > 0).collect(),
            rare: style.rare,
            discount: Q::ONE,
        }
    }

    /// A model with an objective that suits its rewards, and that objective in the syntax of queries.
    pub fn with_objective(rng: &mut Rng, family: Family) -> (Game, Objective, String) {
        if family == Family::Signed {
            return Game::with_signed_rewards(rng);
        }
        if family == Family::Budgeted || family == Family::Anywhere {
            let base = one_of(rng, &[Family::Exact, Family::Exact, Family::Ordinary, Family::Signed, Family::Signed]);
            let (mut game, objective, text) = Game::with_objective(rng, base);
            // Steps to all states would mostly let both signs be repeated.
            if family == Family::Anywhere && stops(&game, &objective).is_some() && rng.u8(..4) > 0 {
                let rewards = game.states.iter_mut().flatten().flat_map(|action| &mut action.rewards);
                rewards.for_each(|reward| *reward = reward.clone().max(Q::ZERO));
            }
            game.replace_sets(rng, family);
            return (game, objective, text);
        }
        let kind = rng.u8(..24);
        let game = Game::random(rng, kind < 7, family);
        let (rewards, target, safe, k) = (0, game.goal.clone(), game.safe.clone(), rng.u64(..6));
        let discount = one_of(rng, &[0.0, 0.5, 0.9, 0.99]);
        let (objective, text) = match kind {
            0..=4 => (Objective::LongRunAverage { rewards }, "R [S]".into()),
            5 => (Objective::Discounted { rewards, discount }, format!("R [Cdiscount={discount}]")),
            6 => (Objective::FiniteHorizon { rewards, steps: k }, format!("R [C<={k}]")),
            7..=9 => (Objective::TotalReward { rewards, target: None }, "R [C]".into()),
            10..=12 => (Objective::TotalReward { rewards, target: Some(target) }, r#"R [Fc "goal"]"#.into()),
            13..=16 => (Objective::ShortestPath { rewards, target }, r#"R [F "goal"]"#.into()),
            17 | 18 => (Objective::Reach { through: None, target, steps: None }, r#"P [F "goal"]"#.into()),
            19 | 20 => (Objective::Reach { through: Some(safe), target, steps: None }, r#"P ["safe" U "goal"]"#.into()),
            21 | 22 => (Objective::Safety { safe, steps: None }, r#"P [G "safe"]"#.into()),
            _ => match rng.u8(..4) {
                0 => (Objective::Next { target }, r#"P [X "goal"]"#.into()),
                1 => (Objective::Safety { safe, steps: Some(k) }, format!(r#"P [G<={k} "safe"]"#)),
                2 => (Objective::Reach { through: None, target, steps: Some(k) }, format!(r#"P [F<={k} "goal"]"#)),
                _ => (
                    Objective::Reach { through: Some(safe), target, steps: Some(k) },
                    format!(r#"P ["safe" U<={k} "goal"]"#),
                ),
            },
        };
        (game, objective, text)
    }

    /// Gives some actions a set of this family, as far as the brute force stays quick.
    fn replace_sets(&mut self, rng: &mut Rng, family: Family) {
        let count = self.states.len();
        for _ in 0..2 * count {
            let state = rng.usize(..count);
            let position = rng.usize(..self.states[state].len());
            let old = self.states[state][position].clone();
            self.states[state][position] = if family == Family::Anywhere {
                old.over_all_states(rng, count)
            } else {
                let center = distribution(rng, old.successors.len(), None);
                let new = Action::new(Q::ZERO, old.successors.clone(), budgeted(rng, center, None), count);
                Action { rewards: old.rewards.clone(), ..new }
            };
            if pairs(&self.states) > MAX_POLICY_PAIRS {
                self.states[state][position] = old;
            }
        }
    }

    fn with_signed_rewards(rng: &mut Rng) -> (Game, Objective, String) {
        let family =
            one_of(rng, &[Family::Ordinary, Family::Ordinary, Family::Exact, Family::Extreme, Family::WrittenOut]);
        let mut drawn = std::iter::repeat_with(|| Game::with_objective(rng, family));
        let (mut game, objective, text) = drawn.find(|(_, _, text)| text.starts_with('R')).unwrap();
        let rewards = one_of(rng, &[&[0, 0, 0, 10, -10][..], &[0, 0, 10, 3], &[0, 0, -10, -3], &[0, 1, -7, 25, -20]]);
        for action in game.states.iter_mut().flatten() {
            match rng.u8(..4) {
                0 | 1 => action.rewards.fill_with(|| ratio(one_of(rng, rewards), 10)),
                2 => action.rewards.fill(ratio(one_of(rng, rewards), 10)),
                _ => {}
            }
        }
        // Most such models repeat both signs, and would only test the refusal.
        if let Some(stops) = stops(&game, &objective) {
            let (keeps_gains, keeps_losses) = (rng.u8(..3) == 0, rng.u8(..3) == 0);
            for (from, action, to) in repeatable_steps(&game, &stops) {
                let reward = &mut game.states[from][action].rewards[to];
                if !if *reward > Q::ZERO { keeps_gains } else { keeps_losses } {
                    *reward = Q::ZERO;
                }
            }
        }
        (game, objective, text)
    }

    /// Whether a step that can be taken from a state other than the `stops` has a negative reward.
    pub fn has_losses_outside(&self, stops: &[bool]) -> bool {
        let actions = self.states.iter().zip(stops).filter(|(_, stops)| !**stops).flat_map(|(actions, _)| actions);
        let mut steps =
            actions.flat_map(|action| action.corners.iter().flat_map(|corner| corner.iter().zip(&action.rewards)));
        steps.any(|(p, reward)| !p.is_zero() && *reward < Q::ZERO)
    }

    /// The least probability that a set does not list but leaves to be worked out, or 1. Rounding the set's numbers
    /// changes it by a share that grows as it shrinks.
    pub fn least_remainder(&self) -> f64 {
        let is_listed = |action: &&Action| matches!(action.set, WrittenSet::Point(_) | WrittenSet::Vertices(_));
        let entries = self.states.iter().flatten().filter(|action| !is_listed(action)).flat_map(|a| a.corners.concat());
        entries.filter(|p| !p.is_zero()).map(|p| double(&p)).fold(1.0, f64::min)
    }

    pub fn model(&self) -> Model {
        if !self.states.iter().flatten().all(|action| action.set.has_shape()) {
            return load(&[Source::new("m.json", self.json())], &[]).unwrap().model().clone();
        }
        let mut builder = ModelBuilder::new([String::new()]);
        for actions in &self.states {
            for (position, action) in actions.iter().enumerate() {
                let name = builder.add_action_name(&format!("a{position}"));
                let set = builder.add_set(action.set.shape(), action.successors.len()).unwrap();
                let successors: Vec<StateId> = action.successors.iter().map(|&state| StateId(state as u32)).collect();
                builder.add_choice(name, set, &successors, &[0.0]);
                let rewards: Vec<f64> = action.successors.iter().map(|&to| double(&action.rewards[to])).collect();
                builder.set_successor_rewards(0, &rewards);
            }
            builder.end_state();
        }
        builder.finish(vec![StateId(0)], StateNames::Numbered).unwrap()
    }

    /// For repeating a failure on the command line.
    pub fn json(&self) -> String {
        let names =
            |states: &mut dyn Iterator<Item = usize>| format!("{:?}", Vec::from_iter(states.map(|s| format!("s{s}"))));
        let label = |holds: &[bool]| names(&mut (0..holds.len()).filter(|&state| holds[state]));
        let action = |(position, action): (usize, &Action)| {
            let (to, set) = (names(&mut action.successors.iter().copied()), action.set.json());
            let rewards = Vec::from_iter(action.successors.iter().map(|&to| action.rewards[to].to_string()));
            format!(r#"{{"name": "a{position}", "to": {to}, "successor_rewards": {rewards:?}, "set": {set}}}"#)
        };
        let state = |(number, actions): (usize, &Vec<Action>)| {
            let actions: Vec<String> = actions.iter().enumerate().map(action).collect();
            format!(r#"{{"name": "s{number}", "actions": [{}]}}"#, actions.join(", "))
        };
        let states = self.states.iter().enumerate().map(state).collect::<Vec<_>>().join(", ");
        let labels = format!(r#"{{"goal": {}, "safe": {}}}"#, label(&self.goal), label(&self.safe));
        format!(r#"{{"rmdp": 1, "initial": "s0", "labels": {labels}, "states": [{states}]}}"#)
    }
}
