//! An uncertainty set in JSON.

use super::syntax::Syntax;
use super::values::Values;
use crate::text::{Diagnostic, limits, quoted};
use crate::uncertainty::{Literal, Norm, Shape};

const KEYS: &[&str] =
    &["kind", "p", "lower", "upper", "points", "a", "b", "norm", "center", "radius", "weights", "cost"];

/// Each kind with the keys that it needs.
const KINDS: [(&str, &[&str]); 9] = [
    ("point", &["p"]),
    ("interval", &["lower", "upper"]),
    ("vertices", &["points"]),
    ("halfspaces", &["a", "b"]),
    ("ball", &["norm", "center", "radius"]),
    ("contamination", &["center", "radius"]),
    ("kl", &["center", "radius"]),
    ("chi2", &["center", "radius"]),
    ("wasserstein", &["center", "radius", "cost"]),
];

/// No kind has two keys that share a field.
#[derive(Default)]
struct Fields {
    /// `p`, `lower` or `center`.
    first: Option<Vec<Literal>>,
    /// `upper`, `b` or `weights`.
    second: Option<Vec<Literal>>,
    /// `points`, `a` or `cost`.
    rows: Option<Vec<Vec<Literal>>>,
    norm: Option<Norm>,
    radius: Option<Literal>,
}

impl Values<'_> {
    /// `None` if a mistake was noted.
    pub fn set(&mut self) -> Syntax<Option<Shape<Literal>>> {
        let mistakes = self.listing.mistakes.count();
        let Some(mut object) = self.object(KEYS)? else { return Ok(None) };
        let (mut kind, mut fields, mut given) = (None, Fields::default(), Vec::new());
        while let Some((key, span)) = self.key(&mut object)? {
            match key {
                "kind" => kind = self.string()?,
                "p" | "lower" | "center" => fields.first = self.list(Self::number)?,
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
        for (key, span) in given {
            if key != "kind" && !needed.contains(&key) && (kind, key) != ("ball", "weights") {
                let mistake = Diagnostic::new(span, format!("a set of kind `{kind}` has no key `{key}`"));
                self.listing.mistakes.push(mistake.suggest(format!("it has `{}`", needed.join("`, `"))));
            }
        }
        if self.listing.mistakes.count() == mistakes && !needed.iter().all(|key| object.has(key)) {
            self.require(&object, &format!("a set of kind `{kind}`"), needed);
        }
        Ok(fields.shape(kind).filter(|_| self.listing.mistakes.count() == mistakes))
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
    fn shape(self, kind: &str) -> Option<Shape<Literal>> {
        let Fields { first, second, rows, norm, radius } = self;
        Some(match kind {
            "point" => Shape::Point { p: first? },
            "interval" => Shape::Interval { lower: first?, upper: second? },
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
