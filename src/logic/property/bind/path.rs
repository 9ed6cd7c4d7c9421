//! Binding a path formula to a model, and moving its negations inward.

use rustc_hash::FxHashMap;

use super::Text;
use crate::expression::{Checked, Comparison, Expression, Number, Operator, Span, Syntax, Type};
use crate::logic::property::formula::{Claim, Node, Path, Window};
use crate::logic::property::names::states_with;
use crate::logic::property::resolve::{steps, structure};
use crate::logic::property::written::{self, Limit, Modality, Part, Temporal, part_of};
use crate::text::limits;
use crate::uncertainty::{Literal, Meaning};

impl Text<'_, '_> {
    pub(super) fn is_temporal(&self, expression: &Expression) -> bool {
        let parts = &self.written.parts;
        expression.parts().any(|index| matches!(parts[index], Part::Temporal(_)))
    }

    pub(super) fn path(&mut self, expression: &Expression) -> Checked<Path> {
        let mut normal = Normal {
            text: self,
            path: Path::default(),
            known: FxHashMap::default(),
            sources: Vec::new(),
            span: expression.span,
        };
        normal.path.root = normal.claim(expression, true)?;
        Ok(normal.path)
    }

    fn window(&mut self, written: &written::Window) -> Checked<Window> {
        let model = self.whole.model;
        let rewards =
            written.rewards.as_ref().map(|it| structure(Some(it), it.span, model, &mut self.binder)).transpose()?;
        let mut limit = |limit: &Limit, is_least: bool| match rewards {
            Some(_) => Ok((self.fraction(&limit.value)?, limit.is_strict)),
            None if is_least => {
                let least = steps(&Limit { is_strict: false, ..limit.clone() }, &mut self.binder)?;
                Checked::Ok((Number::from(least as i64) + Number::from(i64::from(limit.is_strict)), false))
            }
            None => Ok((Number::from(steps(limit, &mut self.binder)? as i64), false)),
        };
        let least = written.least.as_ref().map(|it| limit(it, true)).transpose()?;
        let most = written.most.as_ref().map(|it| limit(it, false)).transpose()?;
        if let Some(((least, _), (most, _))) = least.zip(most).filter(|(least, most)| least.0 > most.0) {
            return Err(written.span.error(format!("this range is empty: {least} is above {most}")).into());
        }
        if rewards.is_some_and(|it| model.states_with_losses(it).next().is_some()) {
            return Err(written.span.error("a bound on rewards needs rewards that are never negative").into());
        }
        if let Some(choice) = rewards.and_then(|it| model.averaged_choice(it)) {
            let action = crate::formats::named_action(model, choice);
            let cause = format!("{action} reaches one successor with different rewards, and has only their average");
            let mistake = written.span.error(format!("a bound on rewards needs the reward of each step, but {cause}"));
            return Err(mistake.suggest("let those steps lead to different states").into());
        }
        Ok(Window { rewards, least, most })
    }

    fn fraction(&mut self, expression: &Expression) -> Checked<Number> {
        let value = self.binder.constant(expression, Type::Double)?.real(&[])?;
        if Literal::from(value).meaning == Meaning::Unknown {
            return Err(expression.span.error("a bound on rewards must be a fraction of at most 38 digits").into());
        }
        Ok(value)
    }
}

struct Normal<'t, 'a, 'w> {
    text: &'t mut Text<'a, 'w>,
    path: Path,
    /// The claim that the expression at a place has a truth value. `<=>` asks for both, at every depth.
    known: FxHashMap<(u32, u32, bool), usize>,
    /// Each condition as it is written.
    sources: Vec<String>,
    span: Span,
}

impl Normal<'_, '_, '_> {
    fn add(&mut self, claim: Claim) -> Checked<usize> {
        let claims = &mut self.path.claims;
        if let Some(known) = claims.iter().position(|known| *known == claim) {
            return Ok(known);
        }
        claims.push(claim);
        limits::PATH_PARTS.check(claims.len(), self.span.range())?;
        Ok(claims.len() - 1)
    }

    fn join(&mut self, all_hold: bool, operands: Vec<usize>) -> Checked<usize> {
        self.add(if all_hold { Claim::All(operands) } else { Claim::Any(operands) })
    }

    /// The claim that `expression` has the truth value `holds`.
    fn claim(&mut self, expression: &Expression, holds: bool) -> Checked<usize> {
        let key = (expression.span.start, expression.span.end, holds);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let written = self.text.written;
        let claim = match (&expression.shape, part_of(&written.parts, expression)) {
            (Syntax::Bool(value), _) => self.add(Claim::Truth(*value == holds))?,
            (_, Some(Part::Temporal(temporal))) => self.temporal(temporal, holds)?,
            _ if !self.text.is_temporal(expression) => self.literal(expression, holds)?,
            (Syntax::Not(inner), _) => self.claim(inner, !holds)?,
            (Syntax::Chain(first, rest), _) if self.text.kind_of(first)? == Type::Bool => {
                self.chain(first, rest, holds)?
            }
            (Syntax::Cases(parts), _) => self.cases(parts, holds)?,
            // Which refuses it.
            _ => self.literal(expression, holds)?,
        };
        self.known.insert(key, claim);
        Ok(claim)
    }

    fn literal(&mut self, expression: &Expression, holds: bool) -> Checked<usize> {
        let written = self.text.written;
        let is_word = matches!(&expression.shape, Syntax::Name(_) | Syntax::Part(_));
        let text = match written.line(expression.span) {
            text if is_word || expression.span == self.span => text,
            text if text.starts_with('(') && !text[1..].contains('(') && text.ends_with(')') => text,
            text => format!("({text})"),
        };
        let source = written.text(expression.span);
        let condition = match self.sources.iter().position(|known| known == source) {
            Some(known) => known,
            None => {
                let node = match self.text.node(expression)? {
                    Node::Plain(term) => {
                        Node::Holds(states_with(&term, expression.span, self.text.whole.model)?.into())
                    }
                    node => node,
                };
                self.path.conditions.push((node, text));
                self.sources.push(source.to_owned());
                self.sources.len() - 1
            }
        };
        self.add(Claim::Literal(condition, holds))
    }

    fn chain(&mut self, first: &Expression, rest: &[(Operator, Expression)], holds: bool) -> Checked<usize> {
        let operands = [first].into_iter().chain(rest.iter().map(|(_, operand)| operand));
        let operator = rest[0].0;
        if matches!(operator, Operator::And | Operator::Or | Operator::Implies) {
            let is_premise = |position| operator == Operator::Implies && position < rest.len();
            let claims = operands.enumerate().map(|(position, it)| self.claim(it, holds != is_premise(position)));
            let claims = claims.collect::<Checked<_>>()?;
            return self.join((operator == Operator::And) == holds, claims);
        }
        // The claims that the row so far is false, and that it is true.
        let mut row = [self.claim(first, false)?, self.claim(first, true)?];
        for (operator, operand) in rest {
            let next = [self.claim(operand, false)?, self.claim(operand, true)?];
            let mut agreeing = |agree: bool| {
                let cases =
                    [false, true].map(|it| self.add(Claim::All(vec![row[it as usize], next[(it == agree) as usize]])));
                let cases = cases.into_iter().collect::<Checked<_>>()?;
                self.add(Claim::Any(cases))
            };
            let is_equality = *operator != Operator::Compare(Comparison::Unequal);
            row = [agreeing(!is_equality)?, agreeing(is_equality)?];
        }
        Ok(row[usize::from(holds)])
    }

    fn cases(&mut self, parts: &[Expression], holds: bool) -> Checked<usize> {
        let mut otherwise = self.claim(&parts[parts.len() - 1], holds)?;
        for case in parts.chunks_exact(2).rev() {
            let taken = Claim::All(vec![self.claim(&case[0], true)?, self.claim(&case[1], holds)?]);
            let passed = Claim::All(vec![self.claim(&case[0], false)?, otherwise]);
            let either = Claim::Any(vec![self.add(taken)?, self.add(passed)?]);
            otherwise = self.add(either)?;
        }
        Ok(otherwise)
    }

    fn temporal(&mut self, temporal: &Temporal, holds: bool) -> Checked<usize> {
        let Temporal { modality, left, right, windows } = temporal;
        let windows = windows.iter().map(|window| self.text.window(window)).collect::<Checked<Vec<_>>>()?;
        let mut second = self.claim(right, holds)?;
        let is_until = matches!(modality, Modality::Finally | Modality::Until) == holds;
        let first = match (modality, left) {
            (Modality::Next, _) => return self.add(Claim::Next(second)),
            (_, None) => self.add(Claim::Truth(is_until))?,
            // `a W b` is `!((a & !b) U (!a & !b))`. Where every position counts, `!b` can stand on the left.
            (Modality::WeakUntil, Some(left)) => {
                let mut first = second;
                if windows.iter().any(|window| window.least.is_some()) {
                    let operands = vec![self.claim(left, !holds)?, second];
                    first = self.join(!holds, operands)?;
                }
                let operands = vec![self.claim(left, holds)?, second];
                second = self.join(!holds, operands)?;
                first
            }
            (_, Some(left)) => self.claim(left, holds)?,
        };
        self.add(if is_until { Claim::Until(first, second, windows) } else { Claim::Release(first, second, windows) })
    }
}
