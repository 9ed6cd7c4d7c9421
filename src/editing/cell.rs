//! Placing a label on a cell of a grid.

use super::draft::{Draft, refusal};
use crate::formats::Format;
use crate::formats::prism::{CellEditor, Program, Splice};
use crate::model::{StateNames, Variable};
use crate::text::{Cleaned, Diagnostic, quoted};

/// Each change settles one of the alternatives that hold in a cell, and costs a reading of the text.
const MAX_CHANGES: usize = 64;

/// One cell of a model with two variables.
struct Cell {
    file: usize,
    variables: [Variable; 2],
    values: [i64; 2],
}

impl Draft {
    /// Takes a label off the cell with these values of the two variables, or puts it there. A label that is put there
    /// replaces the others that list the cell, as a hole replaces a goal.
    pub fn with_cell_toggled(&self, label: &str, place: &[(String, i64)]) -> Result<Draft, Diagnostic> {
        let (loaded, no_grid) = (self.load()?, || refusal("only a PRISM model with two variables has cells to change"));
        let (StateNames::Valuations(valuations), Format::Prism) = (loaded.model().state_names(), loaded.format())
        else {
            return Err(no_grid());
        };
        let variables: [Variable; 2] = valuations.variables.clone().try_into().map_err(|_| no_grid())?;
        let value = |Variable { name, low, high, is_boolean, .. }: &Variable| {
            let value = place.iter().find(|(own, value)| own == name && (low..=high).contains(&value) && !is_boolean);
            value.map(|&(_, value)| value).ok_or_else(|| refusal("the grid has no such cell"))
        };
        let values = [value(&variables[0])?, value(&variables[1])?];
        let cell = Cell { file: loaded.model_file(), variables, values };

        let holds = self.ask(&cell, |editor| editor.condition(label).map(|condition| editor.holds(condition)))?.1;
        let holds = holds.ok_or_else(|| refusal(format!("the model's text has no label {}", quoted(label))))?;
        let mut draft = self.clone();
        if holds {
            draft.repeat(&cell, |editor| editor.remove(editor.condition(label)?))?;
        } else {
            for other in loaded.model().labels() {
                draft.repeat(&cell, |editor| editor.unlist(editor.condition(&other.name)?))?;
            }
            draft.repeat(&cell, |editor| {
                let condition = editor.condition(label)?;
                (!editor.holds(condition)).then(|| editor.add(condition))
            })?;
        }
        draft.load().map(|_| draft)
    }

    fn ask<T>(&self, cell: &Cell, question: impl Fn(&mut CellEditor) -> T) -> Result<(Cleaned, T), Diagnostic> {
        let text = Cleaned::new(self.sources[cell.file].text());
        let program = Program::parse(text.text()).map_err(|mistakes| refusal(&mistakes[0].message))?;
        let answer = question(&mut CellEditor::new(text.text(), &program, &self.given, &cell.variables, cell.values));
        Ok((text, answer))
    }

    /// Makes the changes that `next` finds, until it finds none.
    fn repeat(&mut self, cell: &Cell, next: impl Fn(&mut CellEditor) -> Option<Splice>) -> Result<(), Diagnostic> {
        for _ in 0..MAX_CHANGES {
            let (text, Some((span, written))) = self.ask(cell, &next)? else { return Ok(()) };
            *self = self.spliced(cell.file, vec![(text.original(span), written)]);
        }
        Err(refusal("the label's condition is too involved to be changed in the picture"))
    }
}
