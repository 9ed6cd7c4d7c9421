//! What a pair of policies is worth under a discount that is infinitely close to 1.
//!
//! That worth is a series: the long-run average, then the bias, then terms that break ever finer ties (Miller and
//! Veinott, 1969). Lists of its first terms compare as the discounted values do. For a shortest path, the series of the
//! probability to miss the target is woven in, as if ending cost more than any sum.

use super::chain::{Chain, Row, minus};
use crate::certificate::{Entry, Game, Payoff, Q, Stage, Value};
use crate::model::{ChoiceId, StateId};

/// The agent's choice and the environment's pick, for each open state.
pub(super) type Profile = Vec<Option<(ChoiceId, Vec<Q>)>>;

pub(super) struct Series<'a> {
    game: &'a Game,
    /// For each term, its value in every state.
    terms: Vec<Vec<Q>>,
}

/// The number of series that are woven together.
fn strands(game: &Game) -> usize {
    1 + usize::from(matches!(&game.payoff, Payoff::Sum { idle } if idle.finite().is_none()))
}

/// What a step earns in one strand. A stop pays what it is worth more than never stopping.
fn reward(game: &Game, strand: usize, choice: ChoiceId, position: usize) -> Q {
    let (reward, given) = (game.reward(choice, position), game.given(game.model.successors(choice)[position]));
    match &game.payoff {
        Payoff::Sum { idle } if strand == 1 => Q::from(if *idle == Value::INFINITY { 1 } else { -1 }),
        Payoff::Sum { idle } => given.zip(idle.finite()).map_or(reward.clone(), |(given, idle)| reward + given - idle),
        _ => reward.clone(),
    }
}

/// What each state's step is expected to earn in one strand.
async fn rewards(game: &Game, profile: &Profile, strand: usize, stage: &mut Stage<'_>) -> Vec<Q> {
    let mut rewards = vec![Q::ZERO; profile.len()];
    for (expected, held) in rewards.iter_mut().zip(profile) {
        let Some((choice, p)) = held else { continue };
        p.iter().enumerate().for_each(|(position, p)| *expected += p * reward(game, strand, *choice, position));
        stage.tick().await;
    }
    rewards
}

impl<'a> Series<'a> {
    /// With this many terms in each strand after the bias.
    pub async fn of(game: &'a Game, profile: &Profile, depth: usize, stage: &mut Stage<'_>) -> Series<'a> {
        let discount = if let Payoff::Discounted(discount) = &game.payoff { Some(discount) } else { None };
        let row = |(choice, p): &(ChoiceId, Vec<Q>)| -> Row {
            let weights = p.iter().map(|p| discount.map_or(p.clone(), |discount| discount * p));
            game.model
                .successors(*choice)
                .iter()
                .copied()
                .zip(weights)
                .filter(|(_, weight)| !weight.is_zero())
                .collect()
        };
        let mut rows = Vec::with_capacity(profile.len());
        for held in profile {
            rows.push(held.as_ref().map_or(Row::new(), row));
            stage.tick().await;
        }
        let chain = Chain::new(rows, stage).await;
        if discount.is_some() {
            return Series { game, terms: vec![chain.sum(rewards(game, profile, 0, stage).await, stage).await] };
        }
        let (strands, mut terms) = (strands(game), Vec::<Vec<Q>>::new());
        // The second strand is one term behind: its bias is already a finer tie than the first one's.
        for term in 0..strands * (1 + depth) + 1 {
            terms.push(match term / strands {
                0 => chain.average(&rewards(game, profile, term, stage).await, stage).await,
                1 => {
                    let rewards = rewards(game, profile, term - strands, stage).await;
                    chain.bias(minus(rewards, &terms[term - strands], stage).await, stage).await
                }
                _ => chain.bias(terms[term - strands].iter().map(|earlier| -earlier).collect(), stage).await,
            });
        }
        Series { game, terms }
    }

    /// For each successor, the terms of what the step to it is worth.
    pub fn scores(&self, choice: ChoiceId) -> Vec<Vec<Q>> {
        let (game, strands) = (self.game, strands(self.game));
        let score = |(position, &to): (usize, &StateId)| {
            let term = |(term, values): (usize, &Vec<Q>)| match &game.payoff {
                Payoff::Discounted(discount) => game.reward(choice, position) + discount * &values[to],
                _ if term / strands == 1 => reward(game, term - strands, choice, position) + &values[to],
                _ => values[to].clone(),
            };
            self.terms.iter().enumerate().map(term).collect()
        };
        game.model.successors(choice).iter().enumerate().map(score).collect()
    }

    /// The state's value under these policies, with its bias for an average.
    pub fn entry(&self, state: StateId) -> Entry {
        let term = |term: usize| self.terms[term][state].clone();
        let value = match (&self.game.payoff, self.game.given(state)) {
            (_, Some(given)) => given.into(),
            (Payoff::Sum { idle }, _) => match idle.finite() {
                None if term(1).is_zero() => term(2).into(),
                None => idle.clone(),
                Some(idle) if term(0).is_zero() => (idle + term(1)).into(),
                Some(_) if term(0) > Q::ZERO => Value::INFINITY,
                Some(_) => Value::MINUS_INFINITY,
            },
            _ => term(0).into(),
        };
        Entry { value, rank: 0, extra: if self.game.payoff == Payoff::Average { term(1) } else { Q::ZERO } }
    }
}
