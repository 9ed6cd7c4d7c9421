//! Looking for an edit that meets the goals, so that the author learns of an exercise that cannot be done.
//!
//! One number is varied at a time: across its range, and then more closely wherever a goal's standing changes.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::goals::{Finding, Goal};
use super::permissions::{Part, Permission, Subject};
use super::setting::{self, Setting};
use super::solve::{Budget, Undecided};
use super::variation::{Knob, Variation};
use crate::expression::Type;
use crate::model::{ChoiceId, Model};
use crate::sorting::CompactSort;
use crate::text::quoted;

const MAX_TRIALS: usize = 800;
const PARTS: u32 = 16;
/// Two values closer than this, absolutely or as a share of their size, have nothing between them.
const RESOLUTION: f64 = 1e-12;

pub(super) enum Searched {
    /// The edit and what it achieves, in sentences.
    Found(String),
    /// Only one number may change, and none of these many values of it will do.
    Hopeless(usize),
    /// The student has more freedom than was tried.
    Open,
}

#[derive(Clone)]
enum Target {
    Constant { name: String, is_whole: bool },
    Model(Variation),
}

/// A number that the student may change.
#[derive(Clone)]
struct Dial {
    target: Target,
    range: RangeInclusive<f64>,
}

/// The number with the fewest digits in the middle half of a stretch.
fn plainest_between(from: f64, to: f64) -> f64 {
    let middle = from.midpoint(to);
    let rounded = (0..17).filter_map(|digits| format!("{middle:.digits$e}").parse().ok());
    [0.0].into_iter().chain(rounded).find(|it| (it - middle).abs() <= (to - from) / 4.0).unwrap_or(middle)
}

impl Dial {
    fn allows(&self, value: f64) -> bool {
        let is_whole = matches!(self.target, Target::Constant { is_whole: true, .. });
        self.range.contains(&value) && value.is_finite() && !(is_whole && value.fract() != 0.0)
    }

    /// Spread over the range and over the powers of ten, in rising order.
    fn first_values(&self) -> Vec<f64> {
        let (from, to) = (*self.range.start(), *self.range.end());
        let at = |part: u32| from + (to - from) * f64::from(part) / f64::from(PARTS);
        let even = (0..PARTS).map(|part| plainest_between(at(part), at(part + 1)));
        let powers =
            [1e-3, 0.01, 0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 100.0, 1e3, 1e6, 1e12].into_iter().flat_map(|it| [it, -it]);
        let mut values: Vec<f64> = even.chain(powers).chain([from, to, from.ceil(), to.floor(), 0.0]).collect();
        values.retain(|&value| self.allows(value));
        values.compact_sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    fn between(&self, from: f64, to: f64) -> Option<f64> {
        let is_apart = to - from > RESOLUTION * from.abs().max(to.abs()).max(1.0);
        let candidates = [plainest_between(from, to), from.midpoint(to).round()];
        candidates.into_iter().find(|&it| is_apart && from < it && it < to && self.allows(it))
    }

    fn describe(&self, value: f64) -> String {
        match &self.target {
            Target::Constant { name, .. } => format!("the constant {} is {value}", quoted(name)),
            Target::Model(variation) => variation.describe(value),
        }
    }
}

fn dials_of_part(model: &Model, choice: ChoiceId, part: Part, range: &RangeInclusive<f64>) -> Vec<Dial> {
    let dial = |knob, range| {
        let (state, action) = (model.state_name(model.state_of(choice)), model.action_name(choice));
        Dial { target: Target::Model(Variation { state, action, knob }), range }
    };
    match (part, model.successors(choice)) {
        (Part::Reward, _) => vec![dial(Knob::Reward, range.clone())],
        (Part::Radius, _) => vec![dial(Knob::Radius, range.start().max(0.0)..=*range.end())],
        (Part::Set, [_]) => Vec::new(),
        (Part::Set, successors) => {
            let chances = successors.iter().map(|&to| Knob::Chance(model.state_name(to)));
            chances.chain([Knob::Freedom]).map(|knob| dial(knob, 0.0..=1.0)).collect()
        }
    }
}

fn dials_of(Permission { subject, range }: &Permission, setting: &Setting) -> Vec<Dial> {
    let model = setting.opened.model();
    let choices = |state: &str| model.find_state(state).into_iter().flat_map(|state| model.choices(state));
    let all_parts = |state: &str| {
        let parts = choices(state).flat_map(|choice| [(choice, Part::Set), (choice, Part::Reward)]);
        parts.flat_map(|(choice, part)| dials_of_part(model, choice, part, range)).collect()
    };
    match subject {
        Subject::Constant(name) => {
            let is_whole = setting.opened.loaded.constants().iter().any(|it| it.name == *name && it.kind == Type::Int);
            vec![Dial { target: Target::Constant { name: name.clone(), is_whole }, range: range.clone() }]
        }
        Subject::Part { part, action, state } => {
            let named = choices(state).filter(|&choice| model.action_name(choice) == *action);
            named.flat_map(|choice| dials_of_part(model, choice, *part, range)).collect()
        }
        Subject::Actions { state } => all_parts(state),
        Subject::Anything => all_parts(&setting.state.text),
    }
}

/// Values for some of the dials.
type Edit<'a> = Vec<(&'a Dial, f64)>;

struct Search<'a> {
    goals: &'a [Goal],
    given: &'a Setting,
    budget: &'a mut Budget,
    trials: usize,
    /// How many of them the solver could judge.
    judged: usize,
}

/// Why the search ends before it has tried all that it meant to.
enum End {
    Found(String),
    OutOfWork,
}

impl Search<'_> {
    fn findings(&mut self, edit: &Edit) -> Result<Vec<Finding>, Undecided> {
        let (mut edited, mut constants) = (self.given.clone(), Vec::new());
        for (dial, value) in edit {
            match &dial.target {
                Target::Constant { name, .. } => constants.push((name.clone(), value.to_string())),
                Target::Model(variation) => edited.variations.push((variation.clone(), *value)),
            }
        }
        if !constants.is_empty() {
            edited.opened = setting::open(&edited.model.text, &constants).map_err(|mut all| all.swap_remove(0))?;
        }
        self.goals.iter().map(|goal| goal.judge(&edited, self.goals, self.given, self.budget)).collect()
    }

    /// How each goal stands after the edit; nothing if that leaves no valid model.
    fn standing(&mut self, edit: &Edit) -> Result<Vec<String>, End> {
        self.trials += 1;
        let findings = self.findings(edit).unwrap_or_default();
        self.judged += usize::from(!findings.is_empty());
        if !findings.is_empty() && findings.iter().all(|finding| finding.holds) {
            let changes: Vec<_> = edit.iter().map(|(dial, value)| dial.describe(*value)).collect();
            let results: Vec<_> = findings.into_iter().map(|finding| finding.sentence).collect();
            return Err(End::Found(format!("One solution: {}. {}", changes.join("; "), results.join(" "))));
        }
        if self.trials >= MAX_TRIALS || self.budget.is_spent() {
            return Err(End::OutOfWork);
        }
        Ok(findings.into_iter().map(|finding| finding.standing).collect())
    }

    /// Turns one dial, with the `others` held.
    fn turn(&mut self, dial: &Dial, others: &Edit) -> Result<(), End> {
        let mut sample = |value: f64| Ok((value, self.standing(&[&others[..], &[(dial, value)]].concat())?));
        // Plain values come first, since one of them may be shown as the solution.
        let mut values = dial.first_values();
        values.compact_sort_by_key(|value| (*value <= 0.0, value.to_string().len()));
        let mut samples = values.into_iter().map(&mut sample).collect::<Result<Vec<_>, End>>()?;
        samples.compact_sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut stretches: VecDeque<_> = samples.windows(2).map(|ends| (ends[0].clone(), ends[1].clone())).collect();
        while let Some((from, to)) = stretches.pop_front() {
            if let Some(value) = dial.between(from.0, to.0).filter(|_| from.1 != to.1) {
                let middle = sample(value)?;
                stretches.extend([(from, middle.clone()), (middle, to)]);
            }
        }
        Ok(())
    }

    /// Turns each dial alone, and then the first with the others at the ends of their ranges.
    fn turn_all(&mut self, dials: &[Dial]) -> Result<(), End> {
        dials.iter().try_for_each(|dial| self.turn(dial, &Vec::new()))?;
        let [first, others @ ..] = dials else { return Ok(()) };
        let mut corners: Vec<Edit> = vec![Vec::new()];
        for dial in others {
            let values = dial.first_values();
            let ends = values.first().into_iter().chain(values.last());
            for corner in ends
                .flat_map(|&end| corners.iter().map(move |it| [&it[..], &[(dial, end)]].concat()))
                .collect::<Vec<_>>()
            {
                self.turn(first, &corner)?;
                corners.push(corner);
            }
        }
        Ok(())
    }
}

pub(super) fn search(goals: &[Goal], permissions: &[Permission], given: &Setting, budget: &mut Budget) -> Searched {
    let dials: Vec<_> = permissions.iter().flat_map(|permission| dials_of(permission, given)).collect();
    let model = given.opened.model();
    let is_one_number = match permissions {
        [Permission { subject: Subject::Part { part: Part::Reward, .. }, .. }] => {
            model.rewards().len() <= 1 && !model.has_successor_rewards()
        }
        [Permission { subject, .. }] => {
            matches!(subject, Subject::Constant(_) | Subject::Part { part: Part::Radius, .. })
        }
        _ => false,
    };
    let mut search = Search { goals, given, budget, trials: 0, judged: 0 };
    match search.turn_all(&dials) {
        Err(End::Found(solution)) => Searched::Found(solution),
        Ok(()) if is_one_number && search.judged > 0 => Searched::Hopeless(search.judged),
        _ => Searched::Open,
    }
}
