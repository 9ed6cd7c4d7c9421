//! A stranger's words in a table.

/// The text on one short line, without the characters that would steer a terminal or reorder a line.
pub(super) fn one_line(text: &str, most: usize) -> String {
    let is_gap =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let line = text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    line.char_indices().nth(most).map(|(cut, _)| format!("{}…", &line[..cut])).unwrap_or(line)
}
