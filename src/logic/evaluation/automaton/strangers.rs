//! Whether the memories that a policy names are a formula's, though no play of this model leads to them.

use rustc_hash::FxHashSet;

use super::Automaton;
use super::progression::Letter;
use crate::certificate::Q;
use crate::logic::evaluation::product::Memory;
use crate::logic::property::formula::Claim;

/// The search tries every combination of so many conditions, and gives up after so many steps.
const MOST_CONDITIONS: usize = 12;
const MOST_STEPS: usize = 1_000_000;

impl Automaton<'_> {
    /// The first of the `names` that the automaton has under no letters. Another model has other rewards, so what is left
    /// of a bound on them may be any amount within it.
    pub fn first_stranger<'n>(mut self, names: &[&'n str]) -> Option<&'n str> {
        let bounds = self.steps.progression.ranges.iter().flatten().filter(|range| range.rewards.is_some());
        let bounds: Vec<Q> = bounds.flat_map(|it| [&it.least, &it.most]).flatten().map(|it| it.0.clone()).collect();
        let shape =
            |name: &str| without_amounts(name, |amount| bounds.iter().any(|it| (&Q::ZERO..=it).contains(&amount)));
        let mut missing: FxHashSet<String> = names.iter().map(|name| shape(name)).collect();
        self.add_every_letter();
        self.add_costs(&bounds);

        let costs = u32::from(!self.structures.is_empty())..self.costs.items.len() as u32;
        let letters = 0..self.letters.len() as u32;
        letters.clone().try_for_each(|letter| self.first_after(letter).map(drop)).ok();
        let (mut memory, mut seen) = (0, FxHashSet::default());
        while (memory as usize) < self.memories.items.len() && !missing.is_empty() && self.moves.len() < MOST_STEPS {
            let name = shape(&self.describe(memory));
            missing.remove(&name);
            // A name leaves out the amounts, so a few memories with each are enough.
            if (0..costs.len()).any(|visit| seen.insert((name.clone(), visit))) {
                let mut symbols = costs.clone().flat_map(|cost| letters.clone().map(move |letter| (cost, letter)));
                symbols.try_for_each(|(cost, letter)| self.after(memory, cost, letter).map(drop)).ok();
            }
            memory += 1;
        }
        names.iter().copied().find(|name| missing.contains(&shape(name)))
    }

    fn add_every_letter(&mut self) {
        let path = self.steps.progression.path;
        for flips in 1..1_usize << path.conditions.len().min(MOST_CONDITIONS) {
            let is_flipped =
                |claim: &Claim| matches!(*claim, Claim::Literal(it, _) if it < MOST_CONDITIONS && flips >> it & 1 == 1);
            let holds =
                path.claims.iter().zip(&self.letters[0].holds).map(|(claim, &holds)| holds != is_flipped(claim));
            self.letters.push(Letter { number: self.letters.len() as u32, holds: holds.collect() });
        }
    }

    /// In one structure at a time: nothing, a part of each bound, all of it, and more.
    fn add_costs(&mut self, bounds: &[Q]) {
        for position in 0..self.structures.len() {
            for amount in bounds.iter().flat_map(|bound| [Q::ZERO, bound / Q::from(4), bound.clone(), bound + Q::ONE]) {
                let mut cost = vec![Q::ZERO; self.structures.len()];
                cost[position] = amount;
                self.costs.number(&cost);
            }
        }
    }
}

/// The name without the amounts that follow a reward structure, as in `F{"fuel"}<=7/2`, if they are possible.
fn without_amounts(name: &str, is_possible: impl Fn(&Q) -> bool) -> String {
    let mut parts = name.split("\"}");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| {
        let (sign, rest) = part.split_at(part.find(|it| !"<=>".contains(it)).unwrap_or(0));
        let (amount, after) = rest.split_at(rest.find([' ', ',']).unwrap_or(0));
        let is_dropped = amount.parse::<Q>().is_ok_and(|it| it.to_string() == amount && is_possible(&it));
        format!("{all}\"}}{sign}{}", if is_dropped { after } else { rest })
    })
}
