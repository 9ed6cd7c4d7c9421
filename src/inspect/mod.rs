//! What the page shows of a model and a run: stepping back and forth, reports, and the data behind pictures.
//!
//! Requests and replies are made for serde, in the shapes that `docs/javascript.md` describes. This module changes
//! with the page; other programs are better served by [`Input`](crate::Input), on which it is built.

mod analysis;
mod asking;
mod clock;
mod drawing;
mod edits;
mod exercise;
mod exports;
mod failure;
mod files;
mod findings;
mod lesson;
mod marking;
mod product;
mod proof;
mod question;
mod recognition;
mod reports;
mod run;
mod schedule;
mod session;
mod solve;
mod sweep;
mod table;
mod timeline;
mod views;

pub use analysis::{Analysis, AnalysisRequest, Findings, GivenPolicy};
pub use asking::PropertyVerdict;
pub use clock::Clock;
pub use drawing::{Gesture, Redrawn, draw, drawn_model, drawn_set};
pub use edits::{ActionNumber, Edit, ModelText, action_numbers, edit_model};
pub use exercise::{Submission, check_exercise, exercise_key, read_exercise, review_exercise};
pub use exports::ResultsFormat;
pub use failure::{Failure, Place, Problem};
pub use files::{DecodedFile, Outline, SourceFile, check_file_size, decode_file, parse_query};
pub use lesson::{identify_lesson, lesson_keys, read_lesson, review_lesson};
pub use marking::{
    Lineage, MarksReport, Work, mark_hand_in, tabulate_marks, trace_sheet, unreadable_answers, write_hand_in,
};
pub use proof::{Proof, ProofRequest, prove};
pub use question::{Constants, Question};
pub use recognition::Recognised;
pub use reports::{Detail, Frame, ModelSummary, RunSummary, StateReport};
pub use run::Run;
pub use schedule::StateSchedule;
pub use session::Session;
pub use solve::{Solution, Task, answer, solve};
pub use sweep::{Sweep, SweepFindings, SweepRequest};
pub use table::TableChoices;
pub use timeline::Sample;
pub use views::{
    AutomatonShape, BellmanUpdate, GraphRequest, GraphShape, GraphValues, GridCells, GridShape, GridWindow,
    PickRequest, TriedPick, Views,
};

pub use crate::editing::{Change, DrawnModel, DrawnSet, Handle, Part};
