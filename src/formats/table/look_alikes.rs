//! Names that differ, and are likely one.

use rustc_hash::FxHashMap;

use super::rows::is_blank;
use crate::text::{Cleaned, quoted};

/// Letters of other scripts that look like Latin ones, and letters with marks, each beside the plain letter.
const TWINS: [(&str, &str); 4] = [
    ("АВЕКМНОРСТХУІаеорсхуіѕј", "abekmhopctxyiaeopcxyisj"),
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "abezhikmnoptyxo"),
    ("àáâãäåçèéêëìíîïñòóôõöùúûüýÿ", "aaaaaaceeeeiiiinooooouuuuyy"),
    ("µ⁰¹²³₀₁₂₃", "μ01230123"),
];

/// What is left of a name without what the eye misses or a spreadsheet changes.
fn skeleton(name: &str) -> String {
    let name = name.trim_matches(is_blank).trim_end_matches('.');
    if let Some(number) = name.replacen(',', ".", 1).parse::<f64>().ok().filter(|it| it.abs() < 1e15) {
        // `1,1` and `1,10` may be places on a grid.
        if number.fract() == 0.0 || !name.contains(',') {
            return number.to_string();
        }
    }
    let plain = |c: char| match c {
        '\0'..='\u{7f}' => Some(c),
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32),
        _ => {
            let twin = |c| TWINS.iter().find_map(|(odd, plain)| odd.chars().zip(plain.chars()).find(|it| it.0 == c));
            twin(c).or_else(|| c.to_lowercase().find_map(twin)).map(|(_, plain)| plain).or(Some(c))
        }
    };
    let mut text: String = name.chars().filter_map(plain).collect();
    if !text.is_ascii() {
        text = Cleaned::new(&text)
            .text()
            .replace(['\u{200c}', '\u{200d}', '\u{fe0f}'], "")
            .replace('ﬁ', "fi")
            .replace('ﬂ', "fl");
    }
    let words = text.split(|c: char| c.is_whitespace() || c == '_').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").replace(", ", ",").to_lowercase()
}

/// A warning on the first two: `Mild` and `mild`, `3` and `3.0`, or two with different kinds of space or dash.
pub(super) fn alike(kind: &str, names: &[String]) -> Option<String> {
    let mut seen = FxHashMap::default();
    names.iter().find_map(|name| {
        let other = seen.insert(skeleton(name), name)?;
        let odd = |one: &str, other: &str| one.chars().find(|&c| !c.is_ascii() && !other.contains(c));
        let cause =
            odd(name, other).or(odd(other, name)).map(|c| format!(": one has the character U+{:04X}", c as u32));
        Some(format!(
            "{} and {} are read as different {kind}{}.",
            quoted(other),
            quoted(name),
            cause.unwrap_or_default()
        ))
    })
}
