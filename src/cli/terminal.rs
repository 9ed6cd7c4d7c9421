//! What a person sees on standard error: mistakes with their source lines, and progress.

use std::borrow::Cow;
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use rmdp::formats::{Diagnostic, rounding};
use rmdp::{Error, Mistake, Origin, Progress, Work, WorkError};
use unicode_width::UnicodeWidthStr;

use super::interrupt;

/// Characters of a source line that are shown on either side of a mistake's start.
const CONTEXT: usize = 70;
const REDRAW: Duration = Duration::from_millis(100);

/// Spells out the characters that would steer a terminal or reorder a line.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        // With no standard error there is nobody to tell.
        let _ = writeln!(std::io::stderr(), "warning: {}", harmless(warning));
    }
}

/// An error, ready for the terminal.
pub fn report(error: &Error) -> String {
    let Error::Text(mistakes) = error else { return format!("error: {}\n", harmless(&error.to_string())) };
    mistakes.iter().map(render).collect::<Vec<_>>().join("\n")
}

fn render(Mistake { origin, source, diagnostic: mistake, .. }: &Mistake) -> String {
    let name = if *origin == Origin::Query { "--prop" } else { source.name() };
    let (name, message) = (harmless(name), harmless(&mistake.message));
    let mut report = if mistake.span == (0..0) {
        format!("{name}: error: {message}\n")
    } else {
        let position = mistake.position(source.text());
        let (line, marks) = excerpt(source.text(), mistake);
        // The lines of a workbook's text are not the rows of its sheets.
        let number = if source.is_workbook() { String::new() } else { position.line.to_string() };
        let place = if source.is_workbook() { String::new() } else { format!(":{number}:{}", position.column) };
        format!("{name}{place}: error: {message}\n {number} | {line}\n {:1$} | {marks}\n", "", number.len())
    };
    if let Some(suggestion) = &mistake.suggestion {
        report += &format!(" help: {}\n", harmless(suggestion));
    }
    report
}

/// The line of a mistake, cut to fit, and a line of marks to go under it.
fn excerpt(text: &str, mistake: &Diagnostic) -> (String, String) {
    let shown = |text: &str| harmless(&text.replace('\t', "    ").replace('\u{feff}', "")).into_owned();
    let (before, after) = text.split_at_checked(mistake.span.start).unwrap_or((text, ""));
    let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let after = after.split(['\n', '\r']).next().unwrap_or_default();
    let lead = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("…{}", shown(&before[cut..])),
        None => shown(before),
    };
    let (after, dots) = after.char_indices().nth(CONTEXT).map_or((after, ""), |(cut, _)| (&after[..cut], "…"));
    let marked = shown(after.get(..mistake.span.len()).unwrap_or(after));
    (format!("{lead}{}{dots}", shown(after)), " ".repeat(lead.width()) + &"^".repeat(marked.width().max(1)))
}

/// Runs a job under a progress line. A signal stops it.
pub fn finish<T, E: WorkError>(job: Work<T, E>) -> Result<T, E> {
    let mut line = ProgressLine::new();
    job.run_with(|job| {
        if interrupt::has_come() {
            job.stop();
        }
        line.show(|| describe(job.progress()));
    })
}

fn describe(progress: Progress) -> String {
    match progress {
        Progress::Building { states, transitions, share } => {
            let share = share.map(|share| format!(" ({:.0}%)", share * 100.0)).unwrap_or_default();
            format!(
                "building: {} states, {} transitions{share}",
                HumanCount(states as u64),
                HumanCount(transitions as u64)
            )
        }
        Progress::Solving { iterations, bounds } => {
            let bounds = bounds.map(rounding::outward).map(|(lower, upper)| format!(": [{lower}, {upper}]"));
            format!("sweep {}{}", HumanCount(iterations), bounds.unwrap_or_default())
        }
        Progress::Proving { stage, share } => format!("{stage}: {:.0}%", 100.0 * share),
        _ => "working".into(),
    }
}

/// A line that is redrawn while work goes on, if standard error is a terminal, and is wiped when dropped.
pub struct ProgressLine {
    bar: Option<ProgressBar>,
    drawn: Instant,
}

impl ProgressLine {
    pub fn new() -> ProgressLine {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid");
        // Other threads would draw over one another.
        let is_shown = std::io::stderr().is_terminal() && std::thread::current().name() == Some("main");
        let bar = is_shown.then(|| ProgressBar::new_spinner().with_style(style));
        ProgressLine { bar, drawn: Instant::now() }
    }

    pub fn show(&mut self, message: impl FnOnce() -> String) {
        if let Some(bar) = self.bar.as_ref().filter(|_| self.drawn.elapsed() >= REDRAW) {
            bar.set_message(message());
            bar.tick();
            self.drawn = Instant::now();
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
