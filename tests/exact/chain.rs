//! Exact values of Markov chains.

use crate::rational::{Q, Value, dot, solve, unit};

#[derive(Clone)]
pub struct Chain {
    /// One distribution over all states per state.
    pub rows: Vec<Vec<Q>>,
    pub rewards: Vec<Q>,
}

impl Chain {
    fn states(&self) -> std::ops::Range<usize> {
        0..self.rows.len()
    }

    /// With these states turned into traps that earn nothing.
    pub fn stopped_at(mut self, stops: impl Fn(usize) -> bool) -> Chain {
        for state in self.states().filter(|&state| stops(state)) {
            (self.rows[state], self.rewards[state]) = (unit(self.rows.len(), state), Q::ZERO);
        }
        self
    }

    /// Per state, the bit set of the states that it can reach, itself included.
    pub fn closure(&self) -> Vec<u32> {
        let step = |from: usize| {
            self.states().filter(|&to| to == from || !self.rows[from][to].is_zero()).map(|to| 1 << to).sum()
        };
        let mut reach: Vec<u32> = self.states().map(step).collect();
        for via in self.states() {
            let beyond = reach[via];
            reach.iter_mut().filter(|set| **set & 1 << via != 0).for_each(|set| *set |= beyond);
        }
        reach
    }

    pub fn recurrent_states(&self) -> Vec<bool> {
        self.recurrent(&self.closure())
    }

    fn recurrent(&self, reach: &[u32]) -> Vec<bool> {
        self.states().map(|s| self.states().all(|t| reach[s] & 1 << t == 0 || reach[t] == reach[s])).collect()
    }

    /// Solves `x = given + discount·rows·x` where `moves` holds, and `x = given` elsewhere.
    fn accumulate(&self, given: &[Q], discount: &Q, moves: impl Fn(usize) -> bool) -> Vec<Q> {
        let equation = |state: usize| {
            let mut row = unit(self.rows.len(), state);
            if moves(state) {
                row.iter_mut().zip(&self.rows[state]).for_each(|(entry, p)| *entry -= discount * p);
            }
            row.push(given[state].clone());
            row
        };
        solve(self.states().map(equation).collect()).unwrap()
    }

    pub fn discounted(&self, discount: &Q) -> Vec<Q> {
        self.accumulate(&self.rewards, discount, |_| true)
    }

    /// The long-run average: by the stationary distribution in each recurrent class, and by absorption outside.
    pub fn gain(&self) -> Vec<Q> {
        let reach = self.closure();
        let recurrent = self.recurrent(&reach);
        let mut gains = vec![Q::ZERO; self.rows.len()];
        for first in self.states().filter(|&s| recurrent[s] && reach[s].trailing_zeros() as usize == s) {
            let class: Vec<usize> = self.states().filter(|&t| reach[first] & 1 << t != 0).collect();
            let balance = |&to: &usize| {
                let inflow = class.iter().map(|&from| &self.rows[from][to] - Q::from(u8::from(from == to)));
                inflow.chain([Q::ZERO]).collect()
            };
            let shares =
                solve(class[1..].iter().map(balance).chain([vec![Q::ONE; class.len() + 1]]).collect()).unwrap();
            let gain = dot(&shares, &class.iter().map(|&state| self.rewards[state].clone()).collect::<Vec<_>>());
            class.iter().for_each(|&state| gains[state] = gain.clone());
        }
        self.accumulate(&gains, &Q::ONE, |state| !recurrent[state])
    }

    /// The total reward, which is `endless` from wherever a recurrent state with `is_endless` can be reached.
    pub fn total(&self, is_endless: impl Fn(usize) -> bool, endless: &Value) -> Vec<Value> {
        let reach = self.closure();
        let recurrent = self.recurrent(&reach);
        let traps: u32 = self.states().filter(|&state| recurrent[state] && is_endless(state)).map(|s| 1 << s).sum();
        let totals = self.accumulate(&self.rewards, &Q::ONE, |state| !recurrent[state]);
        let value = |(total, reach): (Q, &u32)| if reach & traps == 0 { Value::Finite(total) } else { endless.clone() };
        totals.into_iter().zip(&reach).map(value).collect()
    }
}
