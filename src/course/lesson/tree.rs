//! What the text of a lesson is made of.

use serde::Serialize;

/// Something that starts on a line of its own.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "type", rename_all = "camelCase")]
#[non_exhaustive]
pub enum Block {
    /// Running text.
    Paragraph {
        /// Its words.
        content: Vec<Inline>,
    },
    /// The start of a section.
    Heading {
        /// From 2 to 6, since the lesson's title is the one heading of level 1.
        level: u8,
        /// Its words.
        content: Vec<Inline>,
    },
    /// A list with numbers or bullets.
    List {
        /// The first number, if it has numbers.
        start: Option<u32>,
        /// What each item holds.
        items: Vec<Vec<Block>>,
    },
    /// A passage that is set apart.
    Quote {
        /// What it holds.
        blocks: Vec<Block>,
    },
    /// Text that is shown as it is written.
    Code {
        /// Its lines.
        text: String,
    },
    /// A table.
    Table {
        /// One for each column.
        alignments: Vec<Alignment>,
        /// The cells of each row. The first row holds the headings.
        rows: Vec<Vec<Vec<Inline>>>,
    },
    /// A line across the page.
    Rule,
    /// The place of a figure.
    Figure {
        /// Its position among the lesson's figures.
        index: usize,
    },
    /// The place of an exercise.
    Exercise {
        /// Its position among the lesson's exercises.
        index: usize,
    },
}

/// Where a column's text stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Alignment {
    /// The default.
    Left,
    /// Written `:-:`.
    Center,
    /// Written `--:`.
    Right,
}

/// A piece of running text.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum Inline {
    /// Plain words. What was written as HTML is plain words too.
    Text {
        /// The words.
        text: String,
    },
    /// A name, written between backticks.
    Code {
        /// The name.
        text: String,
    },
    /// A formula.
    Formula {
        /// Its source, in TeX.
        tex: String,
        /// Whether it gets a line of its own.
        is_display: bool,
    },
    /// Words in italics.
    Emphasis {
        /// The words.
        content: Vec<Inline>,
    },
    /// Words in bold.
    Strong {
        /// The words.
        content: Vec<Inline>,
    },
    /// A link.
    Link {
        /// Starts with `https://`, `http://`, `mailto:` or `#`.
        address: String,
        /// Its words.
        content: Vec<Inline>,
    },
    /// A forced line break.
    Break,
}
