//! Strategy iteration in exact rationals (Hoffman and Karp), on the first terms of each [`Series`].
//!
//! With all terms it is that of a discounted game, and ends in policies that are optimal for every objective. A few
//! terms nearly always do, so more are taken only when the result has no certificate.

use rustc_hash::{FxHashMap, FxHashSet};

use super::series::{Profile, Series};
use crate::certificate::{Entry, Game, Q, Stage, expectation};
use crate::solver::{Side, Solver};
use crate::uncertainty::Aim;
use crate::work::Pace;

pub(super) struct Iteration<'a> {
    game: &'a Game,
    profile: Profile,
    /// The terms after the bias.
    depth: usize,
}

impl<'a> Iteration<'a> {
    /// Starts from the solver's choices, and the corners that are best on its bounds or else nearest to its picks.
    pub async fn new(game: &'a Game, solver: &Solver, pace: &Pace) -> Iteration<'a> {
        let mut stage = Stage::new(pace, "reading the policies", game.model.state_count() as f64);
        let (policy, mut profile) = (solver.policy(), vec![None; game.model.state_count()]);
        let (side, liking) = if game.environment == Aim::Max { (Side::Lower, 1.0) } else { (Side::Upper, -1.0) };
        for state in game.open_states() {
            let choice = policy.choice(state);
            let picked = solver.model().outcomes(choice, policy.distribution(choice), policy.destination(choice));
            let picked: FxHashMap<_, _> = picked.into_iter().collect();
            let score = |(position, &successor)| {
                let (value, p) = (solver.evidence(successor, side).0, picked.get(&successor).copied().unwrap_or(0.0));
                let worth = value.map_or(Q::ZERO, |value| value + game.reward(choice, position));
                let is_shunned = Q::try_from(if p == 0.0 { -liking } else { 0.0 });
                [is_shunned.unwrap_or(Q::ZERO), worth, Q::try_from(liking * p).unwrap_or(Q::ZERO)]
            };
            let scores: Vec<[Q; 3]> = game.model.successors(choice).iter().enumerate().map(score).collect();
            profile[state] = Some((choice, game.pick(choice, game.environment, &scores)));
            stage.advance().await;
        }
        Iteration { game, profile, depth: 0 }
    }

    /// Improves the policies until neither player can, or until ties in later terms make them go round in circles.
    pub async fn settle(&mut self, pace: &Pace) -> Vec<Entry> {
        let mut seen = FxHashSet::default();
        loop {
            let stage = &mut Stage::new(pace, "solving in fractions", self.game.model.state_count() as f64);
            let series = Series::of(self.game, &self.profile, self.depth, stage).await;
            // An opposed agent waits for the environment's best response.
            let waits = self.game.agent != self.game.environment;
            let is_new = seen.insert(self.profile.clone());
            if !is_new
                || !(waits && self.improve(&series, false, stage).await || self.improve(&series, true, stage).await)
            {
                return self.game.model.states().map(|state| series.entry(state)).collect();
            }
        }
    }

    /// Takes more terms. Returns false if there are enough to tell any two policies apart.
    pub fn look_further(&mut self) -> bool {
        let has_all = self.depth > self.game.model.state_count();
        self.depth = (2 * self.depth).max(1);
        !has_all
    }

    /// Makes every switch that is strictly better, and says whether there was one.
    async fn improve(&mut self, series: &Series<'_>, may_agent_switch: bool, stage: &mut Stage<'_>) -> bool {
        let (game, mut has_switched) = (self.game, false);
        let worth = |p: &[Q], scores: &[Vec<Q>]| {
            (0..scores[0].len()).map(|term| expectation(p, scores, term)).collect::<Vec<_>>()
        };
        let aim = if may_agent_switch { game.agent } else { game.environment };
        for (state, held) in game.model.states().zip(&mut self.profile) {
            let Some(held) = held else { continue };
            let (mut best, current) = (worth(&held.1, &series.scores(held.0)), held.0);
            for choice in game.model.choices(state).filter(|&choice| may_agent_switch || choice == current) {
                let scores = series.scores(choice);
                let pick = game.pick(choice, game.environment, &scores);
                let offered = worth(&pick, &scores);
                if if aim == Aim::Max { offered > best } else { offered < best } {
                    (best, *held, has_switched) = (offered, (choice, pick), true);
                }
                stage.tick().await;
            }
        }
        has_switched
    }
}
