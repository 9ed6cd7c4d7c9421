//! The outer shape of an exercise file: a version line, `key: value` fields, and the model. Lessons have such fields too.

use std::ops::Range;

use crate::text::{Diagnostic, quoted};

const VERSION: u32 = 1;
const EXERCISE: Form = Form {
    name: "the exercise",
    any: "an exercise",
    keys: &[
        "title",
        "kind",
        "question",
        "query",
        "state",
        "uncertainty",
        "range",
        "tolerance",
        "goal",
        "change",
        "hint",
        "explanation",
        "model",
    ],
    repeatable: &["goal", "change", "hint"],
    last: Some("model"),
};
/// Each goal costs a solve, and each field is compared with all the others.
const MAX_FIELDS: usize = 100;

/// The fields that something may have.
pub(crate) struct Form {
    /// What messages call this one, and any of its kind.
    pub name: &'static str,
    pub any: &'static str,
    pub keys: &'static [&'static str],
    pub repeatable: &'static [&'static str],
    /// The field whose value is all the rest of the text.
    pub last: Option<&'static str>,
}

/// A piece of the file, and where it starts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece {
    pub text: String,
    pub start: usize,
}

impl Piece {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The text on one line.
    pub fn joined(&self) -> String {
        self.text.lines().map(str::trim).collect::<Vec<_>>().join(" ")
    }

    pub fn mistake(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.span(), message)
    }

    /// Moves a mistake that was found in this piece alone to its place in the file.
    pub fn locate(&self, mistake: Diagnostic) -> Diagnostic {
        if mistake.span == (0..0) {
            let first_line = self.text.lines().next().unwrap_or_default();
            return Diagnostic { span: self.start..self.start + first_line.len(), file: 0, ..mistake };
        }
        let place = |offset: usize| self.start + offset.min(self.text.len());
        Diagnostic { span: place(mistake.span.start)..place(mistake.span.end), file: 0, ..mistake }
    }
}

struct Field {
    key: &'static str,
    key_span: Range<usize>,
    value: Range<usize>,
}

/// The fields of a file. Each is taken out as it is read, so that those left over can be reported.
pub(crate) struct Fields<'a> {
    text: &'a str,
    form: &'static Form,
    /// The place to blame for a missing field.
    heading: Range<usize>,
    fields: Vec<Field>,
    pub mistakes: Vec<Diagnostic>,
}

impl<'a> Fields<'a> {
    /// The fields of an exercise file.
    pub fn split(text: &'a str) -> Result<Fields<'a>, Diagnostic> {
        let version_line = first_line(text);
        check_version(&text[version_line.clone()]).map_err(|message| Diagnostic::new(version_line.clone(), message))?;
        Fields::within(text, version_line.end..text.len(), version_line, &EXERCISE)
    }

    /// The fields in a part of the text.
    pub fn within(
        text: &'a str,
        part: Range<usize>,
        heading: Range<usize>,
        form: &'static Form,
    ) -> Result<Fields<'a>, Diagnostic> {
        let mut fields = Fields { text, form, heading, fields: Vec::new(), mistakes: Vec::new() };
        let (mut is_open, mut is_skipping) = (false, false);
        for line in lines(text, part.clone()) {
            if fields.fields.len() + fields.mistakes.len() == MAX_FIELDS {
                return Err(Diagnostic::new(line, format!("{} can have at most {MAX_FIELDS} fields", form.any)));
            }
            if text[line.clone()].starts_with('#') {
                is_open = false;
            } else if text[line.clone()].starts_with(char::is_whitespace) && (is_open || is_skipping) {
                if let Some(field) = fields.fields.last_mut().filter(|_| is_open) {
                    field.value.end = line.end;
                }
            } else {
                let field = fields.read_field(line);
                (is_open, is_skipping) = (field.is_ok(), field.is_err());
                match field {
                    Ok(field) if Some(field.key) == form.last => {
                        fields.fields.push(Field { value: field.value.start..part.end, ..field });
                        break;
                    }
                    Ok(field) => fields.fields.push(field),
                    Err(mistake) => fields.mistakes.push(mistake),
                }
            }
        }
        Ok(fields)
    }

    fn read_field(&self, line: Range<usize>) -> Result<Field, Diagnostic> {
        let Form { keys, repeatable, last, .. } = self.form;
        let written = self.text[line.clone()].split_once(':').map(|(written, _)| written);
        let Some(written) = written.filter(|written| written.split_whitespace().count() == 1) else {
            let last = last.map(|key| format!(", and put `{key}:` before the {key}")).unwrap_or_default();
            return Err(Diagnostic::new(line, format!("expected a field, such as `{}: …`", keys[0]))
                .suggest(format!("indent a line that continues the one above{last}")));
        };
        let key_span = line.start..line.start + written.len();
        let name = written.trim().to_lowercase();
        let Some(key) = keys.iter().copied().find(|&key| key == name) else {
            let mistake = Diagnostic::new(key_span, format!("there is no field {}", quoted(&name)));
            return Err(mistake.suggest(format!("the fields are {}", keys.join(", "))).did_you_mean(&name, *keys));
        };
        if !repeatable.contains(&key) && self.fields.iter().any(|field| field.key == key) {
            return Err(Diagnostic::new(key_span, format!("`{key}` is given twice")));
        }
        Ok(Field { key, value: key_span.end + 1..line.end, key_span })
    }

    pub fn all(&mut self, key: &str) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for field in self.fields.extract_if(.., |field| field.key == key) {
            let value = &self.text[field.value.clone()];
            match value.trim() {
                "" => self.mistakes.push(Diagnostic::new(field.key_span, format!("`{key}` is empty"))),
                text => pieces.push(Piece { text: text.into(), start: field.value.end - value.trim_start().len() }),
            }
        }
        pieces
    }

    pub fn at_least_one(&mut self, key: &str, example: &str) -> Vec<Piece> {
        if !self.fields.iter().any(|field| field.key == key) {
            let mistake = Diagnostic::new(self.heading.clone(), format!("{} has no `{key}`", self.form.name));
            self.mistakes.push(mistake.suggest(format!("add a line such as `{key}: {example}`")));
        }
        self.all(key)
    }

    pub fn optional(&mut self, key: &str) -> Option<Piece> {
        self.all(key).pop()
    }

    pub fn required(&mut self, key: &str, example: &str) -> Option<Piece> {
        self.at_least_one(key, example).pop()
    }

    /// Keeps the mistake, so that reading goes on and finds the others.
    pub fn note<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|mistake| self.mistakes.push(mistake)).ok()
    }

    pub fn refuse_unread(&mut self, kind: &str) {
        for Field { key, key_span, .. } in self.fields.drain(..) {
            self.mistakes.push(Diagnostic::new(key_span, format!("`{key}` has no meaning with `kind: {kind}`")));
        }
    }
}

/// The span of each line that is not blank, less its line break.
fn lines(text: &str, part: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let spans = text[part.clone()].split('\n').scan(part.start, |start, line| {
        let span = *start..*start + line.trim_end().len();
        *start += line.len() + 1;
        Some(span)
    });
    spans.filter(|span| !span.is_empty())
}

/// The first line that is neither blank nor a comment.
pub(crate) fn first_line(text: &str) -> Range<usize> {
    lines(text, 0..text.len()).find(|line| !text[line.clone()].starts_with('#')).unwrap_or(0..0)
}

fn check_version(line: &str) -> Result<(), String> {
    match line.trim().to_lowercase().strip_prefix("exercise").map(|version| version.trim().parse::<u32>()) {
        Some(Ok(VERSION)) => Ok(()),
        Some(Ok(version)) if version > VERSION => {
            Err(format!("this exercise is in format {version}, which needs a newer release of rmdp"))
        }
        _ => Err(format!("an exercise starts with the line `exercise {VERSION}`")),
    }
}
