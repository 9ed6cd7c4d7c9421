//! The fenced blocks that are more than code: models, figures and exercises.

use std::ops::Range;

use super::tree::Block;
use crate::course::exercise::Piece;
use crate::text::{Diagnostic, quoted};

const MAX_MODELS: usize = 100;
/// Each runs a solver of its own.
const MAX_FIGURES: usize = 20;
const MAX_EXERCISES: usize = 50;
const MAX_NAME_LENGTH: usize = 40;

/// One such block, not yet read.
pub(super) struct Fence {
    /// What follows its kind on the opening line.
    pub name: String,
    /// The opening line.
    pub heading: Range<usize>,
    pub body: Range<usize>,
}

#[derive(Default)]
pub(super) struct Fences {
    pub models: Vec<Fence>,
    pub figures: Vec<Fence>,
    pub exercises: Vec<Fence>,
}

impl Fences {
    pub const WORDS: [&str; 3] = ["model", "figure", "exercise"];

    pub fn is_empty(&self) -> bool {
        self.models.is_empty() && self.figures.is_empty() && self.exercises.is_empty()
    }

    /// Returns what stands for the fence in the text. One with no name is called by its number.
    pub fn add(&mut self, word: &str, mut fence: Fence) -> Result<Option<Block>, Diagnostic> {
        let (block, most, list) = match word {
            "model" => (None, MAX_MODELS, &mut self.models),
            "figure" => (Some(Block::Figure { index: self.figures.len() }), MAX_FIGURES, &mut self.figures),
            _ => (Some(Block::Exercise { index: self.exercises.len() }), MAX_EXERCISES, &mut self.exercises),
        };
        let mistake = |message: String| Err(Diagnostic::new(fence.heading.clone(), message));
        if fence.name.is_empty() {
            fence.name = (list.len() + 1).to_string();
        }
        if list.len() == most {
            return mistake(format!("a lesson can have at most {most} {word}s"));
        }
        if let Err(message) = check_name(&fence.name) {
            return mistake(message);
        }
        if list.iter().any(|other| other.name == fence.name) {
            return mistake(format!("another {word} is called {}", quoted(&fence.name)));
        }
        list.push(fence);
        Ok(block)
    }

    /// The text of the model that a field names.
    pub fn model(&self, text: &str, name: &Piece) -> Result<Piece, Diagnostic> {
        let Some(Fence { heading, body, .. }) = self.models.iter().find(|model| model.name == name.text) else {
            return Err((name.mistake(format!("the lesson has no model {}", quoted(&name.text))))
                .suggest("name one in a block that opens with three backticks, `model` and the name")
                .did_you_mean(&name.text, self.models.iter().map(|model| &model.name)));
        };
        let written = &text[body.clone()];
        match written.trim() {
            "" => Err(Diagnostic::new(heading.clone(), "this model is empty")),
            model => Ok(Piece { text: model.into(), start: body.end - written.trim_start().len() }),
        }
    }
}

pub(super) fn is_name(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_'))
}

pub(super) fn check_name(name: &str) -> Result<(), String> {
    if is_name(name) && (1..=MAX_NAME_LENGTH).contains(&name.chars().count()) {
        return Ok(());
    }
    Err(format!("a name is up to {MAX_NAME_LENGTH} letters, digits, `-` and `_`"))
}
