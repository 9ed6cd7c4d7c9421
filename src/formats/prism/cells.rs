//! Putting one cell of a grid into a label, or taking it out, with as small a change to the text as will do.

use std::ops::Range;

use super::Program;
use crate::expression::{Binder, DefinitionKind, Expression, Operator, Scope, Syntax, Term, Type, in_quotes};
use crate::model::Variable;

/// A cell that would end past this column goes on a line of its own.
const LINE_WIDTH: usize = 48;
/// On a larger grid no condition is recognised as that of a single cell.
const MAX_SEARCHED_CELLS: i128 = 1 << 16;

/// A stretch of the text, and what takes its place.
pub(crate) type Splice = (Range<usize>, String);

/// The labels of a program without mistakes, as they concern one cell.
pub(crate) struct CellEditor<'a> {
    text: &'a str,
    program: &'a Program,
    binder: Binder<'a>,
    variables: &'a [Variable; 2],
    cell: [i64; 2],
}

impl<'a> CellEditor<'a> {
    pub fn new(
        text: &'a str,
        program: &'a Program,
        given: &[(String, String)],
        variables: &'a [Variable; 2],
        cell: [i64; 2],
    ) -> CellEditor<'a> {
        let mut scope = Scope::default();
        variables.iter().for_each(|variable| scope.bind(&variable.name, Term::variable(variable)));
        let mut binder = Binder::new(scope);
        binder.define(&program.definitions, given);
        CellEditor { text, program, binder, variables, cell }
    }

    /// A label that only names a formula stands for that formula, which the commands may use too.
    pub fn condition(&self, label: &str) -> Option<&'a Expression> {
        let body = |name: &str, kind| {
            self.program.definitions.iter().find(|it| it.name.text == name && it.kind == kind)?.body.as_ref()
        };
        let mut condition = body(&in_quotes(label), DefinitionKind::Label)?;
        while let Syntax::Name(name) = &condition.shape
            && let Some(named) = body(name, DefinitionKind::Formula)
        {
            condition = named;
        }
        Some(condition)
    }

    pub fn holds(&mut self, condition: &Expression) -> bool {
        self.binder.compile(condition, Type::Bool).is_ok_and(|term| self.holds_at(&term, self.cell))
    }

    /// Makes the condition hold in the cell.
    pub fn add(&mut self, condition: &Expression) -> Splice {
        let alternatives = operands(condition, Operator::Or);
        if let Some(splice) = alternatives.iter().find_map(|alternative| self.lift_exception(alternative)) {
            return splice;
        }
        let (span, cell) = (condition.span.range(), self.written_cell());
        if matches!(condition.shape, Syntax::Bool(false)) {
            return (span, cell);
        }
        if binds_looser_than_or(condition) {
            return (span.clone(), format!("({}) | {cell}", &self.text[span]));
        }
        let column = |offset: usize| self.text[..offset].chars().rev().take_while(|&c| c != '\n').count();
        let fits = column(span.end) + " | ".len() + cell.len() < LINE_WIDTH;
        let gap = if fits { " ".into() } else { format!("\n{}", " ".repeat(column(span.start).saturating_sub(2))) };
        (span.end..span.end, format!("{gap}| {cell}"))
    }

    /// Takes the cell out of one alternative that holds there, if there is one.
    pub fn remove(&mut self, condition: &Expression) -> Option<Splice> {
        self.unlist(condition).or_else(|| {
            let wider = operands(condition, Operator::Or).into_iter().find(|alternative| self.holds(alternative))?;
            let (span, cell) = (wider.span.range(), self.written_cell());
            let is_loose = binds_looser_than_or(wider) || operands(wider, Operator::Or).len() > 1;
            let (open, close) = if is_loose { ("(", ")") } else { ("", "") };
            Some((span.clone(), format!("{open}{}{close} & !{cell}", &self.text[span])))
        })
    }

    /// Drops one alternative that is this cell and no other, if there is one.
    pub fn unlist(&mut self, condition: &Expression) -> Option<Splice> {
        let alternatives = operands(condition, Operator::Or);
        let position = alternatives.iter().position(|alternative| self.is_the_cell(alternative))?;
        Some(self.drop_operand(&alternatives, position, "false"))
    }

    /// Drops an `& !cell` that alone keeps the cell out.
    fn lift_exception(&mut self, alternative: &Expression) -> Option<Splice> {
        let parts = operands(alternative, Operator::And);
        let failing: Vec<usize> = (0..parts.len()).filter(|&at| !self.holds(parts[at])).collect();
        let &[position] = &failing[..] else { return None };
        let is_exception = matches!(&parts[position].shape, Syntax::Not(inner) if self.is_the_cell(inner));
        is_exception.then(|| self.drop_operand(&parts, position, "true"))
    }

    /// An operand that is alone, or has a comment beside its operator, becomes `neutral`.
    fn drop_operand(&self, operands: &[&Expression], position: usize, neutral: &str) -> Splice {
        let (own, span) = (operands[position].span.range(), |at: usize| operands[at].span.range());
        let with_operator = match position {
            _ if operands.len() == 1 => None,
            0 => Some(own.start..span(1).start),
            _ => Some(span(position - 1).end..own.end),
        };
        let has_comment = |span: &Range<usize>| ["//", "/*"].iter().any(|mark| self.text[span.clone()].contains(mark));
        with_operator.filter(|span| !has_comment(span)).map_or((own, neutral.into()), |span| (span, String::new()))
    }

    fn is_the_cell(&mut self, condition: &Expression) -> bool {
        let Ok(term) = self.binder.compile(condition, Type::Bool) else { return false };
        let [first, second] = self.variables.each_ref().map(|variable| variable.low..=variable.high);
        let size = |variable: &Variable| i128::from(variable.high) - i128::from(variable.low) + 1;
        let mut cells = first.flat_map(|x| second.clone().map(move |y| [x, y]));
        self.holds_at(&term, self.cell)
            && size(&self.variables[0]).saturating_mul(size(&self.variables[1])) <= MAX_SEARCHED_CELLS
            && cells.all(|cell| cell == self.cell || !self.holds_at(&term, cell))
    }

    fn holds_at(&self, term: &Term, cell: [i64; 2]) -> bool {
        let mut words = [0; 2];
        self.variables.iter().zip(cell).for_each(|(variable, value)| variable.fill(&mut words, value));
        term.holds(&words).unwrap_or(false)
    }

    fn written_cell(&self) -> String {
        let ([first, second], [x, y]) = (self.variables, self.cell);
        format!("({}={x} & {}={y})", first.name, second.name)
    }
}

/// The parts that `operator` joins, or else the whole.
fn operands(expression: &Expression, operator: Operator) -> Vec<&Expression> {
    match &expression.shape {
        Syntax::Chain(first, rest) if rest[0].0 == operator => {
            std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect()
        }
        _ => vec![expression],
    }
}

fn binds_looser_than_or(expression: &Expression) -> bool {
    match &expression.shape {
        Syntax::Chain(_, rest) => matches!(rest[0].0, Operator::Implies | Operator::Iff),
        shape => matches!(shape, Syntax::Cases(_)),
    }
}
