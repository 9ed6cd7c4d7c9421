//! Typed JSON values. A value of the wrong type is noted and skipped, so that one reading finds many mistakes.

use std::ops::Range;

use super::syntax::{Cursor, Open, Syntax};
use crate::formats::listing::{Listing, Name};
use crate::text::{Diagnostic, quoted};
use crate::uncertainty::Literal;

pub(super) struct Values<'a> {
    pub cursor: Cursor<'a>,
    pub listing: &'a mut Listing,
}

/// An object with fixed keys that is being read.
#[derive(Clone, Copy)]
pub(super) struct Object {
    pub open: Open,
    keys: &'static [&'static str],
    /// A bit for each of `keys`.
    seen: u32,
    has_unknown_key: bool,
}

impl Object {
    pub fn has(&self, key: &str) -> bool {
        self.keys.iter().position(|known| *known == key).is_some_and(|index| self.seen >> index & 1 == 1)
    }
}

impl<'a> Values<'a> {
    pub fn note(&mut self, span: Range<usize>, message: impl Into<String>) {
        self.listing.mistakes.push(Diagnostic::new(span, message));
    }

    fn mismatch<T>(&mut self, wanted: &str) -> Syntax<Option<T>> {
        let mistake = self.cursor.mismatch(wanted)?;
        self.listing.mistakes.push(mistake);
        Ok(None)
    }

    pub fn open(&mut self, bracket: u8) -> Syntax<Option<Open>> {
        match self.cursor.open(bracket) {
            None => self.mismatch(if bracket == b'[' { "a list" } else { "an object" }),
            open => Ok(open),
        }
    }

    pub fn object(&mut self, keys: &'static [&'static str]) -> Syntax<Option<Object>> {
        Ok(self.open(b'{')?.map(|open| Object { open, keys, seen: 0, has_unknown_key: false }))
    }

    /// The next key that is known and new, and its place.
    pub fn key(&mut self, object: &mut Object) -> Syntax<Option<(&'static str, Range<usize>)>> {
        while let Some(Name { text, span }) = self.cursor.key(&mut object.open)? {
            match object.keys.iter().position(|known| *known == text) {
                Some(index) if object.seen >> index & 1 == 0 => {
                    object.seen |= 1 << index;
                    return Ok(Some((object.keys[index], span)));
                }
                Some(_) => self.note(span, format!("the key {} is given twice", quoted(&text))),
                None if text == "jani-version" => {
                    return Err(Diagnostic::new(span, "this is a key of JANI, but the file was taken for rmdp's JSON")
                        .suggest("let its name end in .jani"));
                }
                None if self.listing.mistakes.is_full() => {}
                None => {
                    object.has_unknown_key = true;
                    let mistake = Diagnostic::new(span, format!("unknown key {}", quoted(&text)))
                        .suggest(format!("the keys here are `{}`", object.keys.join("`, `")));
                    self.listing.mistakes.push(mistake.did_you_mean(&text, object.keys));
                }
            }
            self.cursor.skip()?;
        }
        Ok(None)
    }

    /// Notes the keys that a finished object lacks, unless a misspelt key has been reported.
    pub fn require(&mut self, object: &Object, what: &str, keys: &[&str]) {
        for key in keys.iter().filter(|key| !object.has(key) && !object.has_unknown_key) {
            self.note(object.open.start..object.open.start + 1, format!("{what} needs the key `{key}`"));
        }
    }

    pub fn string(&mut self) -> Syntax<Option<Name<'a>>> {
        match self.cursor.string()? {
            None => self.mismatch("a string"),
            string => Ok(string),
        }
    }

    pub fn boolean(&mut self) -> Syntax<Option<bool>> {
        match self.cursor.peek() {
            Some(first @ (b't' | b'f')) => self.cursor.skip().map(|_| Some(first == b't')),
            _ => self.mismatch("`true` or `false`"),
        }
    }

    pub fn number(&mut self) -> Syntax<Option<Literal>> {
        Ok(self.listing.mistakes.note(self.cursor.number()?))
    }

    /// `None` if the list or any item is wrong.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Syntax<Option<T>>) -> Syntax<Option<Vec<T>>> {
        let Some(mut list) = self.open(b'[')? else { return Ok(None) };
        let (mut items, mut is_whole) = (Vec::new(), true);
        while self.cursor.has_item(&mut list)? {
            match item(self)? {
                Some(item) => items.push(item),
                None => is_whole = false,
            }
        }
        Ok(is_whole.then_some(items))
    }

    /// A list, or a single item in place of one.
    pub fn one_or_list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Syntax<Option<T>>) -> Syntax<Option<Vec<T>>> {
        if self.cursor.peek() == Some(b'[') { self.list(item) } else { Ok(item(self)?.map(|item| vec![item])) }
    }
}
