//! Writing the text format.

use std::fmt::{self, Display, Formatter};

use super::{
    Joined, action_names, action_reward, budget, has_plain_rewards, members, numbers, own_shape, reward_names,
    state_name, successor_reward,
};
use crate::expression::number::Shortest;
use crate::formats::rmdp::is_plain_word;
use crate::model::{ChoiceId, Model, StateId};
use crate::text::strings::Quoted;
use crate::uncertainty::{Caps, Literal, Meaning, Shape, UncertaintyKind};

pub(super) struct Writer(pub Model);

/// Displays a name, in quotes unless it is safe without.
struct Name<S>(S);

impl<S: AsRef<str>> Display for Name<S> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let name = self.0.as_ref();
        if is_plain_word(name) { f.write_str(name) } else { Quoted(name).fmt(f) }
    }
}

/// What follows `initial`.
pub(super) fn initial(model: &Model) -> impl Display {
    let entry = |(position, &state): (usize, &StateId)| match model.initial_distribution() {
        Some(all) => format!("{} {}", Name(state_name(model, state)), Shortest(all[position])),
        None => Name(state_name(model, state)).to_string(),
    };
    Joined(move || model.initial_states().iter().enumerate().map(entry))
}

impl Display for Writer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (model, structures) = (&self.0, reward_names(&self.0));
        writeln!(f, "rmdp 1{}", if model.is_chain() { "\nchain" } else { "" })?;
        writeln!(f, "initial {}", initial(model))?;
        if !has_plain_rewards(model) {
            writeln!(f, "rewards {}", Joined(|| structures.iter().map(Name)))?;
        }
        for label in model.labels() {
            let space = if label.holds.contains(&true) { " " } else { "" };
            let states = Joined(|| members(&label.holds).map(|state| self.name(state)));
            writeln!(f, "label {}:{space}{states}", Name(&label.name))?;
        }
        writeln!(f)?;
        for state in model.states() {
            let within = budget(model, state).map(|(kind, radius)| format!(" within {kind} {radius}"));
            writeln!(f, "state {}{}", self.name(state), within.unwrap_or_default())?;
            for (choice, name) in model.choices(state).zip(action_names(model, state)) {
                write!(f, " ")?;
                name.into_iter().try_for_each(|name| write!(f, " {}", Name(name)))?;
                write!(f, "{} -> ", reward_clause(&structures, ", ", |own| action_reward(model, own, choice)))?;
                self.set(f, choice, &structures)?;
                writeln!(f)?;
            }
        }
        Ok(())
    }
}

impl Writer {
    fn name(&self, state: StateId) -> Name<String> {
        Name(state_name(&self.0, state))
    }

    fn set(&self, f: &mut Formatter, choice: ChoiceId, structures: &[String]) -> fmt::Result {
        let set = self.0.set(choice);
        let names: Vec<_> = self.0.listed_successors(choice).iter().map(|&state| self.name(state)).collect();
        let successor = |at: usize, mass: String| {
            let rewards = reward_clause(structures, " reward ", |own| successor_reward(&self.0, own, choice, at));
            format!("{}{mass}{rewards}", names[at])
        };
        let bare = Joined(|| (0..names.len()).map(|at| successor(at, String::new())));
        let exact = |f: &mut Formatter, p: &[f64]| {
            let interval = |at: usize| match set.caps() {
                Some(Caps::Between { lower, upper }) => format!(" [{}]", numbers(&[lower[at], upper[at]])),
                _ => String::new(),
            };
            Joined(|| (0..names.len()).map(|at| successor(at, format!(" {}{}", Shortest(p[at]), interval(at))))).fmt(f)
        };
        let within = |f: &mut Formatter, kind: &dyn Display, center: &[f64], radius: f64| {
            exact(f, center)?;
            write!(
                f,
                " within {kind} {}{}",
                Shortest(radius),
                if names.len() < center.len() { " anywhere" } else { "" }
            )?;
            set.caps()
                .and_then(Caps::as_ball)
                .map_or(Ok(()), |(kind, radius)| write!(f, ", {kind} {}", Shortest(*radius)))
        };
        let tuples = |rows: &[Vec<f64>]| Joined(|| rows.iter().map(|row| format!("({})", numbers(row)))).to_string();
        match &*own_shape(set) {
            _ if set.successor_count() == 1 => names[0].fmt(f),
            Shape::Point { p } => exact(f, p),
            Shape::Interval { lower, upper } => {
                let interval = |at: usize| successor(at, format!(" [{}]", numbers(&[lower[at], upper[at]])));
                Joined(|| (0..names.len()).map(interval)).fmt(f)
            }
            Shape::Vertices { points } => write!(f, "{bare} vertices {}", tuples(points)),
            Shape::Halfspaces { a, .. } if a.is_empty() => write!(f, "{bare} where {} <= 1", names[0]),
            Shape::Halfspaces { a, b } => {
                let constraints = Joined(|| a.iter().zip(b).map(|(row, &bound)| constraint(&names, row, bound)));
                write!(f, "{bare} where {constraints}")
            }
            Shape::Ball { norm, center, radius, weights } => {
                within(f, &UncertaintyKind::Ball(*norm), center, *radius)?;
                weights.iter().try_for_each(|weights| write!(f, " weights ({})", numbers(weights)))
            }
            Shape::Contamination { center, radius } => within(f, &UncertaintyKind::Contamination, center, *radius),
            Shape::Kl { center, radius } => within(f, &UncertaintyKind::Kl, center, *radius),
            Shape::Chi2 { center, radius } => within(f, &UncertaintyKind::Chi2, center, *radius),
            Shape::Wasserstein { center, radius, cost } => {
                within(f, &"wasserstein", center, *radius).and(write!(f, " cost {}", tuples(cost)))
            }
        }
    }
}

/// Such as ` reward time: 1, fuel: 2`, or nothing if all rewards are 0.
fn reward_clause(structures: &[String], separator: &str, reward: impl Fn(usize) -> Literal) -> String {
    let entry = |(index, (own, reward)): (usize, (usize, Literal))| {
        let name = if structures.len() > 1 { format!("{}: ", Name(&structures[own])) } else { String::new() };
        // A bound on the rewards can tell three times 1/3 from three times its double.
        let number = match reward.meaning {
            Meaning::Fraction(fraction) => fraction.to_string(),
            _ => Shortest(reward.double).to_string(),
        };
        format!("{}{name}{number}", if index == 0 { " reward " } else { separator })
    };
    (0..structures.len()).map(reward).enumerate().filter(|(_, it)| it.double != 0.0).enumerate().map(entry).collect()
}

/// Such as `a - 0.5 * b <= 0`.
fn constraint(names: &[Name<String>], row: &[f64], bound: f64) -> String {
    let term = |(index, (name, &factor)): (usize, (&Name<String>, &f64))| {
        let sign = [["", "-"], [" + ", " - "]][usize::from(index > 0)][usize::from(factor < 0.0)];
        if factor.abs() == 1.0 { format!("{sign}{name}") } else { format!("{sign}{} * {name}", Shortest(factor.abs())) }
    };
    let sum: String = names.iter().zip(row).filter(|(_, factor)| **factor != 0.0).enumerate().map(term).collect();
    format!("{} <= {}", if sum.is_empty() { format!("0 * {}", names[0]) } else { sum }, Shortest(bound))
}
