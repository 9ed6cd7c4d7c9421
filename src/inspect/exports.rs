//! A run's model and its results, as files.

use std::io::{self, Write};

use serde::Deserialize;
use serde_json::{Value, json};

use super::Failure;
use super::asking::Asking;
use super::run::Run;
use crate::api::{Answer, Moves, Prefixed, Problem, Request};
use crate::expression::number::Shortest;
use crate::formats::{self, Format, NameCell, Tool};
use crate::model::ChoiceId;

/// A way to write a run's results.
#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ResultsFormat {
    /// As by `rmdp solve --json --all-states --policy`, after what was asked.
    Json,
    /// A table with each state's bounds, and both players' moves.
    Csv,
    /// The agent's policy alone, as by `--policy-out`.
    Policy,
}

impl Run {
    /// The model, with the question's uncertainty, as the text of a file.
    pub fn write_model(&self, format: Format) -> Result<String, Failure> {
        Ok(formats::write(self.whole()?.model(), format)?)
    }

    /// Like [`Self::write_model`], as the bytes of the file.
    pub fn write_model_bytes(&self, format: Format) -> Result<Vec<u8>, Failure> {
        self.export_model(format).map(|(bytes, _)| bytes)
    }

    /// Like [`Self::write_model_bytes`], with sentences on what the format leaves out.
    pub fn export_model(&self, format: Format) -> Result<(Vec<u8>, Vec<String>), Failure> {
        self.export_model_for(format, None)
    }

    /// Like [`Self::export_model`], for one tool if the format is UMB.
    pub fn export_model_for(&self, format: Format, tool: Option<Tool>) -> Result<(Vec<u8>, Vec<String>), Failure> {
        let (problem, mut bytes) = (self.whole()?, Vec::new());
        let export = problem.export_for(format, tool)?;
        export.write_to(&mut bytes)?;
        Ok((bytes, export.warnings))
    }

    fn whole(&self) -> Result<Problem, Failure> {
        let problem = &self.asking.problem;
        Ok(if problem.stops_at_target() { problem.input.open().run()? } else { problem.clone() })
    }

    /// Writes the results at the step that is shown.
    pub fn write_results(&self, format: ResultsFormat, out: &mut dyn Write) -> Result<(), Failure> {
        let answer = self.answer();
        match (format, &answer.policy, &answer.moves) {
            (ResultsFormat::Json, ..) => serde_json::to_writer(out, &Prefixed(self.circumstances(), Some(&answer)))?,
            (ResultsFormat::Csv, _, Some(moves)) => write_table(moves, out)?,
            (ResultsFormat::Policy, Some(policy), _) => write!(out, "{BYTE_ORDER_MARK}{policy}")?,
            _ => {
                return Err(Failure::new(
                    "there is no policy: the property has no operator, or nests an undecided one",
                ));
            }
        }
        Ok(())
    }

    fn answer(&self) -> Answer {
        let (Asking { formula, request, run, evaluated, .. }, solver) = (&self.asking, self.timeline.solver());
        let mut answer = self.asking.answer.clone();
        answer.seconds.solve = self.timeline.seconds();
        if let Some(run) = run {
            answer.take_run(&run.play.model, solver, solver.status(), true);
            answer.take_moves(formula, run, solver, &Request { policy: true, ..request.clone() });
        } else if let Some(found) = evaluated {
            answer.take_states(&formula.model, true, false, |state| found.finding(state));
        }
        evaluated.iter().for_each(|found| answer.take_verdict(found));
        answer
    }

    /// What the command line has in its arguments.
    fn circumstances(&self) -> Vec<(&'static str, Value)> {
        let table = self.asking.problem.table().map(|table| {
            let mut choices = json!(self.table);
            choices.as_object_mut().into_iter().for_each(|all| all.retain(|_, choice| !choice.is_null()));
            choices["columns"] = super::table::columns_of(table);
            ("table", choices)
        });
        let watched = self.asking.watched().map(|words| ("values_for", json!(words)));
        // An answer has this key only if there are constants, but the page's file always has.
        let constants = self.asking.answer.constants.is_empty().then(|| ("constants", json!({})));
        [("query", json!(self.asking.request.query))].into_iter().chain(constants).chain(table).chain(watched).collect()
    }
}

/// Without it, Excel misreads names outside ASCII.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// A row for each state, or for a policy that draws, for each action and number of steps left. Both read back.
fn write_table(moves @ Moves { agent, values, steps, .. }: &Moves, out: &mut dyn Write) -> io::Result<()> {
    let (model, draws) = (agent.model(), agent.is_randomised());
    let more = [["", ",by_steps_left"], [",probability", ",probability,steps_left"]];
    let more = more[usize::from(draws)][usize::from(steps.is_some())];
    write!(out, "{BYTE_ORDER_MARK}state,lower,upper,action,environment{more}\r\n")?;
    for (state, bounds) in model.states().zip(values) {
        let (lower, upper) = (Shortest(bounds.lower + 0.0), Shortest(bounds.upper + 0.0));
        // The environment's answers are those of the first step.
        let mut row = |choice: ChoiceId, is_first: bool, more: &[String]| {
            let answer = moves.outcomes(choice).into_iter().filter(|_| is_first);
            let answer: Vec<_> =
                answer.map(|(next, p)| format!("{}: {}", model.state_name(next), Shortest(p))).collect();
            let [name, action, answer] =
                [model.state_name(state), model.action_name(choice), answer.join("; ")].map(NameCell);
            write!(out, "{name},{lower},{upper},{action},{answer}")?;
            more.iter().try_for_each(|cell| write!(out, ",{cell}")).and_then(|()| write!(out, "\r\n"))
        };
        let rules = agent.rules_of(state).iter().map(|rule| (steps.map(|steps| rule.within(steps)), &rule.action));
        if draws {
            for (range, action) in rules {
                let (is_first, range) = (
                    range.as_ref().map(|it| *it.end()) == *steps,
                    range.map(|it| format!("{}-{}", it.start(), it.end())),
                );
                for (choice, p) in action.choices() {
                    row(choice, is_first, &Vec::from_iter([p.to_string()].into_iter().chain(range.clone())))?;
                }
            }
            continue;
        }
        let stretches = rules.filter_map(|(range, action)| {
            let range = range.filter(|it| !it.is_empty())?;
            Some(format!("{} to {}: {}", range.start(), range.end(), model.action_in_words(action)))
        });
        let schedule = steps.map(|_| NameCell(stretches.collect::<Vec<_>>().join("; ")).to_string());
        row(agent.found(state, *steps).likeliest(), true, schedule.as_slice())?;
    }
    Ok(())
}
