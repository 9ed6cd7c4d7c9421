//! The text format. Each statement is read on its own, so a mistake in one hides none in another.

mod completions;
pub(super) mod constants;
mod expression;
mod lexer;
mod rewards;
mod set;
pub(crate) mod written;

use std::iter::zip;
use std::ops::Range;

pub(super) use completions::completions;
use expression::{Constants, Names};
use lexer::{Kind, Lexer, STATEMENTS};
use rewards::Rewards;

use super::Progress;
use super::choice::Choice;
use super::listing::{Action, Listing, Name, unknown_version};
use super::prism::Constant;
use super::reader::{Built, Reader, pause_offset};
use crate::expression::{Number, Scope};
use crate::model::StateId;
use crate::text::diagnostic::line_around;
use crate::text::suggest::{closest, decimal_comma};
use crate::text::{Cleaned, Diagnostic, limits};
use crate::uncertainty::Literal;

const HOW_TO_START: &str = "write `initial a, b`, or for a distribution `initial a 0.7, b 0.3`";
const HOW_TO_ACT: &str = "an action is written `name reward 1 -> a 0.5, b 0.5`";

/// Pauses between two statements.
pub(super) struct RmdpReader {
    text: Cleaned,
    at: usize,
    is_done: bool,
    body: Body,
}

struct Body {
    listing: Listing,
    constants: Constants,
    reward_names: Vec<String>,
    /// What the open state adds to each of its actions.
    state_rewards: Vec<Number>,
    /// Whether a line that was meant to open a state could not be read, which leaves its actions without one.
    is_state_lost: bool,
}

impl RmdpReader {
    pub fn new(text: Cleaned, given: &[(String, String)], declared: &mut Vec<Constant>) -> RmdpReader {
        let mut listing = Listing::new();
        let constants;
        (*declared, constants) = constants::read(statements(text.text(), "const"), given, &mut listing.mistakes);
        let reward_names = reward_names(statements(text.text(), "rewards"), &mut listing);
        listing.builder.name_rewards(reward_names.clone());
        let body = Body { listing, constants, reward_names, state_rewards: Vec::new(), is_state_lost: false };
        RmdpReader { text, at: 0, is_done: false, body }
    }
}

impl Reader for RmdpReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        let (text, body, pause) = (self.text.text(), &mut self.body, pause_offset(self.at, work));
        while !self.is_done && self.at < pause {
            let Some(mut lexer) = Lexer::at_statement(text, self.at) else {
                self.is_done = true;
                body.end_state();
                break;
            };
            let first = lexer.token;
            if lexer.keyword() == Some("rmdp") && self.at == 0 {
                version(&mut lexer)?;
            } else if let Err(mistake) = body.statement(&mut lexer) {
                lexer.skip_rest();
                body.listing.mistakes.push(with_decimal_comma(mistake, text, first.start..lexer.taken));
            }
            self.at = lexer.skip_rest();
            let size = body.listing.check_size(body.reward_names.len(), first.span());
            size.map_err(|last| body.listing.mistakes.with_last(last))?;
            body.listing.mistakes.check_room()?;
        }
        Ok(Progress::of_text(&body.listing.builder, self.at, text.len(), self.is_done))
    }

    fn finish(self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        let Body { listing, constants, .. } = self.body;
        let scope = Scope::with_constants(constants.into_iter().filter_map(|(name, value)| Some((name, value.ok()?))));
        let no_states = Diagnostic::new(0..0, "the model has no states").suggest("start one with `state name`");
        listing.finish(scope, no_states)
    }
}

impl Body {
    fn statement(&mut self, lexer: &mut Lexer) -> Result<(), Diagnostic> {
        let Some(keyword) = lexer.keyword() else { return self.action(lexer) };
        let span = lexer.take().span();
        match keyword {
            "rmdp" => return Err(Diagnostic::new(span, "the version must be the first statement")),
            "chain" => self.listing.is_chain = true,
            "initial" => self.initial(lexer, span)?,
            "label" => {
                let name = lexer.name("the name of a label")?;
                lexer.expect(":").map_err(|mistake| mistake.suggest("write `label goal: home, office`"))?;
                let states = self.states(lexer)?;
                self.listing.add_label(&name, states);
            }
            "state" => self.state(lexer, span.start)?,
            // Constants and the names of rewards were read first.
            _ => return Ok(()),
        }
        lexer.expect_end()
    }

    /// `initial a, b`, or `initial a 0.7, b 0.3`.
    fn initial(&mut self, lexer: &mut Lexer, keyword: Range<usize>) -> Result<(), Diagnostic> {
        lexer.eat(":");
        let (names, start) = (Names { constants: &self.constants, successors: None }, lexer.token.start);
        let (mut states, mut probabilities, mut bare) = (Vec::new(), Vec::new(), None);
        while states.is_empty() && lexer.token.kind != Kind::End || lexer.eat(",") {
            let name = lexer.name("a state")?;
            states.push(self.listing.mention(&name)?);
            let has_probability = lexer.eat(":")
                || match lexer.token.kind {
                    Kind::Word => self.constants.contains_key(lexer.token.text) || lexer.second().text == "(",
                    kind => kind == Kind::Number || matches!(lexer.token.text, "(" | "-"),
                };
            match has_probability {
                true => probabilities.push(names.number(lexer)?.into()),
                false => bare = bare.or(Some(name.span)),
            }
        }
        if lexer.token.kind != Kind::End {
            return Err(lexer.expected("`,` or the end of the line").suggest(HOW_TO_START));
        }
        match bare {
            _ if probabilities.is_empty() => self.listing.set_initial(states, keyword),
            None => self.listing.set_initial_distribution(zip(states, probabilities).collect(), start..lexer.taken),
            Some(span) => {
                return Err(Diagnostic::new(span, "this state has no probability, but others do").suggest(HOW_TO_START));
            }
        }
        Ok(())
    }

    fn states(&mut self, lexer: &mut Lexer) -> Result<Vec<StateId>, Diagnostic> {
        let mut states = Vec::new();
        while states.is_empty() && lexer.token.kind != Kind::End || lexer.eat(",") {
            states.push(self.listing.mention(&lexer.name("a state")?)?);
        }
        if lexer.token.kind == Kind::End { Ok(states) } else { Err(lexer.expected("`,` or the end of the line")) }
    }

    fn state(&mut self, lexer: &mut Lexer, start: usize) -> Result<(), Diagnostic> {
        self.end_state();
        self.is_state_lost = true;
        self.listing.begin_state(&lexer.name("the name of a state")?, start)?;
        self.state_rewards = self.rewards().add(lexer, vec![Number::ZERO; self.reward_names.len()])?;
        if lexer.eat("within") {
            self.listing.budget = Some(set::budget(lexer, Names { constants: &self.constants, successors: None })?);
        }
        lexer.eat(":");
        self.listing.extend_state(lexer.taken);
        lexer.expect_end().map_err(|mistake| match lexer.token.kind {
            _ if self.listing.budget.is_some() => mistake.suggest(set::HOW_TO_SHARE),
            Kind::Word => {
                mistake.suggest("a name with spaces needs quotes").did_you_mean(lexer.token.text, ["reward", "within"])
            }
            _ => mistake,
        })
    }

    fn end_state(&mut self) {
        let zeros = vec![Number::ZERO; self.reward_names.len()];
        self.listing.end_state(&to_literals(std::mem::replace(&mut self.state_rewards, zeros)));
    }

    fn action(&mut self, lexer: &mut Lexer) -> Result<(), Diagnostic> {
        let start = *lexer;
        if !self.listing.has_open_state() {
            if !lexer.has_arrow() {
                return Err(self.no_statement(&start));
            }
            let mistake = Diagnostic::new(start.token.span(), "this action belongs to no state");
            return if self.is_state_lost { Ok(()) } else { Err(mistake.suggest("put `state name` above it")) };
        }
        let (name, rewards) = match self.action_head(lexer) {
            Err(_) if !start.has_arrow() => return Err(self.no_statement(&start)),
            head => head?,
        };
        let names = Names { constants: &self.constants, successors: None };
        let (clauses, set_start) = (Rewards { names, structures: &self.reward_names }, lexer.token.start);
        let (successors, (shape, variant), extras) = set::read(lexer, clauses, &mut self.listing)?;
        self.listing.extend_state(lexer.taken);
        let span = set_start..lexer.taken;
        let successor_rewards = rewards::by_successor(&rewards, &extras, successors.len())?;
        let (rewards, successors) = (to_literals(rewards).into(), successors.into());
        let choice = Choice { successors, shape, variant, rewards, successor_rewards };
        let added = self.listing.add_action(Action { name, choice, span });
        self.listing.mistakes.note(added);
        Ok(())
    }

    /// Reads up to the arrow, and past it.
    fn action_head<'a>(&self, lexer: &mut Lexer<'a>) -> Result<(Option<Name<'a>>, Vec<Number>), Diagnostic> {
        let is_named = !matches!(lexer.token.text, "reward" | "->");
        let name = is_named.then(|| lexer.name("the name of an action")).transpose()?;
        let rewards = self.rewards().add(lexer, self.state_rewards.clone())?;
        lexer.expect("->").map_err(|mistake| match lexer.token.text {
            "cost" | "costs" => mistake.suggest("a cost is written `reward`, and the query minimises it"),
            word => mistake.suggest(HOW_TO_ACT).did_you_mean(word, ["reward"]),
        })?;
        Ok((name, rewards))
    }

    /// The mistake of a line that has neither a keyword nor an arrow.
    fn no_statement(&mut self, lexer: &Lexer) -> Diagnostic {
        let (word, second) = (lexer.token.text, lexer.second());
        if closest(word, STATEMENTS) == Some("state") && second.is_name() {
            // Opening the state all the same spares a complaint about each use of it.
            let mut rest = *lexer;
            rest.take();
            let _ = self.state(&mut rest, lexer.token.start);
        }
        let span = lexer.token.start..line_around(lexer.text, lexer.token.start).end.max(lexer.token.end());
        let remedy = match word {
            "reward" => "put the reward on the line of its state or action",
            "mdp" | "dtmc" | "module" => "this looks like the PRISM language, whose files end in .prism",
            _ => HOW_TO_ACT,
        };
        let mistake = Diagnostic::new(span, "this line starts with no keyword, and has no `->` to make it an action");
        mistake.suggest(remedy).did_you_mean(word, STATEMENTS.into_iter().filter(|_| remedy == HOW_TO_ACT))
    }

    fn rewards(&self) -> Rewards<'_> {
        Rewards { names: Names { constants: &self.constants, successors: None }, structures: &self.reward_names }
    }
}

/// Whether a name can be written without quotes wherever it stands.
pub(crate) fn is_plain_word(name: &str) -> bool {
    let is_keyword = name == "reward" || STATEMENTS.contains(&name) || lexer::CLAUSES.contains(&name);
    let is_word = name.starts_with(|c: char| !c.is_numeric()) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_word && !is_keyword && (name.is_ascii() || Cleaned::new(name).text() == name)
}

fn to_literals(numbers: Vec<Number>) -> Vec<Literal> {
    numbers.into_iter().map(Literal::from).collect()
}

/// A later version may mean something else by the same words, so nothing more is read.
fn version(lexer: &mut Lexer) -> Result<(), Diagnostic> {
    lexer.take();
    match lexer.token.kind {
        Kind::Number if lexer.token.text == "1" => lexer.expect("1").and_then(|()| lexer.expect_end()),
        Kind::Number => Err(unknown_version(lexer.token.text, lexer.token.span())),
        _ => Err(lexer.expected("the version, 1")),
    }
}

/// A decimal comma makes a statement go wrong in many ways, and is the better explanation of a mistake that it touches.
fn with_decimal_comma(mistake: Diagnostic, text: &str, statement: Range<usize>) -> Diagnostic {
    let digits_before = text[..mistake.span.start].bytes().rev().take_while(u8::is_ascii_digit).count();
    let touched = mistake.span.start.saturating_sub(digits_before + 1)..mistake.span.end + 1;
    let comma = decimal_comma(text, touched.start.max(statement.start)..touched.end.min(statement.end));
    let is_unquoted = |comma: &Diagnostic| text[statement.start..comma.span.end].matches('"').count().is_multiple_of(2);
    comma.filter(is_unquoted).unwrap_or(mistake)
}

/// A lexer at each statement with this keyword. Searching is much quicker than reading every line.
fn statements<'a>(text: &'a str, keyword: &str) -> Vec<Lexer<'a>> {
    let starts_line =
        |at: usize| text[..at].bytes().rfind(|byte| !matches!(byte, b' ' | b'\t')).is_none_or(|b| b == b'\n');
    let lexers = text.match_indices(keyword).filter(|(at, _)| starts_line(*at));
    lexers
        .filter_map(|(at, _)| Lexer::at_statement(text, at))
        .filter(|lexer| lexer.keyword() == Some(keyword))
        .collect()
}

fn reward_names(statements: Vec<Lexer>, listing: &mut Listing) -> Vec<String> {
    let mut names = Vec::new();
    for mut lexer in statements {
        let mut read = || {
            loop {
                lexer.take();
                limits::REWARD_STRUCTURES.check(names.len() + 1, lexer.token.span())?;
                names.push(lexer.name("the name of a reward structure")?);
                if lexer.token.text != "," {
                    return lexer.expect_end();
                }
            }
        };
        listing.mistakes.note(read());
    }
    if names.is_empty() { vec![String::new()] } else { listing.reward_names(&names) }
}
