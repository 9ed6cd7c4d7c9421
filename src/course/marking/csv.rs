//! The marks for a spreadsheet.

use super::marker::{Grade, MarksRow};
use super::table::Marks;
use crate::formats::NameCell;

fn line(cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().map(|cell| NameCell(cell).to_string()).collect::<Vec<_>>().join(",") + "\n"
}

impl Marks {
    /// A row for each hand-in, the refused ones last. A text that a spreadsheet would run gets an apostrophe.
    pub fn to_csv(&self) -> String {
        let exercises = self.exercises.iter().map(|exercise| format!("exercise {}", exercise.id));
        let last = ["total", "saved", "source", "remarks"].into_iter().chain(self.has_folders().then_some("folder"));
        let headings = line(["name".into()].into_iter().chain(exercises).chain(last.map(String::from)));
        self.rows.iter().chain(&self.refused).fold(headings, |csv, row| csv + &self.csv_row(row))
    }

    fn csv_row(&self, row: &MarksRow) -> String {
        let points = (0..self.exercises.len()).map(|index| match row.marks.get(index).map(|mark| mark.grade) {
            Some(Grade::Right) => "1".into(),
            Some(Grade::Wrong) => "0".into(),
            Some(Grade::Undecided) => "?".into(),
            Some(Grade::Blank) | None => String::new(),
        });
        let (total, remarks) = match &row.refusal {
            Some(reason) => (String::new(), format!("not marked: {reason}")),
            None => (row.total.to_string(), row.remarks.join("; ")),
        };
        let last = [total, row.saved.clone(), row.source.clone(), remarks];
        let folder = self.has_folders().then(|| row.folder.clone());
        line([row.name.clone()].into_iter().chain(points).chain(last).chain(folder))
    }
}
