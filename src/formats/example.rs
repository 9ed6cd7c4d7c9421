//! The comments at the top of an example, which name its query and tell its story.

use serde::Serialize;

/// The opening comments of a model, each as it is written. They are lines of `key: value`, continued by indented ones.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Example {
    pub title: Option<String>,
    /// Its place in the page's menu.
    pub order: Option<String>,
    /// The objective and the sets, in a few words.
    pub shows: Option<String>,
    pub story: Option<String>,
    /// Something for the reader to change.
    pub r#try: Option<String>,
    /// The picture that the page opens with.
    pub view: Option<String>,
    pub query: Option<String>,
    /// As `KIND:RADIUS`.
    pub uncertainty: Option<String>,
    pub epsilon: Option<String>,
    pub algorithm: Option<String>,
    /// The text after these comments and the blank line that ends them; all of it, if they have none of the keys.
    pub model: String,
}

impl Example {
    /// Never fails: other comments are passed over, and of two lines with one key the first counts.
    pub fn read(text: &str) -> Example {
        let text = text.trim_start_matches('\u{feff}');
        let (comments, rest) = opening_comments(text);
        let entries = join_continued(&comments);
        let field = |key| entries.iter().find_map(|entry| value_of(key, entry)).map(String::from);
        let header = Example {
            title: field("title"),
            order: field("order"),
            shows: field("shows"),
            story: field("story"),
            r#try: field("try"),
            view: field("view"),
            query: field("query"),
            uncertainty: field("uncertainty"),
            epsilon: field("epsilon"),
            algorithm: field("algorithm"),
            model: String::new(),
        };
        let model = if header == Example::default() { text } else { rest };
        Example { model: model.into(), ..header }
    }
}

/// The comments without their marks, and the text after them.
fn opening_comments(mut text: &str) -> (Vec<&str>, &str) {
    let mut comments = Vec::new();
    loop {
        let (line, rest) = first_line(text);
        match line.strip_prefix('#').or(line.strip_prefix("//")) {
            Some(comment) => comments.push(comment),
            None if line.trim().is_empty() => return (comments, rest),
            None => return (comments, text),
        }
        text = rest;
    }
}

fn first_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
    (line, rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default())
}

/// Joins each comment to the entry above it, if it is indented further than that.
fn join_continued(comments: &[&str]) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    let mut open_indent = None;
    for comment in comments {
        let words = comment.trim();
        // One space after the mark is no indent.
        let indent = (comment.len() - comment.trim_start().len()).max(1);
        // What is solved must not get lost in the prose above it.
        let is_question = ["query", "uncertainty"].iter().any(|key| value_of(key, words).is_some());
        match entries.last_mut() {
            Some(entry) if open_indent.is_some_and(|open| indent > open) && !is_question => {
                entry.push(' ');
                entry.push_str(words);
            }
            _ => {
                entries.push(words.into());
                open_indent = words.contains(':').then_some(indent);
            }
        }
    }
    entries
}

fn value_of<'a>(key: &str, entry: &'a str) -> Option<&'a str> {
    Some(entry.strip_prefix(key)?.strip_prefix(':')?.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINES: [&str; 8] = [
        "# story: A walk",
        "#   on ice. Do",
        "#   try: it.",
        "# query: Pmaxmin=?",
        "#   [F \"home\"]",
        "# uncertainty: l1:1/3",
        "",
        "# The model.",
    ];

    #[test]
    fn marks_and_line_ends_make_no_difference() {
        for (start, mark, end) in [("", "#", "\n"), ("\u{feff}", "//", "\r\n"), ("", "#", "\r")] {
            let text = format!("{start}{}{end}", LINES.join(end).replace('#', mark));
            let expected = Example {
                story: Some("A walk on ice. Do try: it.".into()),
                query: Some("Pmaxmin=? [F \"home\"]".into()),
                uncertainty: Some("l1:1/3".into()),
                model: format!("{mark} The model.{end}"),
                ..Example::default()
            };
            assert_eq!(Example::read(&text), expected);
        }
    }

    #[test]
    fn a_query_is_found_however_it_is_spaced() {
        for header in [
            "#query:Q",
            "#\tquery:  Q  ",
            "# By me.\n#\n# query: Q\n# A remark.",
            "#query: Q\n# A remark.",
            "# title: T\n#   query: Q\n#   epsilon: 1",
            "# query:\n#   Q",
            "# query: Q\n# query: R",
        ] {
            let example = Example::read(&format!("{header}\nstate s"));
            assert_eq!((example.query.as_deref(), example.model.as_str()), (Some("Q"), "state s"), "{header}");
        }
    }

    #[test]
    fn a_text_without_a_header_is_all_model() {
        for text in ["", "#", "# By me.\n\nstate s", "state s\n# query: Q", "# By me.\n\n# query: Q"] {
            assert_eq!(Example::read(text), Example { model: text.into(), ..Example::default() });
        }
    }
}
