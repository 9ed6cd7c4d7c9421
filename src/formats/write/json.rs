//! Writing JSON, with an action on each line.

use std::fmt::{self, Display, Formatter};

use super::{
    Joined, action_names, action_reward, budget, has_plain_rewards, members, numbers, own_shape, state_name,
    successor_reward,
};
use crate::expression::number::Shortest;
use crate::model::{ChoiceId, Model, StateId};
use crate::text::strings::Quoted;
use crate::uncertainty::{Caps, Norm, Shape, UncertaintySet};

pub(super) struct Writer(pub Model);

impl Display for Writer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let model = &self.0;
        writeln!(f, "{{\n  \"rmdp\": 1,")?;
        match model.initial_states() {
            _ if model.initial_distribution().is_some() => {
                let entries = || model.starts().map(|(state, p)| format!("{}: {}", self.name(state), Shortest(p)));
                writeln!(f, "  \"initial\": {{{}}},", Joined(entries))?;
            }
            &[state] => writeln!(f, "  \"initial\": {},", self.name(state))?,
            states => writeln!(f, "  \"initial\": [{}],", Joined(|| states.iter().map(|&state| self.name(state))))?,
        }
        if model.is_chain() {
            writeln!(f, "  \"chain\": true,")?;
        }
        if !has_plain_rewards(model) {
            writeln!(
                f,
                "  \"rewards\": [{}],",
                Joined(|| model.rewards().iter().map(|rewards| Quoted(&rewards.name)))
            )?;
        }
        write!(f, "  \"labels\": {{")?;
        for (index, label) in model.labels().iter().enumerate() {
            let states = Joined(|| members(&label.holds).map(|state| self.name(state)));
            write!(f, "{}\n    {}: [{states}]", comma(index), Quoted(&label.name))?;
        }
        write!(f, "\n  }},\n  \"states\": [")?;
        for state in model.states() {
            write!(f, "{}\n    {{\"name\": {}, ", comma(state.index()), self.name(state))?;
            if let Some((kind, radius)) = budget(model, state) {
                write!(f, "\"within\": {{\"kind\": \"{kind}\", \"radius\": {radius}}}, ")?;
            }
            write!(f, "\"actions\": [")?;
            for (index, (choice, name)) in model.choices(state).zip(action_names(model, state)).enumerate() {
                write!(f, "{}\n      {{\"name\": {}, ", comma(index), Quoted(name.unwrap_or_default()))?;
                self.action(f, choice)?;
            }
            write!(f, "\n    ]}}")?;
        }
        writeln!(f, "\n  ]\n}}")
    }
}

impl Writer {
    fn name(&self, state: StateId) -> Quoted<String> {
        Quoted(state_name(&self.0, state))
    }

    /// One number, or a list with one for each structure.
    fn rewards(&self, reward: impl Fn(usize) -> f64) -> String {
        match self.0.rewards().len() {
            0 => "0".into(),
            1 => Shortest(reward(0)).to_string(),
            count => format!("[{}]", Joined(|| (0..count).map(&reward).map(Shortest))),
        }
    }

    fn action(&self, f: &mut Formatter, choice: ChoiceId) -> fmt::Result {
        let (model, listed) = (&self.0, self.0.listed_successors(choice));
        write!(f, "\"reward\": {}", self.rewards(|own| action_reward(model, own, choice).double))?;
        if (0..model.rewards().len()).any(|own| model.successor_rewards(own, choice).is_some()) {
            let rewards = |at| self.rewards(|own| successor_reward(model, own, choice, at).double);
            write!(f, ", \"successor_rewards\": [{}]", Joined(|| (0..listed.len()).map(rewards)))?;
        }
        let successors = Joined(|| listed.iter().map(|&state| self.name(state)));
        write!(f, ", \"to\": [{successors}], \"set\": {{\"kind\": ")?;
        set(f, model.set(choice), listed.len())?;
        write!(f, "}}}}")
    }
}

fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

/// The kind and the other entries of a set, which has one successor more than those `listed` if it is over all states.
fn set(f: &mut Formatter, set: &UncertaintySet, listed: usize) -> fmt::Result {
    let list = |f: &mut Formatter, key: &str, row: &[f64]| write!(f, ", \"{key}\": [{}]", numbers(row));
    let table = |f: &mut Formatter, key: &str, rows: &[Vec<f64>]| {
        write!(f, ", \"{key}\": [{}]", Joined(|| rows.iter().map(|row| format!("[{}]", numbers(row)))))
    };
    let around = |f: &mut Formatter, kind: &str, center: &[f64], radius: f64| {
        write!(f, "\"{kind}\", \"center\": [{}], \"radius\": {}", numbers(&center[..listed]), Shortest(radius))?;
        f.write_str(if listed < center.len() { ", \"support\": \"any\"" } else { "" })
    };
    if let (Shape::Ball { center, radius, .. }, Some(caps)) = (set.shape(), set.caps()) {
        around(f, "budgeted", center, *radius)?;
        return match caps {
            Caps::Distance(radius) => write!(f, ", \"linf\": {}", Shortest(*radius)),
            Caps::Share(share) => write!(f, ", \"relative\": {}", Shortest(*share)),
            Caps::Between { lower, upper } => list(f, "lower", lower).and(list(f, "upper", upper)),
        };
    }
    match &*own_shape(set) {
        Shape::Point { p } => write!(f, "\"point\"").and(list(f, "p", p)),
        Shape::Interval { lower, upper } => {
            write!(f, "\"interval\"").and(list(f, "lower", lower)).and(list(f, "upper", upper))
        }
        Shape::Vertices { points } => write!(f, "\"vertices\"").and(table(f, "points", points)),
        Shape::Halfspaces { a, b } => write!(f, "\"halfspaces\"").and(table(f, "a", a)).and(list(f, "b", b)),
        Shape::Ball { norm, center, radius, weights } => {
            around(f, "ball", center, *radius)?;
            match norm {
                Norm::P(p) => write!(f, ", \"norm\": {p}")?,
                Norm::Infinity => write!(f, ", \"norm\": \"inf\"")?,
            }
            weights.iter().try_for_each(|weights| list(f, "weights", weights))
        }
        Shape::Contamination { center, radius } => around(f, "contamination", center, *radius),
        Shape::Kl { center, radius } => around(f, "kl", center, *radius),
        Shape::Chi2 { center, radius } => around(f, "chi2", center, *radius),
        Shape::Wasserstein { center, radius, cost } => {
            around(f, "wasserstein", center, *radius).and(table(f, "cost", cost))
        }
    }
}
