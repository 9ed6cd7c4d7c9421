//! Assembling a model whose states are listed by name, as in the text format and JSON.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::choice::{Choice, Variant};
use super::reader::{Built, check_size};
use crate::expression::Scope;
use crate::model::{ChoiceId, Model, ModelBuilder, StateId, StateNames, marks};
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, Names, limits, quoted};
use crate::uncertainty::{Literal, Shape, UncertaintyKind};

/// A name and where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Range<usize>,
}

pub(super) struct Action<'a> {
    pub name: Option<Name<'a>>,
    /// Its successors are from [`Listing::mention`].
    pub choice: Choice<'a>,
    /// Where the set is written.
    pub span: Range<usize>,
}

/// What is known of a name that stands for a state.
struct Mention {
    first: Range<u32>,
    /// The state's place in the model, once it is declared.
    state: Option<StateId>,
    /// The last list of successors that had it.
    list: usize,
}

/// A state may be used before it is declared, so until the end it goes by the order of first mention.
#[derive(Default)]
pub(super) struct Listing {
    pub builder: ModelBuilder,
    pub mistakes: Mistakes,
    names: Names,
    mentions: Vec<Mention>,
    lists: usize,
    spans: Vec<Range<usize>>,
    current: Option<StateId>,
    action_count: usize,
    action_names: FxHashSet<String>,
    /// The first action that is not alone in its state.
    second_action: Option<Range<usize>>,
    initial: Option<Vec<StateId>>,
    /// Those of the initial states, and their place.
    probabilities: Option<(Vec<Literal>, Range<usize>)>,
    labels: Vec<(String, Vec<StateId>)>,
    label_names: FxHashSet<String>,
    pub is_chain: bool,
    /// What the exact distributions of the open state share.
    pub budget: Option<(UncertaintyKind, Literal)>,
}

impl Listing {
    pub fn new() -> Listing {
        Listing { builder: ModelBuilder::new([String::new()]), ..Listing::default() }
    }

    pub fn mention(&mut self, name: &Name) -> Result<StateId, Diagnostic> {
        let id = StateId(self.names.number(&name.text));
        if id.index() == self.mentions.len() {
            self.mentions.push(Mention { first: name.span.start as u32..name.span.end as u32, state: None, list: 0 });
        }
        limits::STATES.check(self.mentions.len(), name.span.clone()).map(|()| id)
    }

    /// Opens a state whose text starts at `start`.
    pub fn begin_state(&mut self, name: &Name, start: usize) -> Result<(), Diagnostic> {
        let id = self.mention(name)?;
        if name.text.is_empty() {
            self.mistakes.push(Diagnostic::new(name.span.clone(), "a state needs a name that is not empty"));
        } else if self.mentions[id].state.is_some() {
            self.mistakes.push(declared_twice("state", name));
        }
        self.mentions[id].state = Some(StateId(self.spans.len() as u32));
        self.spans.push(start..name.span.end);
        self.current = Some(id);
        (self.action_count, self.budget) = (0, None);
        if !self.action_names.is_empty() {
            self.action_names = FxHashSet::default();
        }
        Ok(())
    }

    pub fn has_open_state(&self) -> bool {
        self.current.is_some()
    }

    /// Lets the open state's text reach to `end`.
    pub fn extend_state(&mut self, end: usize) {
        if let Some(span) = self.spans.last_mut() {
            span.end = end;
        }
    }

    /// Adds an action to the open state, or says what is wrong with its set.
    pub fn add_action(&mut self, action: Action) -> Result<(), Diagnostic> {
        let Action { name, mut choice, span } = action;
        if let (Some((kind, radius)), Shape::Point { p }) = (&self.budget, &mut choice.shape)
            && p.len() > 1
        {
            (choice.shape, choice.variant) =
                (Shape::around(*kind, radius.clone(), std::mem::take(p)).0, Variant::Shared);
        }
        let name = name.filter(|name| !name.text.is_empty());
        if let Some(name) = name.as_ref().filter(|name| !self.action_names.insert(name.text.to_string())) {
            let message = format!("this state already has an action called {}", quoted(&name.text));
            self.mistakes.push(Diagnostic::new(name.span.clone(), message));
        }
        self.action_count += 1;
        if self.action_count == 2 {
            self.second_action.get_or_insert_with(|| name.as_ref().map_or(&span, |name| &name.span).clone());
        }
        let name = name.as_ref().map_or("", |name| &name.text);
        self.lists += 1;
        let is_repeat = |&id: &StateId| std::mem::replace(&mut self.mentions[id].list, self.lists) == self.lists;
        let has_repeats = choice.successors.iter().any(is_repeat);
        choice.add_to(&mut self.builder, name, has_repeats).map_err(|error| {
            let state = self.current.map_or("", |id| &self.names.all[id]);
            Diagnostic::new(span, format!("{}: {error}", action_of(name, state)))
        })
    }

    /// Closes the open state, if there is one. With no action it earns `state_rewards`.
    pub fn end_state(&mut self, state_rewards: &[Literal]) {
        let Some(id) = self.current.take() else { return };
        if self.action_count == 0 {
            self.builder.add_idle_loop_at(id, state_rewards);
        }
        self.builder.set_state_rewards(state_rewards);
        self.builder.end_state();
    }

    /// Refuses a model that has grown too large, blaming `span`.
    pub fn check_size(&self, reward_structures: usize, span: Range<usize>) -> Result<(), Diagnostic> {
        limits::STATES.check(self.mentions.len().max(self.spans.len()), span.clone())?;
        check_size(&self.builder, reward_structures, self.labels.len(), span)
    }

    pub fn set_initial(&mut self, mut states: Vec<StateId>, span: Range<usize>) {
        let mut seen = FxHashSet::default();
        states.retain(|&state| seen.insert(state));
        if states.is_empty() {
            self.mistakes.push(Diagnostic::new(span, "the list of initial states is empty"));
        } else if self.initial.replace(states).is_some() {
            let mistake = Diagnostic::new(span, "the initial states are declared twice");
            self.mistakes.push(mistake.suggest("list them together, with commas"));
        }
    }

    pub fn set_initial_distribution(&mut self, entries: Vec<(StateId, Literal)>, span: Range<usize>) {
        let (states, probabilities): (Vec<_>, _) = entries.into_iter().unzip();
        self.set_initial(states.clone(), span.clone());
        // A state that is listed twice is refused at the end, when it has its name.
        (self.initial, self.probabilities) = (Some(states), Some((probabilities, span)));
    }

    pub fn add_label(&mut self, name: &Name, states: Vec<StateId>) {
        if !self.label_names.insert(name.text.to_string()) {
            self.mistakes.push(declared_twice("label", name));
        }
        self.labels.push((name.text.to_string(), states));
    }

    /// The names as strings, after noting any that is there twice.
    pub fn reward_names(&mut self, names: &[Name]) -> Vec<String> {
        let mut seen = FxHashSet::default();
        for name in names.iter().filter(|name| !name.text.is_empty() && !seen.insert(&name.text)) {
            self.mistakes.push(declared_twice("reward structure", name));
        }
        names.iter().map(|name| name.text.to_string()).collect()
    }

    /// `no_states` is the mistake of a text that declares none.
    pub fn finish(mut self, scope: Scope, no_states: Diagnostic) -> Result<Built, Vec<Diagnostic>> {
        let names = std::mem::take(&mut self.names).all;
        self.note_unknown_states(&names);
        if let Some(span) = self.second_action.take().filter(|_| self.is_chain) {
            self.mistakes.push(Diagnostic::new(span, "a state of a Markov chain has only one action"));
        }
        if self.spans.is_empty() && self.mistakes.count() == 0 {
            self.mistakes.push(no_states);
        }
        self.mistakes.check()?;

        let numbers: Vec<StateId> = self.mentions.iter().filter_map(|mention| mention.state).collect();
        let mut listed = vec![String::new(); names.len()];
        for (name, &state) in names.into_iter().zip(&numbers) {
            listed[state] = name;
        }
        self.builder.renumber(&numbers);
        for (name, members) in self.labels {
            self.builder.add_label(name, marks(numbers.len(), members.into_iter().map(|id| numbers[id])));
        }
        if self.is_chain {
            self.builder.mark_as_chain();
        }
        let initial = self.initial.map_or(vec![StateId(0)], |ids| ids.into_iter().map(|id| numbers[id]).collect());
        let mut built = Built::of(self.builder, initial, StateNames::of(listed))?;
        if let Some((probabilities, span)) = self.probabilities {
            let entries = built.model.initial_states().iter().copied().zip(probabilities).collect();
            built.model = built.model.with_written_distribution(entries).map_err(|it| Diagnostic::new(span, it.0))?;
        }
        Ok(Built { scope, state_spans: self.spans, ..built })
    }

    fn note_unknown_states(&mut self, names: &[String]) {
        let all = || names.iter().zip(&self.mentions);
        for (name, mention) in all().filter(|(_, mention)| mention.state.is_none()).take(limits::DIAGNOSTICS) {
            let declared = all().filter(|(_, mention)| mention.state.is_some()).map(|(name, _)| name);
            let span = mention.first.start as usize..mention.first.end as usize;
            let mistake = Diagnostic::new(span, format!("there is no state called {}", quoted(name)));
            self.mistakes.push(mistake.suggest("declare it, even if it has no action").did_you_mean(name, declared));
        }
    }
}

pub(super) fn declared_twice(kind: &str, name: &Name) -> Diagnostic {
    Diagnostic::new(name.span.clone(), format!("the {kind} {} is declared twice", quoted(&name.text)))
}

/// Names an action in a message.
pub(super) fn action_of(action: &str, state: &str) -> String {
    match action {
        "" => format!("an action of state {}", quoted(state)),
        _ => format!("action {} of state {}", quoted(action), quoted(state)),
    }
}

/// The same for a choice of a finished model.
pub(crate) fn named_action(model: &Model, choice: ChoiceId) -> String {
    action_of(&model.action_name(choice), &model.state_name(model.state_of(choice)))
}

/// The refusal of a file from a later release, or with a version that there never was.
pub(super) fn unknown_version(version: &str, span: Range<usize>) -> Diagnostic {
    Diagnostic::new(span, format!("this release reads version 1 of the format, not {}", quoted(version)))
        .suggest("a later release of rmdp may read it")
}
