//! The tables that are read together, as files or as the sheets of a workbook: which is the model, and where a mistake is.

use std::ops::Range;

use super::layout::{Form, form, headings};
use super::preview::{Preview, candidates};
use super::reward_table::RewardTable;
use super::rows::Rows;
use crate::formats::input::workbook::{self, Heading};
use crate::formats::input::{Column, TableOptions};
use crate::text::{Cleaned, Diagnostic, Position, quoted};

/// One table: a file, or a sheet of a workbook.
#[derive(Clone)]
pub(super) struct Sheet {
    pub file: usize,
    whole: Cleaned,
    pub extent: Range<usize>,
    /// In a workbook.
    heading: Option<Heading>,
}

/// What the tables are for.
pub(super) struct Tables {
    pub model: Sheet,
    pub rewards: Vec<Sheet>,
    /// The names of the other sheets that hold something.
    pub ignored: Vec<String>,
}

impl Sheet {
    fn all_in(file: usize, whole: &Cleaned) -> Vec<Sheet> {
        let sheet = |heading, extent| Sheet { file, whole: whole.clone(), extent, heading };
        match workbook::sheets(whole.text()) {
            Some(sheets) => sheets.into_iter().map(|(heading, extent)| sheet(Some(heading), extent)).collect(),
            None => vec![sheet(None, 0..whole.text().len())],
        }
    }

    /// The file's text, up to the end of this table.
    pub fn text(&self) -> &str {
        &self.whole.text()[..self.extent.end]
    }

    pub fn name(&self) -> Option<&str> {
        self.heading.as_ref().map(|heading| &*heading.name)
    }

    /// Gives a mistake in this table its file, and in a workbook its sheet, row and column.
    pub fn place(&self, mistake: Diagnostic) -> Diagnostic {
        let mistake = mistake.in_file(self.file);
        let Some(name) = self.name() else { return mistake };
        let cell = self.extent.contains(&mistake.span.start).then(|| self.cell_at(&mistake.span));
        let message = format!("sheet {}{}: {}", quoted(name), cell.unwrap_or_default(), mistake.message);
        match self.text().get(mistake.span.clone()) {
            Some(workbook::UNSAVED) => Diagnostic { message, ..mistake }.suggest(workbook::UNSAVED_REMEDY),
            _ => Diagnostic { message, ..mistake },
        }
    }

    /// Such as `, row 4, column C`. A mistake about a whole row has no column.
    fn cell_at(&self, span: &Range<usize>) -> String {
        let text = &self.text()[self.extent.start..];
        let row = Position::of(text, span.start - self.extent.start).line;
        let mut rows = Rows::new(b',', self.text()[..span.start].rfind('\n').map_or(0, |at| at + 1));
        let is_read = rows.advance(self.text()) == Ok(true) && (rows.span() != *span || rows.width() == 1);
        match (0..rows.width()).find(|&position| is_read && rows.place(position).start == span.start) {
            Some(position) => format!(", row {row}, column {}", workbook::column_letters(position)),
            None => format!(", row {row}"),
        }
    }

    /// Refuses a name that is a spreadsheet's error, under which different states would be one.
    pub fn check_names<'a>(&self, mut names: impl Iterator<Item = &'a String>) -> Result<(), Diagnostic> {
        let Some(name) = names.find(|name| self.heading.is_some() && workbook::is_error(name)) else { return Ok(()) };
        let start = self.text()[self.extent.start..].find(name.as_str()).map_or(0, |at| self.extent.start + at);
        Err(Diagnostic::new(start..start + name.len(), format!("{} is no name", quoted(name))))
    }
}

impl Tables {
    /// `files` has the position and the text of each file that holds tables, and is not empty.
    pub fn sort(files: &[(usize, Cleaned)], options: &TableOptions) -> Result<Tables, Diagnostic> {
        let all: Vec<Sheet> = files.iter().flat_map(|(file, text)| Sheet::all_in(*file, text)).collect();
        let chosen = options.sheet.as_deref().map(|name| named(&all, name)).transpose()?;
        if let [only] = &all[..] {
            return Ok(Tables { model: only.clone(), rewards: Vec::new(), ignored: Vec::new() });
        }
        let is_hidden = |at: usize| all[at].heading.as_ref().is_some_and(|heading| heading.is_hidden);
        let uses: Vec<Use> = all.iter().map(|sheet| Use::of(sheet, options)).collect();
        let with = |wanted: Use| (0..all.len()).filter(|&at| uses[at] == wanted && !is_hidden(at)).collect::<Vec<_>>();
        let models = [Use::Model, Use::LogOrRewards].map(with).into_iter().find(|found| !found.is_empty());
        let models = models.unwrap_or_default();
        let model = match (chosen, &models[..]) {
            (Some(chosen), _) => chosen,
            (None, [first, second, ..]) if all[*first].file == all[*second].file => {
                let names: Vec<_> = models.iter().take(10).filter_map(|&at| all[at].name()).collect();
                let list = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
                let mistake = Diagnostic::new(0..0, format!("several sheets hold a model: {list}"));
                let choice = quoted(&format!("--sheet \"{}\"", names[0]));
                let remedy = format!("choose one, as in {choice}; or join them in one, with a column `action`");
                return Err(mistake.suggest(remedy).in_file(all[*first].file));
            }
            (None, [first, ..]) => *first,
            // The largest is the likeliest to be meant, and its own mistake says what it lacks.
            (None, []) => with(Use::Unknown).into_iter().rev().max_by_key(|&at| all[at].extent.len()).unwrap_or(0),
        };
        let is_rewards =
            |at: usize| uses[at] == Use::Rewards || uses[at] == Use::LogOrRewards && uses[model] == Use::Model;
        let (rewards, ignored): (Vec<_>, Vec<_>) =
            (0..all.len()).filter(|&at| at != model).partition(|&at| is_rewards(at) && !is_hidden(at));
        let is_idle = |file: usize| rewards.iter().chain([&model]).all(|&at| all[at].file != file);
        if let Some(&other) = ignored.iter().find(|&&at| is_idle(all[at].file)) {
            let mistake =
                Diagnostic::new(0..0, "this is a second model, or a table of rewards that lacks their headings");
            let remedy = "open one model at a time; rewards need the columns `state` and `reward`";
            return Err(mistake.suggest(remedy).in_file(all[other].file));
        }
        Ok(Tables {
            model: all[model].clone(),
            rewards: rewards.iter().map(|&at| all[at].clone()).collect(),
            ignored: ignored.iter().filter_map(|&at| all[at].name().map(String::from)).collect(),
        })
    }
}

fn named(all: &[Sheet], name: &str) -> Result<usize, Diagnostic> {
    let names = || all.iter().filter_map(Sheet::name);
    all.iter().position(|sheet| sheet.name().is_some_and(|own| own.eq_ignore_ascii_case(name))).ok_or_else(|| {
        let mistake = Diagnostic::new(0..0, format!("there is no sheet {} that holds anything", quoted(name)));
        let remedy = match names().take(10).map(quoted).collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => "only a workbook has sheets".into(),
            list => format!("the workbook has {list}"),
        };
        mistake.suggest(remedy).in_file(all[0].file)
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Model,
    /// It has states, successors and rewards, and no weights.
    LogOrRewards,
    Rewards,
    Unknown,
}

impl Use {
    fn of(sheet: &Sheet, options: &TableOptions) -> Use {
        let previews = Preview::all(sheet.text(), &sheet.extent);
        let rewards = RewardTable::find(sheet.text(), &sheet.extent, &options.columns);
        let has_rewards = rewards.is_some_and(|table| table.is_ok_and(|table| !table.columns.is_empty()));
        let given: Vec<_> = options.columns.iter().filter(|(column, _)| *column != Column::Reward).cloned().collect();
        match form(&candidates(&previews), &given) {
            Some((_, Form::List)) if has_rewards => Use::LogOrRewards,
            Some(_) => Use::Model,
            None if has_rewards => Use::Rewards,
            None => Use::Unknown,
        }
    }
}

/// Which of several files of tables holds the model.
pub(in crate::formats) fn model_file(files: &[(usize, Cleaned)], options: &TableOptions) -> Result<usize, Diagnostic> {
    Ok(Tables::sort(files, options)?.model.file)
}

/// What the first rows of some tables tell, even if they cannot be read.
#[derive(Default)]
pub(crate) struct Glimpse {
    /// Those of the model, each with the column that it would stand for.
    pub headings: Vec<(String, Option<Column>)>,
    /// The sheets of any workbooks, and the model's among them.
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
}

impl Glimpse {
    pub(in crate::formats) fn of(files: &[(usize, Cleaned)], options: &TableOptions) -> Glimpse {
        let all = files.iter().flat_map(|(file, text)| Sheet::all_in(*file, text));
        let sheets = all.filter_map(|sheet| Some(sheet.heading?.name)).collect();
        let Ok(Tables { model, .. }) = Tables::sort(files, options) else {
            return Glimpse { sheets, ..Glimpse::default() };
        };
        let headings = headings(model.text(), &model.extent, &options.columns);
        Glimpse { headings, sheets, sheet: model.heading.map(|heading| heading.name) }
    }
}
