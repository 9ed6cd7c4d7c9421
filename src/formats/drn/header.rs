//! The sections of a DRN file before `@model`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::EMPTY_LABEL;
use crate::formats::numbered::{Field, Lines, is_chain};
use crate::text::diagnostic::line_around;
use crate::text::{Diagnostic, limits, quoted, strings};

const SECTIONS: [&str; 8] =
    ["@type", "@value_type", "@parameters", "@placeholders", "@reward_models", "@nr_states", "@nr_choices", "@model"];

#[derive(Default)]
pub(super) struct Header {
    pub is_chain: bool,
    pub states: usize,
    pub states_span: Range<usize>,
    pub choices_span: Option<Range<usize>>,
    /// The places of their names.
    pub parameters: Vec<Range<usize>>,
    pub reward_names: Vec<String>,
    /// Where a reward model with no name would stand among the others: Storm writes only a space for it.
    pub unnamed_position: usize,
    /// The place of the value of each `$name`.
    pub placeholders: FxHashMap<String, Range<usize>>,
    pub empty_labels: Vec<String>,
}

impl Header {
    /// Reads to the end of the line `@model`.
    pub fn read(lines: &mut Lines) -> Result<Header, Diagnostic> {
        let (mut header, mut seen, text) = (Header::default(), Vec::new(), lines.text);
        for mut line in lines {
            if line.text.starts_with("//") {
                if line.eat(EMPTY_LABEL) && line.text.starts_with('"') {
                    header.empty_labels.extend(strings::read(text, line.start).map(|(name, _)| name.into_owned()));
                }
                continue;
            }
            if line.text.starts_with('@') {
                let keyword = line.take_until(|byte| byte == b':' || byte.is_ascii_whitespace());
                open_section(keyword, &mut seen)?;
                if keyword.text == "@model" {
                    return header.complete(keyword, &seen);
                }
                line.eat(":");
            }
            if !line.is_empty() {
                header.value(seen.last().copied(), line, text)?;
            }
        }
        Err(Diagnostic::new(0..0, "the file ends before the line `@model`"))
    }

    fn value(&mut self, section: Option<&str>, mut line: Field, text: &str) -> Result<(), Diagnostic> {
        match section {
            Some("@type") => self.is_chain = is_chain(line)?,
            Some("@value_type") => {}
            Some("@parameters") => {
                while !line.is_empty() {
                    self.parameters.push(line.word().span());
                    limits::VARIABLES.check(self.parameters.len(), line.span())?;
                }
            }
            Some("@placeholders") if line.text.starts_with('$') => {
                let name = line.take_until(|byte| byte == b':');
                if !line.eat(":") || self.placeholders.insert(name.text.into(), line.span()).is_some() {
                    return Err(name.mistake("a placeholder is defined once, as `$name : value`"));
                }
            }
            Some("@reward_models") if self.reward_names.is_empty() => self.reward_models(line, text)?,
            Some("@nr_states") if self.states_span.is_empty() => {
                (self.states, self.states_span) = (line.index()?, line.span());
                limits::STATES.check(self.states, line.span())?;
            }
            Some("@nr_choices") if self.choices_span.is_none() => {
                limits::TRANSITIONS.check(line.index()?, line.span())?;
                self.choices_span = Some(line.span());
            }
            _ => return Err(line.expected("a section of the header, such as `@type: MDP` or `@model`")),
        }
        Ok(())
    }

    fn reward_models(&mut self, line: Field, text: &str) -> Result<(), Diagnostic> {
        let spaced = &text[line_around(text, line.start)];
        self.unnamed_position = spaced.split([' ', '\t']).take_while(|name| !name.is_empty()).count();
        for name in line.text.split_ascii_whitespace() {
            limits::REWARD_STRUCTURES.check(self.reward_names.len() + 1, line.span())?;
            if self.reward_names.iter().any(|earlier| earlier == name) {
                return Err(line.mistake(format!("the reward model {} is declared twice", quoted(name))));
            }
            self.reward_names.push(name.into());
        }
        Ok(())
    }

    fn complete(self, model: Field, seen: &[&str]) -> Result<Header, Diagnostic> {
        if !seen.contains(&"@type") {
            return Err(model.mistake("the header has no `@type`").suggest("start it with `@type: MDP`"));
        }
        if self.states == 0 {
            return Err(model.mistake("the header needs `@nr_states`, followed by a number of at least 1"));
        }
        Ok(self)
    }
}

fn open_section<'a>(keyword: Field<'a>, seen: &mut Vec<&'a str>) -> Result<(), Diagnostic> {
    if !SECTIONS.contains(&keyword.text) {
        let mistake = keyword.mistake(format!("unknown section {}", quoted(keyword.text)));
        return Err(mistake.did_you_mean(keyword.text, SECTIONS));
    }
    if seen.contains(&keyword.text) {
        return Err(keyword.mistake(format!("the section `{}` is given twice", keyword.text)));
    }
    seen.push(keyword.text);
    Ok(())
}
