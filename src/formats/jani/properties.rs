//! From JANI's properties to the text of queries.

use rustc_hash::FxHashSet;

use super::declarations::Declarations;
use super::document::Json;
use super::expression::Moment;
use super::operators::{self, OF_PROPERTIES};
use super::phrase::{Level, Phrase, infix, operand_keys};
use super::rewards::{Accumulation, Rewards};
use crate::expression::{Checked, FUNCTIONS, Number, Term, Type, in_quotes};
use crate::formats::reader::OwnProperty;
use crate::text::{limits, quoted};

/// An expression of more JSON values than this gets a name, and is not spelt out.
const LONGEST_SPELT: usize = 200;

pub(super) struct Properties<'a, 'd> {
    pub declarations: &'a mut Declarations<'d>,
    pub rewards: &'a mut Rewards<'d>,
    pub has_one_initial_state: bool,
    /// Of the property that is being translated.
    pub name: &'d str,
}

/// Whether it is an expression as a model could have it.
fn is_plain(json: Json) -> bool {
    json.descendants().all(|part| part.operator().is_none_or(|operator| !OF_PROPERTIES.contains(&operator)))
}

/// Whether a query could take this name for one of its operators.
fn is_like_operator(word: &str) -> bool {
    let stem = word.trim_end_matches("min").trim_end_matches("max").trim_end_matches("min");
    (stem.len() <= 1 && stem.bytes().all(|byte| b"ACEFGIPRSTUWX".contains(&byte)))
        || matches!(stem, "Fc" | "LRA" | "Cdiscount" | "filter" | "func" | "multi" | "quantile")
        || FUNCTIONS.contains(&word)
}

impl<'d> Properties<'_, 'd> {
    /// A mistake inside a property's expression stays with that property.
    pub fn translate(&mut self, list: Vec<Json<'d>>) -> Checked<Vec<OwnProperty>> {
        let (mut properties, mut names) = (Vec::new(), FxHashSet::default());
        for json in list {
            limits::PROPERTIES.check(properties.len() + 1, json.span().range())?;
            let name = json.object(&["name", "expression"])?.need("name")?;
            self.name = name.string()?;
            let text = match names.insert(self.name) {
                true => json.need("expression").and_then(|expression| self.whole(expression)),
                false => Err(name.name()?.duplicate("property").into()),
            };
            let comment = json.get("comment").and_then(Json::as_string).map(String::from);
            let (name, span) = (self.name.into(), json.span().range());
            properties.push(OwnProperty { name, comment, span, text: text.map_err(|mistake| *mistake) });
        }
        Ok(properties)
    }

    /// A filter that only picks out the initial state is left out.
    fn whole(&mut self, json: Json<'d>) -> Checked<String> {
        let is_of_initial = json.operator() == Some("filter") && json.need("states")?.operator() == Some("initial");
        let inner = match json.get("fun").and_then(Json::as_string).filter(|_| is_of_initial) {
            Some("values") => json.need("values")?,
            Some("min" | "max" | "sum" | "avg" | "∀" | "∃") if self.has_one_initial_state => json.need("values")?,
            _ => json,
        };
        Ok(self.phrase(inner, 0)?.text)
    }

    fn phrase(&mut self, json: Json<'d>, depth: usize) -> Checked<Phrase> {
        limits::NESTING.check(depth, json.span().range())?;
        self.declarations.translator.spend(json.descendants().len(), json.span())?;
        let Some(operator) = json.operator().filter(|_| !is_plain(json)) else {
            return self.plain(json, Moment::State);
        };
        if let Some(threshold) = self.threshold(json, operator, depth)? {
            return Ok(threshold);
        }
        Ok(match operator {
            "initial" => Phrase::atom("\"init\""),
            "deadlock" => Phrase::atom("\"deadlock\""),
            "timelock" => return Err(json.unsupported("timelocks")),
            "∀" | "∃" => return Err(json.unsupported("the path quantifiers `∀` and `∃`")),
            "CVaRmin" | "CVaRmax" => return Err(json.unsupported("conditional values at risk")),
            "-" if operators::is_negation(json) => {
                let text = format!("-{}", self.phrase(json.need("exp")?, depth + 1)?.at(Level::Atom));
                Phrase { text, level: Level::Conditional }
            }
            "filter" => self.filter(json, depth)?,
            "U" | "W" | "R" | "F" | "G" => self.path(json, operator, depth)?,
            _ if is_measure(operator) => {
                let (head, body) = self.measure(json, operator, depth)?;
                Phrase::atom(format!("{head}{}=? [{body}]", &operator[1..]))
            }
            _ => {
                let keys = operand_keys(operator).ok_or_else(|| match operator {
                    "%" | "pow" | "log" | "abs" | "sgn" | "trc" | "call" | "aa" | "av" | "ac" => {
                        json.error(format!("`{operator}` of a probability or an expectation is not supported"))
                    }
                    _ => operators::refusal(json, operator),
                })?;
                let operands = keys.iter().map(|key| self.phrase(json.need(key)?, depth + 1));
                Phrase::operation(operator, operands.collect::<Checked<_>>()?)
            }
        })
    }

    fn plain(&mut self, json: Json<'d>, moment: Moment) -> Checked<Phrase> {
        let term = self.declarations.translator.at(moment, json).and_then(|value| value.scalar(json.span()));
        // A constant without a value is missed when the query is asked.
        let can_spell = term.as_ref().err().is_none_or(|mistake| self.declarations.undefined.contains(mistake));
        let spelt =
            if can_spell && json.descendants().len() <= LONGEST_SPELT { self.spelt(json, moment)? } else { None };
        spelt.map_or_else(|| term.map(|term| self.named(term)), Ok)
    }

    /// `None` if a query has no words for its outermost part.
    fn spelt(&mut self, json: Json<'d>, moment: Moment) -> Checked<Option<Phrase>> {
        if let Some(name) = json.as_string() {
            return Ok(self.declarations.spellings.get(name).filter(|word| !is_like_operator(word)).map(Phrase::atom));
        }
        if !json.is_object() {
            let level = if json.text().starts_with('-') { Level::Conditional } else { Level::Atom };
            let text = match operators::literal(json)? {
                term if term.kind == Type::Int => {
                    term.known().filter(|&whole| whole > i64::MIN).map(|it| it.to_string())
                }
                term => (term.kind == Type::Bool || json.text().contains(['.', 'e', 'E'])).then(|| json.text().into()),
            };
            return Ok(text.map(|text| Phrase { text, level }));
        }
        let Some((operator, keys)) = json.operator().and_then(|it| Some((it, operand_keys(it)?))) else {
            return Ok(None);
        };
        // An operand may be an array, or a branch that is never read.
        let operands = keys.iter().map(|key| self.plain(json.need(key)?, moment)).collect::<Checked<_>>();
        Ok(operands.ok().map(|operands| Phrase::operation(operator, operands)))
    }

    /// A new label or formula for the term, named after the property.
    fn named(&mut self, term: Term) -> Phrase {
        let is_label = term.kind == Type::Bool;
        let word =
            self.declarations.words.like(&format!("{}_{}", self.name, if is_label { "states" } else { "value" }));
        let spelling = if is_label { in_quotes(&word) } else { word };
        self.declarations.scope.bind(&spelling, term);
        Phrase::atom(spelling)
    }

    fn bound(&mut self, json: Json<'d>) -> Checked<String> {
        Ok(self.plain(json, Moment::Constant)?.at(Level::Atom))
    }

    /// A comparison with a constant that says something of all policies, as in `P>=1 [F a]`.
    fn threshold(&mut self, json: Json<'d>, operator: &str, depth: usize) -> Checked<Option<Phrase>> {
        let Some(mirrored) =
            [("<", ">"), ("≤", "≥"), (">", "<"), ("≥", "≤"), ("=", "=")].iter().find(|it| it.0 == operator)
        else {
            return Ok(None);
        };
        let (measure, relation, bound) = match (json.need("left")?, json.need("right")?) {
            (left, right) if is_plain(right) => (left, operator, right),
            (left, right) => (right, mirrored.1, left),
        };
        let Some(kind) = measure.operator().filter(|kind| is_measure(kind)) else { return Ok(None) };
        let Ok(value) = self.declarations.translator.term_at(Moment::Constant, bound, Type::Double) else {
            return Ok(None);
        };
        // A query refuses such a threshold as a slip, but can compare with any number.
        if kind.starts_with('P') && value.real(&[]).is_ok_and(|it| it < Number::ZERO || it > Number::ONE) {
            return Ok(None);
        }
        let relation = match (relation, value.known()) {
            ("=", Some(0)) if kind.starts_with('P') => "≤",
            ("=", Some(1)) if kind.starts_with('P') => "≥",
            ("=", _) => return Ok(None),
            _ => relation,
        };
        let is_of_all = self.declarations.is_chain || kind.ends_with("min") == matches!(relation, ">" | "≥");
        let (aim, symbol) = (if is_of_all { "" } else { &kind[1..] }, infix(relation).map_or("", |it| it.0));
        let ((head, body), bound) = (self.measure(measure, kind, depth + 1)?, self.bound(bound)?);
        Ok(Some(Phrase::atom(format!("{head}{aim}{symbol}{bound} [{body}]"))))
    }

    fn filter(&mut self, json: Json<'d>, depth: usize) -> Checked<Phrase> {
        let written = json.object(&["op", "fun", "values", "states"])?.need("fun")?;
        let function = match written.string()? {
            "∀" => "forall",
            "∃" => "exists",
            "values" if self.is_truth(json.need("values")?) => "forall",
            "values" => "range",
            same @ ("min" | "max" | "sum" | "avg" | "count" | "argmin" | "argmax") => same,
            other => return Err(written.error(format!("unknown filter {}", quoted(other)))),
        };
        let (values, states) =
            (self.phrase(json.need("values")?, depth + 1)?, self.phrase(json.need("states")?, depth + 1)?);
        let states = if states.text == "true" { String::new() } else { format!(", {}", states.text) };
        Ok(Phrase::atom(format!("filter({function}, {}{states})", values.text)))
    }

    fn is_truth(&mut self, mut json: Json<'d>) -> bool {
        while let Some(then) = json.get("then") {
            json = then;
        }
        match json.operator().filter(|_| !is_plain(json)) {
            Some("filter") => json
                .get("fun")
                .and_then(Json::as_string)
                .is_some_and(|it| "∀ ∃ argmin argmax".split(' ').any(|own| own == it)),
            Some("¬" | "∧" | "∨" | "⇒" | "initial" | "deadlock") => true,
            Some(operator) => operators::comparison(operator).is_some(),
            None => self.declarations.translator.term_at(Moment::State, json, Type::Bool).is_ok(),
        }
    }

    /// The letter of a probability, an expectation or an average, with its rewards, and what stands in its brackets.
    fn measure(&mut self, json: Json<'d>, operator: &str, depth: usize) -> Checked<(String, String)> {
        let inner = json.need("exp")?;
        if operator.starts_with('P') {
            json.object(&["op", "exp"])?;
            return Ok(("P".into(), self.phrase(inner, depth + 1)?.text));
        }
        if operator.starts_with('E') {
            return self.expectation(json, depth);
        }
        let when = json.object(&["op", "exp", "accumulate"])?.get("accumulate").map(Accumulation::read).transpose()?;
        let translator = &mut self.declarations.translator;
        if !is_plain(inner) || translator.at(Moment::State, inner)?.scalar(inner.span())?.kind == Type::Bool {
            if when.is_some_and(|when| when.on_step || !when.on_exit) {
                return Err(json.unsupported("long-run probabilities that are not taken on `exit`"));
            }
            return Ok(("S".into(), self.phrase(inner, depth + 1)?.text));
        }
        Ok((
            format!("R{}", self.rewards(inner, when.unwrap_or(Accumulation { on_exit: true, on_step: true }))?),
            "S".into(),
        ))
    }

    fn expectation(&mut self, json: Json<'d>, depth: usize) -> Checked<(String, String)> {
        json.object(&["op", "exp", "accumulate", "reach", "step-instant", "time-instant", "reward-instants"])?;
        if let Some(instant) = json.get("time-instant") {
            return Err(instant.unsupported("instants of time").suggest("count steps, with `step-instant`").into());
        }
        if !json.list("reward-instants")?.is_empty() {
            return Err(json.need("reward-instants")?.unsupported("expectations up to a reward (`reward-instants`)"));
        }
        let when = json.get("accumulate").filter(|list| list.descendants().len() > 1 || list.items().is_err());
        let when = when.map(Accumulation::read).transpose()?;
        let body = match (when, json.get("reach"), json.get("step-instant")) {
            (_, Some(_), Some(_)) => return Err(json.unsupported("expectations with both `reach` and `step-instant`")),
            (Some(_), Some(target), None) => format!("F {}", self.phrase(target, depth + 1)?.above(Level::Path)),
            (Some(_), None, Some(steps)) => format!("C<={}", self.bound(steps)?),
            (Some(_), None, None) => "C".into(),
            (None, None, Some(steps)) => format!("I={}", self.bound(steps)?),
            (None, ..) => return Err(json.unsupported("expectations with neither `accumulate` nor `step-instant`")),
        };
        let when = when.unwrap_or(Accumulation { on_exit: true, on_step: false });
        Ok((format!("R{}", self.rewards(json.need("exp")?, when)?), body))
    }

    /// Such as `{"time"}`.
    fn rewards(&mut self, json: Json<'d>, when: Accumulation) -> Checked<String> {
        let property: String = self.name.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        Ok(format!("{{{}}}", in_quotes(self.rewards.name(json, when, &property, self.declarations)?)))
    }

    fn path(&mut self, json: Json<'d>, operator: &str, depth: usize) -> Checked<Phrase> {
        json.object(&["op", "exp", "left", "right", "step-bounds", "time-bounds", "reward-bounds"])?;
        if let Some(bounds) = json.get("time-bounds") {
            return Err(bounds.unsupported("bounds on time").suggest("count steps, with `step-bounds`").into());
        }
        let mut bounds = Vec::new();
        for bound in json.list("reward-bounds")? {
            let when = Accumulation::read(bound.object(&["exp", "accumulate", "bounds"])?.need("accumulate")?)?;
            let rewards = self.rewards(bound.need("exp")?, when)?;
            bounds.extend(
                self.interval(bound.need("bounds")?, false)?.into_iter().map(|side| format!("{rewards}{side}")),
            );
        }
        if let Some(steps) = json.get("step-bounds") {
            bounds.extend(self.interval(steps, true)?);
        }
        let mut operand = |key| Ok::<_, Box<_>>(self.phrase(json.need(key)?, depth + 1)?.above(Level::Path));
        let (start, last) = match operator {
            "F" | "G" => (operator.into(), operand("exp")?),
            "U" if json.need("left")?.text() == "true" => ("F".into(), operand("right")?),
            _ => (format!("{} {operator}", operand("left")?), operand("right")?),
        };
        Ok(Phrase { text: format!("{start}{} {last}", bounds.join(",")), level: Level::Path })
    }

    /// Such as `[1,5]`, or else a bound for each side.
    fn interval(&mut self, json: Json<'d>, counts_steps: bool) -> Checked<Vec<String>> {
        json.object(&["lower", "lower-exclusive", "upper", "upper-exclusive"])?;
        let (mut sides, mut least) = (Vec::new(), Number::ZERO);
        for (key, relation) in [("lower", ">"), ("upper", "<")] {
            let (is_exclusive, Some(bound)) = (json.flag(&format!("{key}-exclusive"))?, json.get(key)) else {
                continue;
            };
            let value = self.declarations.translator.term_at(Moment::Constant, bound, Type::Double);
            match (key, value.and_then(|term| term.real(&[]))) {
                ("lower", Ok(value)) if value < Number::ZERO && counts_steps => {
                    sides.push((">=".into(), "0".into()));
                    continue;
                }
                ("lower", Ok(value)) => least = value.max(least),
                // A query refuses an empty range as a slip, but takes two bounds that exclude each other.
                (_, Ok(most)) if most < least || most == least && is_exclusive => {
                    return Ok(vec![">0".into(), "<=0".into()]);
                }
                _ => {}
            }
            sides.push((format!("{relation}{}", if is_exclusive { "" } else { "=" }), self.bound(bound)?));
        }
        match &sides[..] {
            [] => Err(json.error("an interval needs `lower` or `upper`")),
            [(from, lower), (to, upper)] if from == ">=" && to == "<=" => Ok(vec![format!("[{lower},{upper}]")]),
            _ => Ok(sides.iter().map(|(relation, bound)| format!("{relation}{bound}")).collect()),
        }
    }
}

fn is_measure(operator: &str) -> bool {
    matches!(operator, "Pmin" | "Pmax" | "Emin" | "Emax" | "Smin" | "Smax")
}
