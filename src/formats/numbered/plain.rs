//! Reading a transition as tools write it, in one pass over its bytes. Large files have little else.

use super::row::Entry;
use crate::expression::number::parse_literal;
use crate::uncertainty::Literal;

/// A line such as `3 : 0.5` or `3 : [0.25, 5e-1]` at the start of `text`, and where it ends without its line break.
/// `None` for any other line, and for one with a mistake: those are for the reader that can explain them.
#[inline]
pub fn plain_transition(text: &str, states: usize) -> Option<(Entry, usize)> {
    let mut line = Scanner { text, at: 0 };
    line.skip_blanks();
    let (target, length) = line.digits(0);
    line.skip_blanks();
    if !(1..10).contains(&length) || target >= states as u64 || !line.eat(b':') {
        return None;
    }
    line.skip_blanks();
    let is_interval = line.eat(b'[');
    let lower = line.number()?;
    let upper = if is_interval {
        line.eat(b',').then(|| line.skip_blanks())?;
        line.number().filter(|upper| lower.double <= upper.double && line.eat(b']'))?
    } else {
        lower.clone()
    };
    let is_whole = matches!(text.as_bytes()[line.at..], [b'\n', ..] | [b'\r', b'\n', ..]);
    is_whole.then_some((Entry { target: target as u32, lower, upper }, line.at))
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl Scanner<'_> {
    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.text.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    #[inline(always)]
    fn skip_blanks(&mut self) {
        while let Some(b' ' | b'\t') = self.text.as_bytes().get(self.at) {
            self.at += 1;
        }
    }

    /// `number` with the next digits appended, which wraps if they are many, and their count.
    #[inline(always)]
    fn digits(&mut self, mut number: u64) -> (u64, usize) {
        let start = self.at;
        while let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(self.at) {
            (number, self.at) = (number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')), self.at + 1);
        }
        (number, self.at - start)
    }

    /// A decimal with no sign.
    #[inline(always)]
    fn number(&mut self) -> Option<Literal> {
        const POWERS: [f64; 23] = [
            1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
            1e19, 1e20, 1e21, 1e22,
        ];
        let start = self.at;
        let (whole, length) = self.digits(0);
        let (digits, places) = if self.eat(b'.') { self.digits(whole) } else { (whole, 0) };
        let has_exponent = self.eat(b'e');
        let (shift, shift_length) = if has_exponent && self.eat(b'-') { self.digits(0) } else { (0, 0) };
        if length == 0 || has_exponent && !(1..4).contains(&shift_length) {
            return None;
        }
        match POWERS.get(places + shift as usize) {
            // Both numbers are exact, so their quotient is the nearest double (Clinger, PLDI 1990). And no other decimal
            // of up to 15 digits reads as that double.
            Some(power) if length + places <= 15 => Some((digits as i64 as f64 / power).into()),
            _ => parse_literal(&self.text[start..self.at]).ok(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::field::Field;
    use super::*;

    #[test]
    fn reads_what_the_general_reader_reads() {
        let (rng, mut read) = (&mut fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let mut number = || {
                let digits: String = (0..rng.usize(..20))
                    .map(|_| rng.choice("00123456789".chars().collect::<Vec<_>>()).unwrap())
                    .collect();
                let ends = ["", "", "", "e-5", "e-19", "e-400", "e", "e-", "e+1", "/3", "."];
                format!(
                    "{}{digits}{}",
                    rng.choice(["0.", "0.", "0", "1.", "", "-"]).unwrap(),
                    rng.choice(ends).unwrap()
                )
            };
            let (first, second) = (number(), number());
            for value in [format!("[{first}, {second}]"), first] {
                let line = format!("\t\t12 : {value}\n");
                let Some((entry, end)) = plain_transition(&line, 13) else { continue };
                let general = Field::new(&value, 0..value.len()).probability().ok();
                assert_eq!(
                    (entry.target, end, Some((entry.lower, entry.upper))),
                    (12, line.len() - 1, general),
                    "{line}"
                );
                assert!(plain_transition(&line, 12).is_none());
                read += 1;
            }
        }
        assert!(read > 5000, "{read}");
    }
}
