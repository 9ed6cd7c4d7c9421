//! A live figure: a model, a question about it, and the parts of the playground that show it.

use serde::Serialize;

use super::fences::{Fence, Fences};
use super::markdown;
use super::tree::Block;
use crate::course::exercise::{Fields, Form, Piece, Setting, Words};
use crate::load::WrittenUncertainty;
use crate::solver::Algorithm;
use crate::text::{Diagnostic, quoted};

const FIGURE: Form = Form {
    name: "the figure",
    any: "a figure",
    keys: &[
        "model",
        "query",
        "show",
        "slider",
        "caption",
        "uncertainty",
        "state",
        "step",
        "algorithm",
        "precision",
        "end-components",
        "view",
    ],
    repeatable: &["slider", "view"],
    last: None,
};
const MAX_PANELS: usize = 2;
const MAX_SLIDERS: usize = 4;

/// A picture or a table that a figure can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Panel {
    /// The states and actions.
    Graph,
    /// A model with two variables, as cells.
    Grid,
    /// The selected state's uncertainty sets.
    Sets,
    /// The induced game.
    Game,
    /// The value against the radius or a constant.
    Sweep,
    /// The selected state's Bellman update.
    Update,
    /// The bounds against the step.
    Plot,
    /// Each state's bounds and action.
    Table,
    /// The algorithm, with the lines of the last step marked.
    Pseudocode,
    /// The model's text.
    Editor,
    /// The robust and the nominal policy, each in the worst, the nominal and the best case.
    Compare,
    /// Random walks under a policy.
    Simulate,
    /// What the doubt costs, and what more data would bring.
    Data,
    /// The model, to be drawn on.
    Drawing,
    /// The formula's automaton, beside the grid or the graph.
    Automaton,
}

const PANELS: &[(&str, Panel)] = &[
    ("graph", Panel::Graph),
    ("grid", Panel::Grid),
    ("sets", Panel::Sets),
    ("game", Panel::Game),
    ("sweep", Panel::Sweep),
    ("update", Panel::Update),
    ("plot", Panel::Plot),
    ("table", Panel::Table),
    ("pseudocode", Panel::Pseudocode),
    ("editor", Panel::Editor),
    ("drawing", Panel::Drawing),
    ("compare", Panel::Compare),
    ("simulate", Panel::Simulate),
    ("data", Panel::Data),
    ("automaton", Panel::Automaton),
];

/// Something that stands beside a figure's panels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Control {
    /// The result.
    Value,
    /// The result as a sentence, with the best first move.
    Answer,
    /// The buttons that step through the run, and what the last step did.
    Steps,
    /// The radius of the uncertainty.
    Radius,
    /// The kind of the uncertainty, and its radius.
    Uncertainty,
    /// How a table's observations become sets.
    Confidence,
    /// Whether the environment minimises or maximises.
    Environment,
    /// The choice of algorithm.
    Algorithm,
    /// Whether end components are treated.
    EndComponents,
    /// The ways to change the model by clicking in a picture.
    Editing,
}

const CONTROLS: &[(&str, Control)] = &[
    ("value", Control::Value),
    ("answer", Control::Answer),
    ("steps", Control::Steps),
    ("radius", Control::Radius),
    ("uncertainty", Control::Uncertainty),
    ("confidence", Control::Confidence),
    ("environment", Control::Environment),
    ("algorithm", Control::Algorithm),
    ("end-components", Control::EndComponents),
    ("editing", Control::Editing),
];

/// A control for a constant of the model.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Slider {
    /// The constant's name.
    pub constant: String,
    /// Its least value.
    pub from: f64,
    /// Its greatest value.
    pub to: f64,
    /// The distance between neighbouring values.
    pub by: f64,
}

/// A figure whose query fits its model.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Figure {
    /// The name that its block gives it, or else its number.
    pub id: String,
    /// The name of the model in the lesson.
    pub model_name: String,
    /// The text of the model.
    pub model: String,
    /// The query as written.
    pub query: String,
    /// As `KIND:RADIUS`.
    pub uncertainty: Option<String>,
    /// The state that is selected at first, if not the initial one.
    pub state: Option<String>,
    /// The step that is shown at first, if not the last.
    pub step: Option<u32>,
    /// How it is solved.
    pub algorithm: Algorithm,
    /// The largest gap between the bounds, if not the default.
    pub precision: Option<f64>,
    /// Whether end components are treated at first.
    pub treats_end_components: bool,
    /// One or two.
    pub panels: Vec<Panel>,
    /// In the order that they were named.
    pub controls: Vec<Control>,
    /// Likewise.
    pub sliders: Vec<Slider>,
    /// The settings of its panels, each a name and a value. The page ignores those that it does not know.
    pub views: Vec<(String, String)>,
    /// What stands under it. Empty if there is none.
    pub caption: Vec<Block>,
}

pub(super) fn read(
    lesson: &str,
    fence: &Fence,
    fences: &Fences,
    slips: &mut Vec<Diagnostic>,
) -> Result<Figure, Vec<Diagnostic>> {
    let fields = &mut Fields::within(lesson, fence.body.clone(), fence.heading.clone(), &FIGURE)?;
    let name = fields.required("model", "NAME");
    let model = name.as_ref().and_then(|name| fields.note(fences.model(lesson, name)));
    let query = fields.required("query", "Pmaxmin=? [F \"goal\"]");
    let uncertainty = optional(fields, "uncertainty", read_uncertainty);
    let state = fields.optional("state");
    let setting = model.zip(query).and_then(|(model, query)| {
        let setting = Setting::new(model, query, uncertainty.clone(), state.clone());
        setting.map_err(|mistakes| fields.mistakes.extend(mistakes)).ok()
    });
    let shown = fields.required("show", "graph, value");
    let shown = shown.and_then(|piece| fields.note(read_shown(&piece, uncertainty.is_some())));
    let step = optional(fields, "step", |piece| {
        piece.text.parse().map_err(|_| piece.mistake("a step is a whole number, 0 or more"))
    });
    let algorithms = Algorithm::ALL.map(|algorithm| (algorithm.name(), algorithm));
    let algorithm = optional(fields, "algorithm", |piece| one_of(piece, &algorithms));
    let precision = optional(fields, "precision", |piece| Words::read(piece, |words| positive(words, piece)));
    let treats = optional(fields, "end-components", |piece| one_of(piece, &[("treated", true), ("untreated", false)]));
    let caption = optional(fields, "caption", |field| markdown::prose(field, slips));
    let views = fields.all("view").iter().filter_map(|piece| fields.note(read_view(piece))).collect();
    let sliders = setting.as_ref().and_then(|setting| {
        fields.note(setting.check());
        let sliders = fields.all("slider");
        fields.note(read_sliders(&sliders, setting))
    });

    let (Some(name), Some(setting), Some((panels, controls)), Some(sliders), true) =
        (name, setting, shown, sliders, fields.mistakes.is_empty())
    else {
        return Err(std::mem::take(&mut fields.mistakes));
    };
    Ok(Figure {
        id: fence.name.clone(),
        model_name: name.text,
        model: setting.model.text.replace("\r\n", "\n") + "\n",
        query: setting.query.joined(),
        uncertainty,
        state: state.map(|state| state.text),
        step,
        algorithm: algorithm.unwrap_or_default(),
        precision,
        treats_end_components: treats.unwrap_or(true),
        panels,
        controls,
        sliders,
        views,
        caption: caption.unwrap_or_default(),
    })
}

fn optional<T>(fields: &mut Fields, key: &str, read: impl FnOnce(&Piece) -> Result<T, Diagnostic>) -> Option<T> {
    let piece = fields.optional(key)?;
    fields.note(read(&piece))
}

fn unknown<'a>(word: &Piece, names: impl Iterator<Item = &'a str>) -> Diagnostic {
    let names: Vec<_> = names.collect();
    let mistake = word.mistake(format!("there is no choice {} here", quoted(&word.text)));
    mistake.suggest(format!("the choices are {}", names.join(", "))).did_you_mean(&word.text, names)
}

fn one_of<T: Copy>(word: &Piece, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
    let found = choices.iter().find(|(name, _)| word.text.eq_ignore_ascii_case(name));
    found.map(|&(_, choice)| choice).ok_or_else(|| unknown(word, choices.iter().map(|choice| choice.0)))
}

fn positive(words: &mut Words, piece: &Piece) -> Result<f64, Diagnostic> {
    let number = words.number()?;
    if number > 0.0 && number.is_finite() { Ok(number) } else { Err(piece.mistake("expected a number above 0")) }
}

fn read_uncertainty(piece: &Piece) -> Result<String, Diagnostic> {
    let text: String = piece.text.split_whitespace().collect();
    text.parse::<WrittenUncertainty>().map_err(|error| piece.mistake(error.to_string()))?;
    Ok(text)
}

fn read_shown(piece: &Piece, has_uncertainty: bool) -> Result<(Vec<Panel>, Vec<Control>), Diagnostic> {
    let (mut panels, mut controls) = (Vec::new(), Vec::new());
    // A space is as long as a comma, so each word keeps its place.
    let spaced = Piece { text: piece.text.replace(',', " "), start: piece.start };
    Words::read(&spaced, |words| {
        while let Ok(word) = words.name("a panel or a control") {
            match (one_of(&word, PANELS), one_of(&word, CONTROLS)) {
                (Ok(panel), _) if !panels.contains(&panel) => panels.push(panel),
                (_, Ok(Control::Radius)) if !has_uncertainty => {
                    return Err(word
                        .mistake("a radius needs a set")
                        .suggest("add a line such as `uncertainty: l1:0.1`"));
                }
                (_, Ok(control)) if !controls.contains(&control) => controls.push(control),
                (Err(_), Err(_)) => {
                    let names = PANELS.iter().map(|panel| panel.0).chain(CONTROLS.iter().map(|control| control.0));
                    return Err(unknown(&word, names));
                }
                _ => return Err(word.mistake(format!("{} is shown twice", quoted(&word.text)))),
            }
        }
        Ok(())
    })?;
    if !(1..=MAX_PANELS).contains(&panels.len()) {
        let names = PANELS.iter().map(|panel| panel.0).collect::<Vec<_>>().join(", ");
        return Err(piece.mistake("a figure shows one or two panels").suggest(format!("the panels are {names}")));
    }
    Ok((panels, controls))
}

/// Such as `bound upper`.
fn read_view(piece: &Piece) -> Result<(String, String), Diagnostic> {
    Words::read(piece, |words| Ok((words.name("a setting")?.text, words.name("its value")?.text)))
}

fn read_sliders(pieces: &[Piece], setting: &Setting) -> Result<Vec<Slider>, Diagnostic> {
    match pieces.get(MAX_SLIDERS) {
        Some(piece) => Err(piece.mistake(format!("a figure has at most {MAX_SLIDERS} sliders"))),
        None => pieces.iter().map(|piece| read_slider(piece, setting)).collect(),
    }
}

/// Such as `slip from 0 to 0.5 by 0.05`.
fn read_slider(piece: &Piece, setting: &Setting) -> Result<Slider, Diagnostic> {
    let (name, range, by) = Words::read(piece, |words| {
        let name = words.name("a constant")?;
        words.expect("from")?;
        let range = words.range()?;
        words.expect("by")?;
        Ok((name, range, positive(words, piece)?))
    })?;
    let constants = setting.opened.loaded.constants();
    let Some(value) = constants.iter().find(|constant| constant.name == name.text).and_then(|found| found.value) else {
        let mistake = name.mistake(format!("the model has no number called {}", quoted(&name.text)));
        return Err(mistake.did_you_mean(&name.text, constants.iter().map(|constant| &constant.name)));
    };
    if !(range.contains(&value) && (range.end() - range.start()).is_finite()) {
        return Err(piece.mistake(format!("the range must be finite, and hold the constant's value, {value}")));
    }
    Ok(Slider { constant: name.text, from: *range.start(), to: *range.end(), by })
}
