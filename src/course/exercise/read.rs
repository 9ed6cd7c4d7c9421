//! From the fields of a file to an exercise.

use super::edit::Assignment;
use super::fields::{Fields, Piece};
use super::goals::Goal;
use super::permissions::Permission;
use super::radius::Search;
use super::setting::Setting;
use super::words::{Words, show};
use super::{Check, Exercise, ExerciseKind, Sheet};
use crate::model::Model;
use crate::text::{Cleaned, Diagnostic, quoted};
use crate::uncertainty::Uncertainty;

const KINDS: [(&str, ExerciseKind); 4] = [
    ("number", ExerciseKind::Number),
    ("action", ExerciseKind::Action),
    ("radius", ExerciseKind::Radius),
    ("edit", ExerciseKind::Edit),
];
const DEFAULT_TOLERANCE: f64 = 0.01;
/// Each action costs a solve, and a student must read them all.
const MAX_ACTIONS: usize = 20;

/// Spans are offsets into `cleaned`.
pub(super) fn exercise(original: &str, cleaned: &Cleaned) -> Result<Exercise, Vec<Diagnostic>> {
    // Prose keeps its dashes and quotes.
    let prose = |piece: Piece| paragraphs(&original[cleaned.original(piece.span())]);
    let mut fields = Fields::split(cleaned.text())?;
    let title = fields.required("title", "A bent coin").map(prose);
    let question = fields.required("question", "What is the value?").map(prose);
    let hints = fields.all("hint").into_iter().map(prose).collect();
    let explanation = fields.optional("explanation").map(prose);

    let kind_field = fields.required("kind", "number");
    let kind = kind_field.as_ref().and_then(|piece| fields.note(read_kind(piece)));
    let uncertainty = match kind {
        Some(ExerciseKind::Radius) => fields.required("uncertainty", "l1"),
        _ => fields.optional("uncertainty"),
    };
    let uncertainty = uncertainty.and_then(|piece| {
        let text = piece.text.split_whitespace().collect::<String>();
        fields.note(read_uncertainty(&piece, &text, kind?)).map(|read| (text, read))
    });
    let mut setting = read_setting(&mut fields, uncertainty.as_ref().map(|(_, read)| read.clone()));
    let is_plain = |model: &Model| !model.reaches_any_state() && model.sets().iter().all(|set| set.caps().is_none());
    if let Some(refused) = setting.take_if(|setting| !is_plain(setting.opened.model())) {
        fields.mistakes.push(refused.model.mistake("an exercise cannot have a budgeted set, or one over all states"));
    }
    let shares = |setting: &mut Setting| setting.opened.model().sets().iter().any(|set| set.is_shared());
    if let Some(refused) = setting.take_if(|setting| kind == Some(ExerciseKind::Edit) && shares(setting)) {
        fields
            .mistakes
            .push(refused.model.mistake("a model that is to be edited cannot have a shared budget in its text"));
    }
    let task = kind.and_then(|kind| read_task(&mut fields, kind, setting.as_ref()));
    if let Some(piece) = kind_field.as_ref().filter(|_| kind.is_some()) {
        fields.refuse_unread(&piece.text);
    }
    let mut uncertainty = uncertainty.map(|(text, _)| text);
    if let (Some(Check::Radius(search)), Some(setting)) = (&task, &mut setting) {
        *setting = search.at(setting, *search.range.start());
        uncertainty = uncertainty.map(|kind| format!("{kind}:{}", search.range.start()));
    }
    let problem = setting.as_ref().and_then(|setting| fields.note(setting.problem()));

    let parts = (title, question, kind.zip(kind_field), setting.zip(problem), task, fields.mistakes.is_empty());
    let (Some(title), Some(question), Some((kind, kind_field)), Some((setting, problem)), Some(task), true) = parts
    else {
        return Err(fields.mistakes);
    };
    let choices = problem.model.choices(problem.state).len();
    if matches!(task, Check::Action | Check::Radius(_)) && !(2..=MAX_ACTIONS).contains(&choices) {
        let state = quoted(&setting.state.text);
        let message = format!("this kind needs a state with 2 to {MAX_ACTIONS} actions, but {state} has {choices}");
        return Err(vec![kind_field.mistake(message).suggest("name another with `state:`")]);
    }
    let sheet = Sheet {
        title: title.replace('\n', " "),
        kind,
        question,
        model: setting.model.text.replace("\r\n", "\n") + "\n",
        query: setting.query.joined(),
        uncertainty,
        state: setting.state.text.clone(),
        actions: if kind == ExerciseKind::Action { problem.action_names() } else { Vec::new() },
        rules: rules(&task),
        hints,
        explanation,
    };
    let fields = original[..cleaned.original(setting.model.span()).start].to_owned();
    Ok(Exercise { sheet, fields, setting, problem, task, kind_span: cleaned.original(kind_field.span()) })
}

/// The text with its lines joined, and a line break for each blank line.
fn paragraphs(text: &str) -> String {
    let text = text.replace("\r\n", "\n");
    let lines: Vec<&str> = text.split(['\n', '\r']).map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    let words = |lines: &[&str]| lines.iter().flat_map(|line| line.split_whitespace()).collect::<Vec<_>>().join(" ");
    paragraphs.map(words).collect::<Vec<_>>().join("\n")
}

fn read_kind(piece: &Piece) -> Result<ExerciseKind, Diagnostic> {
    let known = KINDS.into_iter().find(|(name, _)| piece.text.eq_ignore_ascii_case(name));
    known.map(|(_, kind)| kind).ok_or_else(|| {
        let mistake = piece.mistake(format!("there is no kind of exercise {}", quoted(&piece.text)));
        mistake
            .suggest("the kinds are number, action, radius and edit")
            .did_you_mean(&piece.text, KINDS.map(|kind| kind.0))
    })
}

fn read_uncertainty(piece: &Piece, text: &str, kind: ExerciseKind) -> Result<String, Diagnostic> {
    let read = |text: &str| {
        text.parse::<Uncertainty>().map(|_| text.to_owned()).map_err(|error| piece.mistake(error.to_string()))
    };
    match (kind, text.contains(':')) {
        (ExerciseKind::Radius, true) => {
            Err(piece.mistake("the student finds the radius, so name only the kind of set"))
        }
        (ExerciseKind::Radius, false) => read(&format!("{text}:0")),
        _ => read(text),
    }
}

fn read_setting(fields: &mut Fields, uncertainty: Option<String>) -> Option<Setting> {
    let query = fields.required("query", "Pmaxmin=? [F \"goal\"]");
    let state = fields.optional("state").and_then(|piece| {
        let is_quoted = piece.text.starts_with('"');
        if is_quoted { fields.note(Words::read(&piece, |words| words.name("a state"))) } else { Some(piece) }
    });
    let model = fields.required("model", "state start");
    Setting::new(model?, query?, uncertainty, state).map_err(|mistakes| fields.mistakes.extend(mistakes)).ok()
}

fn read_tolerance(fields: &mut Fields) -> Option<f64> {
    let Some(piece) = fields.optional("tolerance") else { return Some(DEFAULT_TOLERANCE) };
    fields.note(Words::read(&piece, Words::number).and_then(|tolerance| {
        let is_valid = tolerance >= 0.0 && tolerance.is_finite();
        if is_valid { Ok(tolerance) } else { Err(piece.mistake("a tolerance is a finite number, 0 or more")) }
    }))
}

/// Takes all the fields of the kind, even if there is no `setting` to hold them against.
fn read_task(fields: &mut Fields, kind: ExerciseKind, setting: Option<&Setting>) -> Option<Check> {
    Some(match kind {
        ExerciseKind::Number => Check::Number { tolerance: read_tolerance(fields)? },
        ExerciseKind::Action => Check::Action,
        ExerciseKind::Radius => {
            let (tolerance, range) = (read_tolerance(fields), fields.required("range", "0 to 0.5"));
            Check::Radius(fields.note(Search::read(&range?, tolerance?, setting?))?)
        }
        ExerciseKind::Edit => {
            let tolerance = read_tolerance(fields);
            let goals = fields.at_least_one("goal", "value >= 0.9");
            let changes = fields.at_least_one("change", "reward of go in start");
            // A mistake in the query is reported once, and not again for each goal.
            let (setting, tolerance) = (setting.filter(|setting| setting.problem().is_ok())?, tolerance?);
            let permissions: Vec<_> =
                changes.iter().filter_map(|change| fields.note(Permission::read(change, setting))).collect();
            let goals = goals
                .iter()
                .filter_map(|goal| fields.note(Goal::read(goal, setting, tolerance, &permissions)))
                .collect();
            Check::Edit(Assignment { goals, permissions })
        }
    })
}

fn rules(task: &Check) -> Vec<String> {
    match task {
        Check::Number { tolerance: 0.0 } => vec!["Answer exactly. A fraction will do.".into()],
        Check::Number { tolerance } => vec![format!("Answer to within {}.", show(*tolerance))],
        Check::Action => Vec::new(),
        Check::Radius(Search { range, tolerance }) => {
            let [from, to, tolerance] = [*range.start(), *range.end(), *tolerance].map(show);
            vec![format!("Answer between {from} and {to}, to within {tolerance}.")]
        }
        Check::Edit(assignment) => assignment.rules(),
    }
}
