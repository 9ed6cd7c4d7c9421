//! What the choices of a state earn: added up exactly, and rounded once.

use crate::expression::{Checked, Number, Span};
use crate::formats::prism::compile::{Compiled, Earnings};
use crate::uncertainty::Literal;

#[derive(Debug)]
pub(super) struct Ledger {
    /// For each synchronisation, the position of its action's earnings.
    earnings: Vec<Option<usize>>,
    /// What the state that was entered earns.
    pub state: Vec<Number>,
    state_rounded: Vec<Literal>,
    /// The structures in which the commands of the last choice earn different rewards, and whether one is negative.
    pub averages: Vec<(usize, bool)>,
    action: Vec<Number>,
    choice_rounded: Vec<Literal>,
    scratch: Vec<u32>,
}

impl Ledger {
    pub fn new(compiled: &Compiled) -> Ledger {
        let (exact, rounded) =
            (vec![Number::ZERO; compiled.rewards.names.len()], vec![Literal::default(); compiled.rewards.names.len()]);
        Ledger {
            earnings: compiled
                .synchronisations
                .iter()
                .map(|it| compiled.rewards.earners.get(&it.action).copied())
                .collect(),
            state: exact.clone(),
            state_rounded: rounded.clone(),
            averages: Vec::new(),
            action: exact,
            choice_rounded: rounded,
            scratch: Vec::new(),
        }
    }

    /// Computes the rewards of `state` itself.
    #[inline]
    pub fn enter(&mut self, earnings: &Earnings, state: &[u64]) -> Checked<()> {
        if earnings.is_empty() {
            return Ok(());
        }
        self.state.fill(Number::ZERO);
        earnings.add(state, &mut self.state, &mut self.scratch)?;
        self.state_rounded.iter_mut().zip(&self.state).for_each(|(rounded, &exact)| *rounded = exact.into());
        Ok(())
    }

    /// The rewards of the state that was entered, and the average of those of the synchronisations `taken`.
    #[inline]
    pub fn of_choice(&mut self, taken: &[u32], compiled: &Compiled, state: &[u64]) -> Checked<&[Literal]> {
        if taken.iter().all(|&each| self.earnings[each as usize].is_none()) {
            return Ok(&self.state_rounded);
        }
        match *taken {
            [only] => self.earn(only, compiled, state)?,
            _ => self.earn_average(taken, compiled, state)?,
        }
        for ((rounded, &state), &action) in self.choice_rounded.iter_mut().zip(&self.state).zip(&self.action) {
            *rounded = if state.is_zero() { action } else { state + action }.into();
            if !rounded.double.is_finite() {
                return Err(Earnings::overflow(Span::default()));
            }
        }
        Ok(&self.choice_rounded)
    }

    #[inline]
    fn earn(&mut self, synchronisation: u32, compiled: &Compiled, state: &[u64]) -> Checked<()> {
        self.action.fill(Number::ZERO);
        let Some(earner) = self.earnings[synchronisation as usize] else { return Ok(()) };
        compiled.rewards.of_actions[earner].add(state, &mut self.action, &mut self.scratch)
    }

    fn earn_average(&mut self, taken: &[u32], compiled: &Compiled, state: &[u64]) -> Checked<()> {
        self.earn(taken[0], compiled, state)?;
        let mut tallies: Vec<_> = self.action.iter().map(|&first| [first; 3]).collect();
        for &each in &taken[1..] {
            self.earn(each, compiled, state)?;
            for ([sum, least, most], &own) in tallies.iter_mut().zip(&self.action) {
                (*sum, *least, *most) = (*sum + own, least.min(own), most.max(own));
            }
        }
        for (structure, [sum, least, most]) in tallies.into_iter().enumerate() {
            self.action[structure] = if least == most { least } else { sum / Number::from(taken.len() as i64) };
            self.averages.extend((least != most).then(|| (structure, self.state[structure] + least < Number::ZERO)));
        }
        Ok(())
    }

    pub fn of_state(&self) -> &[Literal] {
        &self.state_rounded
    }
}
