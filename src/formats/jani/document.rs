//! A JSON text as a tree with places. The tree is flat, so that neither reading nor dropping it takes stack.

use std::borrow::Cow;
use std::cell::RefCell;

use crate::expression::{self, Checked, Span};
use crate::formats::json::syntax::{Cursor, Open};
use crate::formats::listing::Name;
use crate::text::suggest::closest;
use crate::text::{Diagnostic, limits, quoted};

/// No object of JANI has as many keys, so later ones are not compared with each other.
const COMPARED_KEYS: usize = 32;

pub(super) struct Document<'t> {
    text: &'t str,
    /// The strings that have escapes, without them. Their offsets go on from the end of the text.
    unescaped: String,
    /// Each value, followed by those inside it.
    nodes: Vec<Node>,
    unknown_keys: RefCell<Vec<String>>,
}

struct Node {
    span: Span,
    key: Span,
    /// What a string holds.
    content: Span,
    /// The position of the first node that is not inside this one.
    end: u32,
}

/// One value of a document.
#[derive(Clone, Copy)]
pub(super) struct Json<'d> {
    document: &'d Document<'d>,
    position: u32,
}

fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

impl<'t> Document<'t> {
    pub fn read(text: &'t str) -> Result<Document<'t>, Diagnostic> {
        let (unescaped, nodes, unknown_keys) = Default::default();
        let mut document = Document { text, unescaped, nodes, unknown_keys };
        let (mut cursor, mut path) = (Cursor { text, at: 0 }, Vec::new());
        document.add(&mut cursor, Span::default(), &mut path)?;
        while let Some((parent, open)) = path.last_mut() {
            let parent = *parent;
            let key = match text.as_bytes()[open.start] {
                b'{' => cursor.key(open)?.map(|key| document.new_key(parent, key)).transpose()?,
                _ => cursor.has_item(open)?.then(Span::default),
            };
            if let Some(key) = key {
                document.add(&mut cursor, key, &mut path)?;
            } else {
                (document.nodes[parent].span.end, document.nodes[parent].end) =
                    (cursor.at as u32, document.size() as u32);
                path.pop();
            }
        }
        if cursor.peek().is_some() { Err(cursor.expected("the end of the file")) } else { Ok(document) }
    }

    /// Reads a plain value, or enters a list or an object.
    fn add(&mut self, cursor: &mut Cursor, key: Span, path: &mut Vec<(usize, Open)>) -> Result<(), Diagnostic> {
        let (start, mut content) = (cursor.start(), Span::default());
        limits::JSON_VALUES.check(self.size() + 1, start..start)?;
        if let Some(open) = cursor.open(b'{').or_else(|| cursor.open(b'[')) {
            path.push((self.size(), open));
        } else if let Some(string) = cursor.string()? {
            content = self.keep(string);
        } else {
            cursor.skip()?;
        }
        self.nodes.push(Node { span: span(start, cursor.at), key, content, end: self.size() as u32 + 1 });
        Ok(())
    }

    fn new_key(&mut self, object: usize, key: Name) -> Result<Span, Diagnostic> {
        let node = |position: usize| self.nodes.get(position);
        let earlier = std::iter::successors(node(object + 1), |before| node(before.end as usize));
        if earlier.take(COMPARED_KEYS).any(|before| self.string(before.key) == key.text) {
            return Err(Diagnostic::new(key.span, format!("the key {} is given twice", quoted(&key.text))));
        }
        Ok(self.keep(key))
    }

    fn keep(&mut self, string: Name) -> Span {
        let Cow::Owned(text) = string.text else { return span(string.span.start + 1, string.span.end - 1) };
        let start = self.text.len() + self.unescaped.len();
        self.unescaped.push_str(&text);
        span(start, start + text.len())
    }

    fn string(&self, content: Span) -> &str {
        match (content.start as usize).checked_sub(self.text.len()) {
            Some(start) => &self.unescaped[start..content.end as usize - self.text.len()],
            None => &self.text[content.range()],
        }
    }

    /// The number of its values.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn root(&self) -> Json<'_> {
        Json { document: self, position: 0 }
    }

    /// A sentence on the keys that [`Json::object`] has passed over.
    pub fn warning(&self) -> Option<String> {
        let keys: Vec<String> = self.unknown_keys.borrow().iter().map(|key| quoted(key)).collect();
        (!keys.is_empty()).then(|| format!("These keys are not part of JANI, and are ignored: {}.", keys.join(", ")))
    }
}

impl<'d> Json<'d> {
    fn node(self) -> &'d Node {
        &self.document.nodes[self.position as usize]
    }

    /// As it is written.
    pub fn text(self) -> &'d str {
        &self.document.text[self.node().span.range()]
    }

    pub fn span(self) -> Span {
        self.node().span
    }

    pub fn error(self, message: impl Into<String>) -> Box<Diagnostic> {
        self.span().error(message).into()
    }

    /// Refuses a construct by its name, which is a plural.
    pub fn unsupported(self, what: &str) -> Box<Diagnostic> {
        self.error(format!("{what} are not supported"))
    }

    pub fn mismatch(self, wanted: &str) -> Box<Diagnostic> {
        let found = match self.text().as_bytes()[0] {
            b'{' => "an object".into(),
            b'[' => "a list".into(),
            _ => quoted(self.text()),
        };
        self.error(format!("expected {wanted}, but found {found}"))
    }

    pub fn is_object(self) -> bool {
        self.text().starts_with('{')
    }

    pub fn is_null(self) -> bool {
        self.text() == "null"
    }

    fn key(self) -> &'d str {
        self.document.string(self.node().key)
    }

    fn children(self) -> impl Iterator<Item = Json<'d>> + Clone {
        let inside = move |position: u32| (position < self.node().end).then_some(Json { position, ..self });
        std::iter::successors(inside(self.position + 1), move |child| inside(child.node().end))
    }

    /// This value and all inside it.
    pub fn descendants(self) -> impl ExactSizeIterator<Item = Json<'d>> {
        (self.position..self.node().end).map(move |position| Json { position, ..self })
    }

    /// Checks that this is an object. A key beside `known` is a mistake if it looks like a slip, and else ignored.
    pub fn object(self, known: &[&str]) -> Checked<Json<'d>> {
        if !self.is_object() {
            return Err(self.mismatch("an object"));
        }
        let is_known = |key: &str| known.contains(&key) || key == "comment" || key.starts_with("x-");
        for child in self.children().filter(|child| !is_known(child.key())) {
            let key = child.key();
            if let Some(meant) = closest(key, known).filter(|meant| self.get(meant).is_none()) {
                let mistake = child.error(format!("unknown key {}", quoted(key)));
                return Err(mistake.suggest(format!("did you mean `{meant}`?")).into());
            }
            let mut noted = self.document.unknown_keys.borrow_mut();
            if noted.len() < limits::DIAGNOSTICS && !noted.iter().any(|other| other == key) {
                noted.push(key.into());
            }
        }
        Ok(self)
    }

    /// The value of a key, unless it is `null`.
    pub fn get(self, key: &str) -> Option<Json<'d>> {
        self.children().find(|child| child.key() == key).filter(|child| !child.is_null())
    }

    pub fn need(self, key: &str) -> Checked<Json<'d>> {
        self.get(key).ok_or_else(|| match self.is_object() {
            true => self.error(format!("this object needs the key `{key}`")),
            false => self.mismatch("an object"),
        })
    }

    pub fn as_string(self) -> Option<&'d str> {
        self.text().starts_with('"').then(|| self.document.string(self.node().content))
    }

    pub fn string(self) -> Checked<&'d str> {
        self.as_string().ok_or_else(|| self.mismatch("a string"))
    }

    pub fn name(self) -> Checked<expression::Name> {
        Ok(expression::Name { text: self.string()?.into(), span: self.span() })
    }

    /// The operator, if this is an operation.
    pub fn operator(self) -> Option<&'d str> {
        self.get("op")?.as_string()
    }

    /// Whether the key is there, and `true`.
    pub fn flag(self, key: &str) -> Checked<bool> {
        self.get(key).map_or(Ok(false), |flag| flag.text().parse().map_err(|_| flag.mismatch("`true` or `false`")))
    }

    pub fn items(self) -> Checked<Vec<Json<'d>>> {
        if self.text().starts_with('[') { Ok(self.children().collect()) } else { Err(self.mismatch("a list")) }
    }

    /// The items of a list that may be left out.
    pub fn list(self, key: &str) -> Checked<Vec<Json<'d>>> {
        self.get(key).map_or(Ok(Vec::new()), Json::items)
    }

    /// The items of a list that must have some.
    pub fn full_list(self, key: &str) -> Checked<Vec<Json<'d>>> {
        let (list, items) = (self.need(key)?, self.list(key)?);
        if items.is_empty() { Err(list.error(format!("`{key}` needs at least one item"))) } else { Ok(items) }
    }

    /// The expression in `"key": {"exp": …}`.
    pub fn wrapped(self, key: &str) -> Checked<Option<Json<'d>>> {
        self.get(key).map(|wrapper| wrapper.object(&["exp"])?.need("exp")).transpose()
    }
}
