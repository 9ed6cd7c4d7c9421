//! Reading a table in slices: first its rows are added up, then the model is built from the sums.

use std::mem::take;

use super::assemble::Assembly;
use super::header::is_meant;
use super::layout::Layout;
use super::learn::Learner;
use super::reward_table::RewardTable;
use super::sheets::{Sheet, Tables};
use super::starts::{self, Starts};
use super::tally::{Tally, Transition, by_sample};
use super::{observations, remarks};
use crate::formats::Nominals;
use crate::formats::Progress;
use crate::formats::input::{Column, Sets, Support, TableOptions, squeezed};
use crate::formats::reader::{Built, Notes, Reader, TableSummary, pause_offset};
use crate::model::{StateId, StateNames};
use crate::text::limits::{self, grouped};
use crate::text::mistakes::Mistakes;
use crate::text::{Cleaned, Diagnostic, quoted};

pub(in crate::formats) struct TableReader {
    tables: Tables,
    options: TableOptions,
    /// The positions of the columns that have turned out not to hold what their headings suggest.
    spared: Vec<usize>,
    /// Why, where the user should know.
    reasons: Vec<String>,
    pass: Pass,
}

/// One reading of the rows. There is another if a column turns out to be misunderstood.
struct Pass {
    layout: Layout,
    reward_tables: Vec<RewardTable>,
    tally: Tally,
    /// Once all rows are read.
    assembly: Option<Assembly>,
    /// Where the first step starts.
    first_state: u32,
    findings: Vec<String>,
    warnings: Vec<String>,
    mistakes: Mistakes,
}

impl Pass {
    fn new(tables: &Tables, options: &TableOptions, spared: &[usize]) -> Result<Pass, Diagnostic> {
        let (sheet, mut given, mut reward_tables) = (&tables.model, options.columns.clone(), Vec::new());
        for other in &tables.rewards {
            let table = RewardTable::find(other.text(), &other.extent, &options.columns).transpose();
            reward_tables.extend(table.map_err(|mistake| other.place(mistake))?);
        }
        let is_elsewhere =
            |name: &str| reward_tables.iter().flat_map(|it| &it.header.headings).any(|it| is_meant(it, name));
        given.retain(|(column, name)| *column != Column::Reward || !is_elsewhere(name));
        let mut layout = Layout::find(sheet.text(), &sheet.extent, &given, spared).map_err(|it| sheet.place(it))?;
        if starts::are_asked_for(options) {
            layout.note_starts(&given).map_err(|it| sheet.place(it))?;
        }
        let mut structures: Vec<String> = layout.reward_columns.iter().map(|column| column.name.clone()).collect();
        for (table, other) in reward_tables.iter().zip(&tables.rewards) {
            for column in &table.columns {
                if structures.contains(&column.name) {
                    let cause = format!("another table gives the rewards {} too", quoted(&column.name));
                    return Err(other.place(table.header.mistake(column.position, cause).suggest("rename one column")));
                }
                structures.push(column.name.clone());
            }
        }
        limits::REWARD_STRUCTURES.check(structures.len(), 0..0).map_err(|it| sheet.place(it))?;
        if let [only] = &mut structures[..]
            && ["reward", "rewards", "r", "rew"].contains(&&*squeezed(only))
        {
            only.clear();
        }
        let (assembly, first_state, findings, warnings, mistakes) = Default::default();
        let tally = Tally::new(structures);
        Ok(Pass { layout, reward_tables, tally, assembly, first_state, findings, warnings, mistakes })
    }

    /// Returns whether all rows are read.
    fn read_rows(&mut self, sheet: &Sheet, work: usize) -> Result<bool, Vec<Diagnostic>> {
        let (text, pause) = (sheet.text(), pause_offset(self.layout.rows.offset, work));
        while self.layout.rows.offset < pause {
            let has_read = self.layout.read_row(text, &mut self.tally, &mut self.mistakes);
            if !has_read.map_err(|last| self.mistakes.with_last(last))? {
                return Ok(true);
            }
            self.mistakes.check_room()?;
        }
        Ok(false)
    }

    /// Does what needs all rows, and leaves the tally sorted. Its mistakes have their places.
    fn close(&mut self, tables: &Tables, options: &TableOptions) -> Result<(), Vec<Diagnostic>> {
        let Pass { layout, tally, findings, warnings, .. } = self;
        let are_observed = layout.kind().is_observed();
        let is_listed = options.support.unwrap_or_default() == Support::Listed || options.sets == Some(Sets::Point);
        let may_stray = are_observed && !is_listed;
        let place = |mistake| tables.model.place(mistake);
        let closed = layout.close(tally, options, may_stray, &mut self.mistakes);
        let (shape, own_warnings) = closed.map_err(|all| all.into_iter().map(place).collect::<Vec<_>>())?;
        findings.extend(shape);
        warnings.extend(own_warnings);
        tables.model.check_names(tally.states.all.iter().chain(&tally.actions.all)).map_err(place)?;
        self.first_state = tally.choices.first().map_or(0, |choice| choice.state);
        if tally.settle_rests().map_err(place)? {
            findings.push("A probability such as `C` is what the others of its action leave.".into());
        }
        let mut first = layout.reward_columns.len();
        for (table, sheet) in self.reward_tables.iter_mut().zip(&tables.rewards) {
            let applied = table.apply(sheet.text(), first, tally, are_observed);
            warnings.extend(applied.map_err(|all| all.into_iter().map(|it| sheet.place(it)).collect::<Vec<_>>())?);
            warnings.extend(
                remarks::list(table.header.ignored())
                    .map(|it| format!("The table of rewards has columns that are ignored: {it}.")),
            );
            let from = sheet.name().map_or("a second table".into(), |name| format!("the sheet {}", quoted(name)));
            let headings = table.columns.iter().map(|column| &*table.header.headings[column.position]);
            findings.extend(remarks::list(headings).map(|list| format!("Rewards come from {from}: {list}.")));
            first += table.columns.len();
        }
        if let [first, _, ..] = &tally.structures[..] {
            let (all, first) = (remarks::list(tally.structures.iter().map(String::as_str)), quoted(first));
            findings.extend(all.map(|all| format!("The rewards are {all}; a query that names none means {first}.")));
        }
        warnings.extend(tally.remove_barred().map_err(place)?.map(|barred| match barred {
            (only, 1) => format!("An infinite reward bars {only}, so it is left out."),
            (first, all) => {
                format!("An infinite reward bars {} actions, so they are left out: the first is {first}.", grouped(all))
            }
        }));
        findings.extend(layout.episodes.close(tally, &layout.header, may_stray));
        findings.extend(starts::offer(tally, options).filter(|_| layout.header.has(Column::Unit)));
        tally.check_size(0..0).map_err(place)?;
        tally.sort();
        Ok(())
    }

    /// The column of samples, if it only names the outcomes of one model, whose rows then add up.
    fn false_samples(&self) -> Option<usize> {
        let position = self.layout.header.position(Column::Sample)?;
        let shared = || self.tally.by_choice(0).map(|(_, all)| by_sample(all)).filter(|it| it.clone().nth(1).is_some());
        let is_whole = |sample: &[Transition]| sample.iter().map(|it| it.upper).sum::<f64>() > 0.999;
        (shared().next().is_some() && !shared().any(|samples| samples.filter(|it| is_whole(it)).count() > 1))
            .then_some(position)
    }

    fn start_assembly(&self, options: &TableOptions) -> Result<Assembly, Diagnostic> {
        let (states, listed) = (self.tally.states.all.len(), self.tally.by_choice(0).map(|(_, listed)| listed.len()));
        let learner = self.layout.kind().is_observed().then(|| Learner::new(options, states, listed));
        if learner.as_ref().is_some_and(Learner::allows_any) {
            let size = limits::TRANSITIONS.check(self.tally.choices.len().saturating_mul(states), 0..0);
            size.map_err(|refusal| refusal.suggest("with `--support any`, every action leads to every state"))?;
        }
        Ok(Assembly::new(learner, &self.tally))
    }
}

impl TableReader {
    /// `files` has the position and the text of each file that holds tables. Mistakes name their files.
    pub fn new(files: &[(usize, Cleaned)], options: &TableOptions) -> Result<TableReader, Diagnostic> {
        let tables = Tables::sort(files, options)?;
        let pass = Pass::new(&tables, options, &[])?;
        Ok(TableReader { tables, options: options.clone(), spared: Vec::new(), reasons: Vec::new(), pass })
    }

    fn read_again_without(&mut self, position: usize) -> Result<(), Diagnostic> {
        self.spared.push(position);
        self.pass = Pass::new(&self.tables, &self.options, &self.spared)?;
        Ok(())
    }

    fn placed(&self, mistakes: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let hinted = |mut mistake: Diagnostic| {
            let hint = self.pass.layout.hint().filter(|_| self.pass.assembly.is_some());
            mistake.suggestion = mistake.suggestion.or(hint.map(String::from));
            self.tables.model.place(mistake)
        };
        mistakes.into_iter().map(hinted).collect()
    }

    fn assemble(&mut self, work: usize) -> Result<bool, Vec<Diagnostic>> {
        let Pass { assembly: Some(assembly), tally, layout, mistakes, .. } = &mut self.pass else { return Ok(false) };
        let is_done = assembly.advance(tally, work, mistakes);
        let guessed = |(structure, cause): (usize, String)| {
            Some((layout.reward_columns.get(structure).filter(|it| it.is_guessed)?.position, cause))
        };
        // A query that does not use these rewards can still be answered.
        if let Some((position, cause)) = assembly.unfit_rewards.take().and_then(guessed) {
            self.reasons
                .push(format!("{} cannot be read as rewards: {cause}.", quoted(&layout.header.headings[position])));
            self.read_again_without(position)?;
            return Ok(false);
        }
        match is_done || mistakes.is_full() {
            true => mistakes.check().map(|()| true).map_err(|all| self.placed(all)),
            false => Ok(false),
        }
    }

    fn notes(&mut self, assembly: &Assembly) -> Notes {
        let Pass { layout, tally, findings, warnings, .. } = &mut self.pass;
        let varies = |structure| tally.transitions.iter().any(|it| it.has_varying_reward(structure));
        let (learner, are_rewards_averaged) = (assembly.learner.as_ref(), (0..tally.structures.len()).any(varies));
        let sheet = self.tables.model.name().map(|name| format!("The model is on the sheet {}.", quoted(name)));
        let table = TableSummary {
            rows: layout.row_count,
            row_meaning: layout.row_meaning(tally),
            columns: layout.columns(),
            findings: sheet.into_iter().chain(take(findings)).collect(),
            guarantee: learner.map(|learner| learner.guarantee(are_rewards_averaged)),
        };
        let mut all = remarks::warnings(&layout.header, tally, learner, &self.options);
        let sheets = remarks::list(self.tables.ignored.iter().map(String::as_str));
        all.extend(sheets.map(|list| format!("These sheets are ignored: {list}.")));
        all.extend(take(&mut self.reasons).into_iter().chain(take(warnings)));
        all.extend(assembly.warnings(tally, layout.header.heading(Column::Sample)));
        Notes { warnings: all, table: Some(table), ..Notes::default() }
    }
}

impl Reader for TableReader {
    fn advance(&mut self, work: usize) -> Result<Progress, Vec<Diagnostic>> {
        if self.pass.assembly.is_none()
            && self.pass.read_rows(&self.tables.model, work).map_err(|all| self.placed(all))?
        {
            self.pass.close(&self.tables, &self.options)?;
            match self.pass.false_samples().filter(|position| !self.spared.contains(position)) {
                Some(position) => self.read_again_without(position)?,
                None => {
                    let assembly = self.pass.start_assembly(&self.options);
                    self.pass.assembly = Some(assembly.map_err(|it| self.tables.model.place(it))?);
                }
            }
        }
        let is_done = self.assemble(work)?;
        let (Pass { layout, tally, assembly, .. }, extent) = (&self.pass, &self.tables.model.extent);
        let (states, transitions) = (tally.states.all.len(), tally.transitions.len());
        let read = (layout.rows.offset - extent.start) as f64 / extent.len() as f64;
        let built = assembly.as_ref().map_or(0.0, |assembly| assembly.added as f64 / transitions.max(1) as f64);
        Ok(Progress {
            states,
            transitions,
            share: Some(if is_done { 1.0 } else { 0.75 * read + 0.25 * built }),
            is_done,
        })
    }

    fn finish(mut self: Box<Self>) -> Result<Built, Vec<Diagnostic>> {
        let assembly = self.pass.assembly.take().expect("the reader is done");
        let (mut notes, sheet) = (self.notes(&assembly), &self.tables.model);
        let (initial, Assembly { mut builder, learner, .. }) = (StateId(self.pass.first_state), assembly);
        if !self.pass.layout.header.has(Column::Action) {
            builder.mark_as_chain();
        }
        let tally = &mut self.pass.tally;
        let starts = Starts::of(tally, &self.options).map_err(|it| sheet.place(it))?;
        let names = StateNames::of(take(&mut tally.states.all));
        let mut built = Built::of(builder, vec![initial], names).map_err(|it| sheet.place(it))?;
        if let Some(starts) = starts {
            notes.warnings.extend(starts.warning());
            notes.starts_as_asked = true;
            let model = built.model.with_written_distribution(starts.shares);
            built.model = model.map_err(|error| sheet.place(Diagnostic::new(0..0, error.0)))?;
        }
        notes.counts = learner.map(|_| observations::counts(&built.model, tally));
        notes.nominal = tally
            .has_nominals()
            .then(|| Nominals::new(&built.model, observations::nominals(&built.model, tally)).into());
        Ok(Built { notes, ..built })
    }
}
