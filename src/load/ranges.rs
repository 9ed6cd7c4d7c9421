//! Ranges of values for constants, such as `N=2:2:10`.

use crate::expression::Number;
use crate::expression::number::NumberError;
use crate::text::{limits, quoted};

/// Every way to give each constant one value, the last constant's varying fastest. As in PRISM, `FIRST:STEP:LAST` and
/// `FIRST:LAST` are ranges, the second with a step of 1. They are counted out exactly, so `0.1:0.1:0.3` ends at 0.3.
pub fn expand_ranges(constants: &[(String, String)]) -> Result<Vec<Vec<(String, String)>>, String> {
    let mut all = vec![Vec::new()];
    for (name, text) in constants {
        let blame = |cause| format!("in the range {}: {cause}", quoted(&format!("{name}={text}")));
        let values = if is_range(text) { values(text).map_err(blame)? } else { vec![text.clone()] };
        limits::INSTANCES.check(all.len() * values.len(), 0..0).map_err(|refusal| blame(refusal.message))?;
        let extended = |before: &Vec<_>, value: &String| [&before[..], &[(name.clone(), value.clone())]].concat();
        all = all.iter().flat_map(|before| values.iter().map(|value| extended(before, value))).collect();
    }
    Ok(all)
}

/// Whether a constant's value is written as a range, and not as one expression.
pub fn is_range(text: &str) -> bool {
    text.contains(':') && !text.contains('?')
}

fn values(text: &str) -> Result<Vec<String>, String> {
    let numbers = text.split(':').map(str::parse).collect::<Result<Vec<Number>, NumberError>>();
    let (first, step, last) = match numbers.map_err(|error| error.0)?[..] {
        [first, last] => (first, Number::ONE, last),
        [first, step, last] => (first, step, last),
        _ => return Err("write FIRST:LAST or FIRST:STEP:LAST".into()),
    };
    if step.is_zero() {
        return Err("the step is 0".into());
    }
    let steps = ((last - first) / step).floor();
    if steps < Number::ZERO {
        return Err(format!("steps of {step} lead away from {last}"));
    }
    let count =
        steps.to_i64().and_then(|steps| usize::try_from(steps).ok()).map_or(usize::MAX, |it| it.saturating_add(1));
    limits::INSTANCES.check(count, 0..0).map_err(|refusal| refusal.message)?;
    (0..count).map(|position| written(first + step * Number::from(position as i64))).collect()
}

/// As a decimal where that reads back as the same number.
fn written(value: Number) -> Result<String, String> {
    let (above, below) = value.fraction().ok_or("its numbers have too many digits")?;
    let decimal = value.to_f64().to_string();
    Ok(match decimal.parse::<Number>() {
        _ if below == 1 => above.to_string(),
        Ok(read) if read.fraction() == Some((above, below)) => decimal,
        _ => format!("{above}/{below}"),
    })
}
