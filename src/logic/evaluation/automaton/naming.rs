//! A state of the automaton in the syntax of properties. Policies know their memories by these names, so a name depends
//! on the formula alone, and not on the model or on the order in which states are found.

use super::acceptance::members;
use super::progression::{Duty, Rest, truth_of};
use super::states::{State, Steps};
use super::watches::Subject;
use crate::certificate::Q;
use crate::logic::property::formula::Claim;
use crate::model::Model;

/// A longer description is cut short.
const DESCRIPTION_BYTES: usize = 200;

pub(super) struct Naming<'a> {
    pub steps: &'a Steps<'a>,
    pub model: &'a Model,
}

impl Naming<'_> {
    /// What the play must still satisfy; and if only the whole play can tell, how far the watches have come.
    pub fn name(&self, state: &State) -> String {
        let mut text = self.unranked_name(state);
        text.extend((self.steps.forest.watches(state.stage) != 0).then(|| format!("; priority {}", state.priority)));
        text
    }

    /// The same without its priority.
    pub fn unranked_name(&self, state: &State) -> String {
        let (Steps { progression, forest, .. }, mut text) = (self.steps, String::new());
        self.write_open(&mut text, progression.path.root, (state, &self.steps.truths(&state.rests)), false);
        self.write_awaited(&mut text, state);
        self.write_watches(&mut text, state);
        if let Some((end, _)) = text.char_indices().find(|(at, _)| *at > DESCRIPTION_BYTES) {
            text.replace_range(end.., "…");
            if progression.path.outcome_in_the_limit(progression.path.root).is_none() {
                text.push_str(&format!(" {:08x}", checksum(&state.rests)));
            }
        }
        let turns: Vec<String> = forest.turns(state.stage).iter().map(usize::to_string).collect();
        text.extend((!turns.is_empty()).then(|| format!("; stage {}", turns.join("."))));
        text
    }

    /// A name in parts: first the conjuncts of what must be satisfied and what is awaited, and then the watches.
    pub fn parts(&self, state: &State) -> [Vec<String>; 2] {
        let (mut plain, [mut awaited, mut watches]) = (Vec::new(), [String::new(), String::new()]);
        self.add_conjuncts(&mut plain, self.steps.progression.path.root, (state, &self.steps.truths(&state.rests)));
        self.write_awaited(&mut awaited, state);
        self.write_watches(&mut watches, state);
        plain.extend(awaited.split("; ").skip(1).map(String::from));
        [plain, watches.split("; ").skip(1).map(String::from).collect()]
    }

    fn add_conjuncts(&self, all: &mut Vec<String>, claim: usize, known: (&State, &[Option<bool>])) {
        let mut add = |write: &dyn Fn(&mut String)| {
            all.push(String::new());
            all.last_mut().into_iter().for_each(write);
        };
        match (
            self.steps.piece(claim).map(|piece| &known.0.rests[piece][..]),
            &self.steps.progression.path.claims[claim],
        ) {
            _ if known.1[claim].is_some() => {}
            (Some([duties]), _) => {
                duties.iter().for_each(|it| add(&|text| self.write_rest(text, &vec![vec![it.clone()]])))
            }
            (None, Claim::All(operands)) => operands.iter().for_each(|&it| self.add_conjuncts(all, it, known)),
            _ => add(&|text| self.write_open(text, claim, known, false)),
        }
    }

    fn write_awaited(&self, text: &mut String, state: &State) {
        let Steps { plan, forest, .. } = self.steps;
        for watch in members(forest.awaited(state.stage)) {
            if let Subject::Claim(claim) = plan.watches[watch].subject {
                text.push_str("; awaits ");
                self.write(text, claim, &[], true);
            }
        }
    }

    fn write_watches(&self, text: &mut String, state: &State) {
        let Steps { plan, forest, .. } = self.steps;
        for (watch, rest) in members(forest.watches(state.stage)).zip(&state.rests[plan.pieces.len()..]) {
            let is_idle = matches!(plan.watches[watch].subject, Subject::Claim(_)) && truth_of(rest).is_some();
            if !is_idle {
                text.push_str(&format!("; watch {}: ", watch + 1));
                self.write_rest(text, rest);
            }
        }
    }

    /// A piece, or a junction of the pieces that are still open.
    fn write_open(&self, text: &mut String, claim: usize, known: (&State, &[Option<bool>]), is_operand: bool) {
        let own = &self.steps.progression.path.claims[claim];
        let open: Vec<usize> = own.operands().filter(|&operand| known.1[operand].is_none()).collect();
        let piece = self.steps.piece(claim);
        let has_parentheses = is_operand && (piece.is_some() || open.len() > 1);
        if text.len() > DESCRIPTION_BYTES {
            return;
        }
        text.extend(has_parentheses.then_some('('));
        match piece {
            Some(piece) => self.write_rest(text, &known.0.rests[piece]),
            None => {
                for (position, &operand) in open.iter().enumerate() {
                    text.extend((position > 0).then_some(if matches!(own, Claim::All(_)) { " & " } else { " | " }));
                    self.write_open(text, operand, known, is_operand || open.len() > 1);
                }
            }
        }
        text.extend(has_parentheses.then_some(')'));
    }

    fn write_rest(&self, text: &mut String, rest: &Rest) {
        text.extend(truth_of(rest).map(|holds| holds.to_string()));
        let is_alone = rest.len() == 1 && rest[0].len() == 1;
        for (alternative, duties) in rest.iter().enumerate() {
            for (position, Duty { claim, spent }) in duties.iter().enumerate() {
                text.push_str(if position > 0 {
                    " & "
                } else if alternative > 0 {
                    " | "
                } else {
                    ""
                });
                let is_under_way = !spent.is_empty()
                    || matches!(&self.steps.progression.path.claims[*claim], Claim::Until(.., it) | Claim::Release(.., it) if it.is_empty());
                text.push_str(if is_under_way {
                    ""
                } else if is_alone {
                    "X "
                } else {
                    "(X "
                });
                self.write(text, *claim, spent, !is_alone || !is_under_way);
                text.extend((!is_under_way && !is_alone).then_some(')'));
            }
        }
    }

    /// The claim in the syntax of properties, with what is left of its bounds after `spent`.
    fn write(&self, text: &mut String, claim: usize, spent: &[Q], is_operand: bool) {
        let path = self.steps.progression.path;
        let has_parentheses = is_operand && !matches!(path.claims[claim], Claim::Truth(_) | Claim::Literal(..));
        if text.len() > DESCRIPTION_BYTES {
            return;
        }
        text.extend(has_parentheses.then_some('('));
        match &path.claims[claim] {
            Claim::Truth(holds) => text.push_str(&holds.to_string()),
            Claim::Literal(condition, truth) => {
                text.extend([if *truth { "" } else { "!" }, &path.conditions[*condition].1])
            }
            junction @ (Claim::All(operands) | Claim::Any(operands)) => {
                for (position, &operand) in operands.iter().enumerate() {
                    text.extend((position > 0).then_some(if matches!(junction, Claim::All(_)) {
                        " & "
                    } else {
                        " | "
                    }));
                    self.write(text, operand, &[], true);
                }
            }
            Claim::Next(inner) => {
                text.push_str("X ");
                self.write(text, *inner, &[], true);
            }
            own @ (Claim::Until(first, second, _) | Claim::Release(first, second, _)) => {
                let is_until = matches!(own, Claim::Until(..));
                if path.claims[*first] == Claim::Truth(is_until) {
                    text.push(if is_until { 'F' } else { 'G' });
                } else {
                    self.write(text, *first, &[], true);
                    text.push_str(if is_until { " U" } else { " R" });
                }
                text.extend([&self.limits_left(claim, spent), " "]);
                self.write(text, *second, &[], true);
            }
        }
        text.extend(has_parentheses.then_some(')'));
    }

    fn limits_left(&self, claim: usize, spent: &[Q]) -> String {
        let mut limits = Vec::new();
        for (range, spent) in
            self.steps.progression.ranges[claim].iter().zip(spent.iter().chain([&Q::ZERO].into_iter().cycle()))
        {
            let name = range.rewards.map(|it| format!("{{\"{}\"}}", self.model.rewards()[it].name)).unwrap_or_default();
            let least = range.least.as_ref().filter(|_| !range.has_opened(spent));
            for (sign, limit) in [(">", least), ("<", range.most.as_ref())] {
                limits.extend(
                    limit.map(|(it, is_strict)| {
                        format!("{name}{sign}{}{}", if *is_strict { "" } else { "=" }, it - spent)
                    }),
                );
            }
        }
        limits.join(",")
    }
}

/// Tells apart what a name that is cut short does not.
fn checksum(rests: &[Rest]) -> u32 {
    let mut sum = flate2::Crc::new();
    for rest in rests {
        for duties in rest {
            for Duty { claim, spent } in duties {
                sum.update(spent.iter().fold(format!("&{claim}"), |text, it| format!("{text},{it}")).as_bytes());
            }
            sum.update(b"|");
        }
        sum.update(b";");
    }
    sum.sum()
}
