//! PRISM's property files.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Extent, Property, Written, names};
use crate::expression::{
    Binder, Checked, Cursor, Definition, Expression, Mistakes, Scope, TokenKind, is_infix, unescaped,
};
use crate::formats::prism::Constant;
use crate::model::Model;
use crate::text::{Diagnostic, limits};

/// One property of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The name written before it, without quotes.
    pub name: Option<String>,
    /// The comment just above it.
    pub comment: Option<String>,
    /// The query as written, without its name.
    pub text: String,
    /// Where it stands in the file, in bytes.
    pub span: Range<usize>,
    /// The property as a single query, or why it is none. Spans are offsets into the file.
    pub property: Result<Property, Diagnostic>,
    pub(crate) written: Result<Written, Diagnostic>,
}

impl Entry {
    /// Why the property is refused whatever the model is, if it is.
    pub fn refusal(&self) -> Option<&Diagnostic> {
        self.written.as_ref().err()
    }

    pub(crate) fn check(&self, extent: Extent) -> Result<(), Diagnostic> {
        // Only a mistake that was found in reading has its place in the file.
        let placed = |Diagnostic { message, suggestion, .. }| {
            let place = self.property.clone().expect_err("a single query is of any extent");
            Diagnostic { message, suggestion, ..place }
        };
        extent.check(self.written.as_ref().map_err(Diagnostic::clone)?).map_err(placed)
    }
}

/// A PRISM property file.
#[derive(Clone, Debug)]
pub(crate) struct PropertyFile {
    entries: Vec<Entry>,
    definitions: Vec<Definition>,
    constants: Vec<Constant>,
}

impl PropertyFile {
    /// Fails for mistakes in constants, formulas and labels. A mistake in a property stays in its [`Entry`].
    pub fn parse(text: &str) -> Result<PropertyFile, Vec<Diagnostic>> {
        let mut cursor = Cursor::new(text).map_err(|mistake| vec![*mistake])?;
        let (mut entries, mut definitions) = (Vec::new(), Vec::new());
        let (mut mistakes, mut names) = (Mistakes::default(), FxHashSet::default());
        while !cursor.at_end() && !mistakes.is_full() {
            if cursor.eat(";") {
                continue;
            }
            if !cursor.at_definition() {
                limits::PROPERTIES.check(entries.len() + 1, cursor.span().range())?;
                entries.push(cursor.entry(&mut names));
                continue;
            }
            let start = cursor.position;
            match mistakes.note(cursor.definition().and_then(|definition| cursor.expect(";").map(|()| definition))) {
                Some(definition) => definitions.push(definition),
                None => cursor.skip_item(start),
            }
        }
        mistakes.or(PropertyFile { entries, constants: Constant::list(&definitions, text), definitions })
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn constants(&self) -> Vec<Constant> {
        self.constants.clone()
    }

    /// The model's scope with the file's definitions added. `given` is as for [`Build::new`](crate::formats::prism::Build::new).
    pub fn scope(&self, model: &Model, scope: &Scope, given: &[(String, String)]) -> Result<Scope, Vec<Diagnostic>> {
        let own: FxHashSet<&str> = self.definitions.iter().map(|definition| definition.name.text.as_str()).collect();
        let used = self.definitions.iter().flat_map(|definition| &definition.body).flat_map(Expression::names);
        let mut binder = names::binder(model, scope, used.map(|(name, _)| name).filter(|name| !own.contains(name)));
        for label in self.definitions.iter().map(|definition| &definition.name) {
            if label.text.starts_with('"') && model.label(&unescaped(&label.text)).is_some() {
                binder.mistakes.push(label.duplicate("label"));
            }
        }
        binder.define(&self.definitions, given);
        binder.finish(&self.definitions)
    }

    /// Like [`Self::scope`], before there is a model. `None` if a definition needs one, or has a mistake.
    pub(super) fn scope_without_model(&self, scope: Scope, given: &[(String, String)]) -> Option<Scope> {
        let mut binder = Binder::new(scope);
        binder.define(&self.definitions, given);
        binder.finish(&self.definitions).ok()
    }
}

impl Cursor<'_> {
    fn entry(&mut self, names: &mut FxHashSet<String>) -> Entry {
        let comment = self.comment();
        let name = self.property_name();
        let (start, first) = (self.position, self.span());
        let mut property = self.property().and_then(|it| self.expect_end().map(|()| it)).map_err(|mistake| *mistake);
        if property.is_err() {
            self.skip_item(start);
        }
        if let Some(name) = name.as_ref().filter(|name| !names.insert(name.text.clone())) {
            property = Err(name.duplicate("property"));
        }
        let span = first.to(self.previous());
        Entry {
            name: name.map(|name| unescaped(&name.text)),
            comment,
            text: self.text(span).into(),
            span: span.range(),
            property: property.as_ref().map_err(Diagnostic::clone).and_then(Written::single),
            written: property.and_then(Written::supported),
        }
    }

    /// Semicolons are optional, but a line of prose must not pass for a row of expressions.
    fn expect_end(&self) -> Checked<()> {
        let is_closed = self.text(self.previous()) == "]" && self.kind() != TokenKind::Symbol;
        let ends = is_closed || self.at(";") || self.at_end() || self.starts_line() || self.at("<");
        if ends { Ok(()) } else { Err(self.stray()) }
    }

    /// The comment lines directly above the current token, as one line.
    fn comment(&self) -> Option<String> {
        // What follows the previous token on its line is about that token.
        let above = self.gap().rsplit_once('\n')?.0;
        let above = if self.position == 0 { above } else { above.split_once('\n')?.1 };
        let mut lines: Vec<&str> =
            above.rsplit('\n').map_while(|line| line.trim().strip_prefix("//")).map(str::trim).collect();
        lines.reverse();
        Some(lines.join(" ")).filter(|comment| !comment.trim().is_empty())
    }

    /// Moves past the item that starts at position `start`. Semicolons are optional, so it also ends with its line,
    /// unless a bracket is open or an operator joins the next line to it.
    fn skip_item(&mut self, start: usize) {
        self.position = start;
        let mut open = 0_usize;
        while !self.at(";") && !self.at_end() {
            match self.peek(0) {
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" => open = open.saturating_sub(1),
                _ => {}
            }
            let last = self.take();
            if !self.starts_line() {
                continue;
            }
            let is_joined = is_infix(self.text(last)) || matches!(self.text(last), "," | "(" | "[") || self.at_infix();
            let is_named = self.kind() == TokenKind::Quoted && self.peek(1) == ":";
            // An unclosed bracket must not swallow the properties after it.
            let starts_item = is_named || self.at_definition() || self.at_measure() || self.peek(1) == "[";
            if !is_joined && (open == 0 || starts_item) {
                return;
            }
        }
    }
}
