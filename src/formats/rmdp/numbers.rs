//! Where the numbers of one action stand in the text.

use std::ops::Range;

use serde::Serialize;

use super::expression::Names;
use super::lexer::{Kind, Lexer};
use super::set::SET_CLAUSES;
use super::{constants, statements};
use crate::text::mistakes::Mistakes;

/// What a number of an action stands for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum NumberRole {
    Reward,
    Probability,
    /// The ends of an interval.
    Least,
    Most,
    Radius,
}

#[derive(Clone, Debug)]
pub(crate) struct WrittenNumber {
    pub role: NumberRole,
    /// The successor and the reward structure that it is written for, if any.
    pub successor: Option<String>,
    pub structure: Option<String>,
    /// Empty, and at the arrow, for a reward that is not written.
    pub span: Range<usize>,
    pub value: f64,
}

pub(crate) struct WrittenAction {
    /// In the order of the text.
    pub numbers: Vec<WrittenNumber>,
    /// Whether its probabilities must add up to 1.
    pub is_distribution: bool,
    pub successors: usize,
}

/// The action at `position` among those of a state, in a text without mistakes.
pub(crate) fn written_action(
    text: &str,
    given: &[(String, String)],
    state: &str,
    position: usize,
) -> Option<WrittenAction> {
    let mut lexer = statements(text, "state").into_iter().find_map(|mut lexer| {
        lexer.take();
        (lexer.name("a state").ok()?.text == state).then_some(lexer)
    })?;
    for _ in 0..=position {
        lexer = next_action(lexer)?;
    }
    let (_, constants) = constants::read(statements(text, "const"), given, &mut Mistakes::default());
    Finder { lexer, names: Names { constants: &constants, successors: None }, numbers: Vec::new() }.action()
}

/// `None` once the state has no more.
fn next_action(mut lexer: Lexer) -> Option<Lexer> {
    loop {
        lexer = Lexer::at_statement(lexer.text, lexer.skip_rest())?;
        match lexer.keyword() {
            Some("state") => return None,
            Some(_) => {}
            None => return Some(lexer),
        }
    }
}

struct Finder<'a> {
    lexer: Lexer<'a>,
    names: Names<'a>,
    numbers: Vec<WrittenNumber>,
}

impl Finder<'_> {
    fn action(mut self) -> Option<WrittenAction> {
        if !matches!(self.lexer.token.text, "reward" | "->") {
            self.lexer.take();
        }
        if self.lexer.token.text == "->" {
            let (role, span) = (NumberRole::Reward, self.lexer.token.start..self.lexer.token.start);
            self.numbers.push(WrittenNumber { role, successor: None, structure: None, span, value: 0.0 });
        }
        while self.lexer.eat("reward") || self.lexer.eat(",") {
            self.number(NumberRole::Reward, None)?;
        }
        let mut successors = 0;
        while self.lexer.eat("->") || self.lexer.eat(",") {
            self.successor()?;
            successors += 1;
        }
        let has_intervals = self.numbers.iter().any(|number| number.role == NumberRole::Least);
        let is_distribution = !has_intervals && self.lexer.token.text != "where";
        if successors == 1 {
            self.numbers.retain(|number| number.role == NumberRole::Reward);
        } else if self.lexer.eat("within") {
            self.lexer.take();
            self.lexer.eat(":");
            self.number(NumberRole::Radius, None)?;
        }
        Some(WrittenAction { numbers: self.numbers, is_distribution, successors })
    }

    /// Reads `time:`, if that comes next.
    fn structure(&mut self) -> Option<String> {
        let name = (self.lexer.second().text == ":").then(|| self.lexer.name("a reward structure").ok())??;
        self.lexer.take();
        Some(name.text.into_owned())
    }

    fn successor(&mut self) -> Option<()> {
        let name = Some(self.lexer.name("a state").ok()?.text.into_owned());
        self.lexer.eat(":");
        let next = self.lexer.token;
        if self.lexer.eat("[") {
            self.number(NumberRole::Least, name.clone())?;
            self.lexer.take();
            self.number(NumberRole::Most, name.clone())?;
            self.lexer.take();
        } else if next.kind != Kind::End && !matches!(next.text, "," | "reward") && !SET_CLAUSES.contains(&next.text) {
            self.number(NumberRole::Probability, name.clone())?;
        }
        while self.lexer.eat("reward") {
            self.number(NumberRole::Reward, name.clone())?;
        }
        Some(())
    }

    fn number(&mut self, role: NumberRole, successor: Option<String>) -> Option<()> {
        let structure = self.structure();
        let start = self.lexer.token.start;
        let value = self.names.number(&mut self.lexer).ok()?.to_f64();
        self.numbers.push(WrittenNumber { role, successor, structure, span: start..self.lexer.taken, value });
        Some(())
    }
}
