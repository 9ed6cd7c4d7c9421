//! Where each part of a model stands in its text, so that one can be changed and the rest left alone.

use std::ops::Range;

use super::expression::{Constants, Names};
use super::lexer::{Kind, Lexer};
use super::set::{ANYWHERE, SET_CLAUSES};
use super::{constants, statements};
use crate::expression::Number;
use crate::text::mistakes::Mistakes;
use crate::text::suggest::decimal_comma;
use crate::text::{Cleaned, Diagnostic};

type Span = Range<usize>;
type Read<T> = Result<T, Diagnostic>;

/// The statements of a text in which the reader has found no mistake.
#[derive(Default)]
pub(crate) struct Written {
    pub initial: Option<List>,
    pub labels: Vec<(Word, List)>,
    /// Empty if the one reward structure has no name.
    pub structures: Vec<String>,
    pub is_chain: bool,
    pub states: Vec<State>,
    constants: Constants,
}

pub(crate) struct Word {
    pub text: String,
    pub span: Span,
}

pub(crate) struct Amount {
    pub span: Span,
    pub value: Number,
    /// Whether it names a constant or a function.
    pub is_computed: bool,
}

/// A `reward` clause. Where there is none, `span` is empty and follows the token before.
pub(crate) struct Rewards {
    pub span: Span,
    /// Each after the name of its structure, if that is written.
    pub amounts: Vec<(Option<String>, Amount)>,
}

pub(crate) struct State {
    pub name: Word,
    /// Of its own statement, without the actions.
    pub span: Span,
    pub rewards: Rewards,
    pub actions: Vec<Action>,
}

pub(crate) struct Action {
    pub name: Option<Word>,
    pub span: Span,
    pub rewards: Rewards,
    pub arrow: usize,
    pub successors: List,
    pub set: Set,
}

/// States with commas between them. `span` begins after the token before the first.
pub(crate) struct List {
    pub span: Span,
    pub entries: Vec<Entry>,
}

pub(crate) struct Entry {
    pub name: Word,
    /// None, a probability, or the ends of an interval.
    pub mass: Vec<Amount>,
    pub rewards: Rewards,
}

/// What follows the successors.
pub(crate) enum Set {
    Plain,
    /// `rows` are the weights or the costs.
    Within {
        kind: Word,
        radius: Amount,
        rows: Vec<Row>,
    },
    Vertices(Vec<Row>),
    Where(Vec<Constraint>),
}

/// Numbers in brackets.
pub(crate) struct Row {
    pub span: Span,
    pub amounts: Vec<Amount>,
}

pub(crate) struct Constraint {
    pub span: Span,
    pub successors: Vec<Word>,
}

impl List {
    pub fn position(&self, state: &str) -> Option<usize> {
        self.entries.iter().position(|entry| entry.name.text == state)
    }
}

impl Entry {
    pub fn span(&self) -> Span {
        self.name.span.start..self.rewards.span.end
    }

    /// All that stands between the name and the rewards.
    pub fn mass_span(&self) -> Span {
        self.name.span.end..self.rewards.span.start
    }
}

impl Action {
    /// All that follows the last successor.
    pub fn set_span(&self) -> Span {
        self.successors.span.end..self.span.end
    }

    /// The probabilities, if they are exact and must add up to 1.
    pub fn distribution(&self) -> Option<Vec<&Amount>> {
        let entries = &self.successors.entries;
        let is_exact = entries.iter().all(|entry| entry.mass.len() == 1) && !matches!(self.set, Set::Where(_));
        is_exact.then(|| entries.iter().flat_map(|entry| &entry.mass).collect())
    }

    /// The corners, the weights or the costs.
    pub fn rows(&self) -> &[Row] {
        if let Set::Vertices(rows) | Set::Within { rows, .. } = &self.set { rows } else { &[] }
    }

    pub fn has_costs(&self) -> bool {
        matches!(&self.set, Set::Within { kind, .. } if kind.text.eq_ignore_ascii_case("wasserstein"))
    }

    pub fn constraints(&self) -> &[Constraint] {
        if let Set::Where(constraints) = &self.set { constraints } else { &[] }
    }
}

impl Written {
    pub fn read(text: &str, given: &[(String, String)]) -> Read<Written> {
        let (_, constants) = constants::read(statements(text, "const"), given, &mut Mistakes::default());
        let (mut written, mut at) = (Written::default(), 0);
        while let Some(lexer) = Lexer::at_statement(text, at) {
            let mut finder = Finder { lexer, constants: &constants };
            finder.statement(&mut written)?;
            at = finder.lexer.skip_rest();
        }
        Ok(Written { constants, ..written })
    }

    pub fn has_constant(&self, name: &str) -> bool {
        self.constants.contains_key(name)
    }

    /// Reads what was typed for one number, and gives it as it goes into the text.
    pub fn typed_number(&self, typed: &str) -> Read<(String, Number)> {
        self.typed(typed, |finder| {
            let Amount { span, value, .. } = finder.amount()?;
            Ok((finder.lexer.text[span].to_owned(), value))
        })
    }

    /// The same for probabilities and intervals with commas between them, each with its one or two values.
    pub fn typed_masses(&self, typed: &str) -> Read<Vec<(String, Vec<Number>)>> {
        self.typed(typed, |finder| {
            finder.several(|finder| {
                let (start, mass) = (finder.lexer.token.start, finder.mass()?);
                let values = mass.iter().map(|amount| amount.value).collect();
                Ok((finder.lexer.text[start..finder.lexer.taken].to_owned(), values))
            })
        })
    }

    /// The same for corners, weights, costs or constraints, which the reader checks once they are in the text.
    pub fn typed_clause(&self, typed: &str) -> Read<String> {
        self.typed(typed, |finder| {
            let start = finder.lexer.token.start;
            finder.lexer.skip_rest();
            Ok(finder.lexer.text[start..finder.lexer.taken].to_owned())
        })
    }

    /// A field holds its own part and no more: no second statement, and no comment, which would hide what follows it.
    fn typed<T>(&self, typed: &str, read: impl FnOnce(&mut Finder) -> Read<T>) -> Read<T> {
        let cleaned = Cleaned::new(typed);
        let text = cleaned.text().trim().replace('\n', " ");
        let lexer = Lexer::at_statement(&text, 0).ok_or_else(|| Diagnostic::new(0..0, "the field is empty"))?;
        if let Some(mistake) = decimal_comma(&text, 0..text.len()) {
            return Err(mistake);
        }
        let mut finder = Finder { lexer, constants: &self.constants };
        let found = read(&mut finder)?;
        match finder.lexer.token.kind {
            _ if finder.lexer.taken == text.len() => Ok(found),
            Kind::End => Err(Diagnostic::new(0..0, "a comment can only be written in the text")),
            _ => Err(finder.lexer.expected("nothing more")),
        }
    }
}

struct Finder<'a> {
    lexer: Lexer<'a>,
    constants: &'a Constants,
}

impl Finder<'_> {
    fn statement(&mut self, written: &mut Written) -> Read<()> {
        let start = self.lexer.token.start;
        let Some(keyword) = self.lexer.keyword() else {
            let state = written.states.last_mut().ok_or_else(|| self.lexer.expected("a state"))?;
            state.actions.push(self.action()?);
            return Ok(());
        };
        self.lexer.take();
        match keyword {
            "chain" => written.is_chain = true,
            "rewards" => written.structures.extend(self.several(Self::word)?.into_iter().map(|word| word.text)),
            "initial" => {
                self.lexer.eat(":");
                written.initial = Some(self.list()?);
            }
            "label" => {
                let name = self.word()?;
                self.lexer.expect(":")?;
                written.labels.push((name, self.list()?));
            }
            "state" => {
                let (name, rewards) = (self.word()?, self.rewards(",")?);
                if self.lexer.eat("within") {
                    self.word()?;
                    self.lexer.eat(":");
                    self.amount()?;
                }
                self.lexer.eat(":");
                written.states.push(State { name, span: start..self.lexer.taken, rewards, actions: Vec::new() });
            }
            _ => {}
        }
        Ok(())
    }

    fn action(&mut self) -> Read<Action> {
        let start = self.lexer.token.start;
        let name = (!matches!(self.lexer.token.text, "reward" | "->")).then(|| self.word()).transpose()?;
        let (rewards, arrow) = (self.rewards(",")?, self.lexer.token.start);
        self.lexer.expect("->")?;
        let successors = self.list()?;
        let set = match self.lexer.take().text {
            "within" => {
                let kind = self.word()?;
                self.lexer.eat(":");
                let radius = self.amount()?;
                if [",", ANYWHERE].contains(&self.lexer.token.text)
                    || successors.entries.iter().any(|it| it.mass.len() > 1)
                {
                    return Err(self.only_as_text(arrow));
                }
                let has_rows = self.lexer.take().kind != Kind::End;
                Set::Within { kind, radius, rows: if has_rows { self.several(Self::row)? } else { Vec::new() } }
            }
            "[" => return Err(self.only_as_text(arrow)),
            "vertices" => Set::Vertices(self.several(Self::row)?),
            "where" => Set::Where(self.several(Self::constraint)?),
            _ => Set::Plain,
        };
        Ok(Action { name, span: start..self.lexer.taken, rewards, arrow, successors, set })
    }

    fn only_as_text(&self, start: usize) -> Diagnostic {
        Diagnostic::new(start..self.lexer.taken, "a budgeted set, or one over all states, can be edited only as text")
    }

    /// One or more, with commas between them.
    fn several<T>(&mut self, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut all = vec![read(self)?];
        while self.lexer.eat(",") {
            all.push(read(self)?);
        }
        Ok(all)
    }

    fn list(&mut self) -> Read<List> {
        let start = self.lexer.taken;
        let entries = if self.lexer.token.kind == Kind::End { Vec::new() } else { self.several(Self::entry)? };
        Ok(List { span: start..self.lexer.taken, entries })
    }

    fn entry(&mut self) -> Read<Entry> {
        let name = self.word()?;
        self.lexer.eat(":");
        let next = self.lexer.token;
        let is_bare = next.kind == Kind::End || matches!(next.text, "," | "reward") || SET_CLAUSES.contains(&next.text);
        let mass = if is_bare { Vec::new() } else { self.mass()? };
        Ok(Entry { name, mass, rewards: self.rewards("reward")? })
    }

    fn mass(&mut self) -> Read<Vec<Amount>> {
        if !self.lexer.eat("[") {
            return Ok(vec![self.amount()?]);
        }
        let least = self.amount()?;
        self.lexer.expect(",")?;
        let most = self.amount()?;
        self.lexer.expect("]").map(|()| vec![least, most])
    }

    fn rewards(&mut self, separator: &str) -> Read<Rewards> {
        let (start, mut amounts) = (self.lexer.taken, Vec::new());
        while self.lexer.eat(if amounts.is_empty() { "reward" } else { separator }) {
            let is_named = self.lexer.token.kind != Kind::Number && self.lexer.second().text == ":";
            let structure = is_named.then(|| self.word()).transpose()?;
            if is_named {
                self.lexer.take();
            }
            amounts.push((structure.map(|word| word.text), self.amount()?));
        }
        Ok(Rewards { span: start..self.lexer.taken, amounts })
    }

    fn row(&mut self) -> Read<Row> {
        let start = self.lexer.token.start;
        self.lexer.expect("(")?;
        let amounts = self.several(Self::amount)?;
        self.lexer.expect(")").map(|()| Row { span: start..self.lexer.taken, amounts })
    }

    fn constraint(&mut self) -> Read<Constraint> {
        let (start, mut depth, mut successors) = (self.lexer.token.start, 0, Vec::new());
        while self.lexer.token.kind != Kind::End && (depth > 0 || self.lexer.token.text != ",") {
            let token = self.lexer.token;
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            if token.kind == Kind::Quoted {
                successors.push(self.word()?);
                continue;
            }
            if token.kind == Kind::Word && !self.constants.contains_key(token.text) && self.lexer.second().text != "(" {
                successors.push(Word { text: token.text.to_owned(), span: token.span() });
            }
            self.lexer.take();
        }
        Ok(Constraint { span: start..self.lexer.taken, successors })
    }

    fn word(&mut self) -> Read<Word> {
        self.lexer.name("a name").map(|name| Word { text: name.text.into_owned(), span: name.span })
    }

    fn amount(&mut self) -> Read<Amount> {
        let mut first = self.lexer;
        let (start, value) = (first.token.start, Names { constants: self.constants, successors: None });
        let value = value.number(&mut self.lexer)?;
        let mut tokens = std::iter::from_fn(|| (first.taken < self.lexer.taken).then(|| first.take()));
        let is_computed = tokens.any(|token| token.kind == Kind::Word);
        Ok(Amount { span: start..self.lexer.taken, value, is_computed })
    }
}
