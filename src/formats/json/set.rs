//! An uncertainty set in JSON.

use super::syntax::Syntax;
use super::values::Values;
use crate::formats::choice::{Variant, middle};
use crate::text::{Diagnostic, limits, quoted};
use crate::uncertainty::{Caps, Literal, Norm, Shape, UncertaintyKind};

const KEYS: &[&str] = &[
    "kind", "p", "lower", "upper", "points", "a", "b", "norm", "center", "radius", "weights", "cost", "linf",
    "relative", "support",
];

const BUDGET_KEYS: &[&str] = &["kind", "radius"];

/// The keys that a kind may have, but does not need.
const OPTIONAL: [(&str, &[&str]); 3] = [
    ("ball", &["weights", "support"]),
    ("contamination", &["support"]),
    ("budgeted", &["center", "linf", "relative", "lower", "upper"]),
];

/// Each kind with the keys that it needs.
const KINDS: [(&str, &[&str]); 10] = [
    ("point", &["p"]),
    ("interval", &["lower", "upper"]),
    ("vertices", &["points"]),
    ("halfspaces", &["a", "b"]),
    ("ball", &["norm", "center", "radius"]),
    ("contamination", &["center", "radius"]),
    ("kl", &["center", "radius"]),
    ("chi2", &["center", "radius"]),
    ("wasserstein", &["center", "radius", "cost"]),
    ("budgeted", &["radius"]),
];

/// No kind has two keys that share a field.
#[derive(Default)]
struct Fields {
    /// `p` or `center`.
    first: Option<Vec<Literal>>,
    lower: Option<Vec<Literal>>,
    /// `upper`, `b` or `weights`.
    second: Option<Vec<Literal>>,
    /// `points`, `a` or `cost`.
    rows: Option<Vec<Vec<Literal>>>,
    norm: Option<Norm>,
    radius: Option<Literal>,
    /// From `linf` and `relative`.
    caps: Vec<Caps<Literal>>,
    is_over_all_states: bool,
}

impl Values<'_> {
    /// `None` if a mistake was noted.
    pub fn set(&mut self) -> Syntax<Option<(Shape<Literal>, Variant)>> {
        let mistakes = self.listing.mistakes.count();
        let Some(mut object) = self.object(KEYS)? else { return Ok(None) };
        let (mut kind, mut fields, mut given) = (None, Fields::default(), Vec::new());
        while let Some((key, span)) = self.key(&mut object)? {
            match key {
                "kind" => kind = self.string()?,
                "p" | "center" => fields.first = self.list(Self::number)?,
                "lower" => fields.lower = self.list(Self::number)?,
                "linf" => fields.caps.extend(self.number()?.map(Caps::Distance)),
                "relative" => fields.caps.extend(self.number()?.map(Caps::Share)),
                "support" => match self.string()? {
                    Some(name) if !matches!(&*name.text, "any" | "listed") => {
                        self.note(name.span, "a support is \"listed\" or \"any\"")
                    }
                    name => fields.is_over_all_states = name.is_some_and(|it| it.text == "any"),
                },
                "upper" | "b" | "weights" => fields.second = self.list(Self::number)?,
                "norm" => fields.norm = self.norm()?,
                "radius" => fields.radius = self.number()?,
                _ => {
                    let mut rows = 0;
                    fields.rows = self.list(|values| {
                        rows += 1;
                        limits::VERTICES.check(rows, span.clone())?;
                        values.list(Self::number)
                    })?;
                }
            }
            given.push((key, span));
        }
        self.require(&object, "a set", &["kind"]);
        let Some(kind) = kind else { return Ok(None) };
        let Some(&(kind, needed)) = KINDS.iter().find(|(known, _)| *known == kind.text) else {
            let kinds = KINDS.map(|(kind, _)| kind);
            let mistake = Diagnostic::new(kind.span, format!("unknown kind of set {}", quoted(&kind.text)))
                .suggest(format!("the kinds are `{}`", kinds.join("`, `")));
            self.listing.mistakes.push(mistake.did_you_mean(&kind.text, kinds));
            return Ok(None);
        };
        let optional = OPTIONAL.iter().find(|it| it.0 == kind).map_or(&[][..], |it| it.1);
        for (key, span) in given {
            if key != "kind" && !needed.contains(&key) && !optional.contains(&key) {
                let mistake = Diagnostic::new(span, format!("a set of kind `{kind}` has no key `{key}`"));
                self.listing
                    .mistakes
                    .push(mistake.suggest(format!("it has `{}`", [needed, optional].concat().join("`, `"))));
            }
        }
        if self.listing.mistakes.count() == mistakes && !needed.iter().all(|key| object.has(key)) {
            self.require(&object, &format!("a set of kind `{kind}`"), needed);
        }
        if self.listing.mistakes.count() != mistakes {
            return Ok(None);
        }
        if kind == "budgeted" {
            let set = fields.budgeted().map_err(|cause| Diagnostic::new(object.open.start..self.cursor.at, cause));
            return Ok(self.listing.mistakes.note(set));
        }
        let variant = if fields.is_over_all_states { Variant::OverAllStates } else { Variant::Plain };
        Ok(fields.shape(kind).map(|shape| (shape, variant)))
    }

    /// What the actions of a state share. `None` if a mistake was noted.
    pub fn budget(&mut self) -> Syntax<Option<(UncertaintyKind, Literal)>> {
        let Some(mut object) = self.object(BUDGET_KEYS)? else { return Ok(None) };
        let (mut name, mut radius) = (None, None);
        while let Some((key, _)) = self.key(&mut object)? {
            match key {
                "kind" => name = self.string()?,
                _ => radius = self.number()?,
            }
        }
        self.require(&object, "a budget", BUDGET_KEYS);
        let Some((name, radius)) = name.zip(radius) else { return Ok(None) };
        let kind = name.text.parse::<UncertaintyKind>().and_then(|kind| kind.check_shared().map(|()| kind));
        Ok(self
            .listing
            .mistakes
            .note(kind.map_err(|error| Diagnostic::new(name.span, error.0)))
            .map(|kind| (kind, radius)))
    }

    fn norm(&mut self) -> Syntax<Option<Norm>> {
        let span = self.cursor.skip()?;
        let written = self.cursor.text[span.clone()].trim_matches('"');
        let whole = written.parse::<f64>().ok().filter(|p| p.fract() == 0.0 && (1.0..=u32::MAX.into()).contains(p));
        let norm = if written == "inf" { Some(Norm::Infinity) } else { whole.map(|p| Norm::P(p as u32)) };
        if norm.is_none() {
            self.note(span, "a norm is a whole number of at least 1, or \"inf\"");
        }
        Ok(norm)
    }
}

impl Fields {
    fn budgeted(mut self) -> Result<(Shape<Literal>, Variant), String> {
        let (center, caps) = match (self.first, self.caps.pop(), self.lower, self.second) {
            (Some(center), Some(caps), None, None) if self.caps.is_empty() => (center, caps),
            (center, None, Some(lower), Some(upper)) => {
                (center.map_or_else(|| middle(&lower, &upper), Ok)?, Caps::Between { lower, upper })
            }
            _ => {
                return Err(
                    "a budgeted set has either `lower` and `upper`, or a `center` and one of `linf` and `relative`"
                        .into(),
                );
            }
        };
        let radius = self.radius.unwrap_or_default();
        Ok((Shape::Ball { norm: Norm::P(1), center, radius, weights: None }, Variant::Budgeted(caps)))
    }

    fn shape(self, kind: &str) -> Option<Shape<Literal>> {
        let Fields { first, lower, second, rows, norm, radius, .. } = self;
        Some(match kind {
            "point" => Shape::Point { p: first? },
            "interval" => Shape::Interval { lower: lower?, upper: second? },
            "vertices" => Shape::Vertices { points: rows? },
            "halfspaces" => Shape::Halfspaces { a: rows?, b: second? },
            "ball" => Shape::Ball { norm: norm?, center: first?, radius: radius?, weights: second },
            "contamination" => Shape::Contamination { center: first?, radius: radius? },
            "kl" => Shape::Kl { center: first?, radius: radius? },
            "chi2" => Shape::Chi2 { center: first?, radius: radius? },
            _ => Shape::Wasserstein { center: first?, radius: radius?, cost: rows? },
        })
    }
}
