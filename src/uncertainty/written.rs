//! Numbers and sets exactly as they were written, beside the doubles that the solver works with.

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_rational::Ratio;

use super::{Caps, SetError, Shape, Uncertainty, UncertaintyKind, UncertaintySet};

/// A number of a model: the nearest double, and what it stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Literal {
    pub double: f64,
    pub meaning: Meaning,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Meaning {
    /// The shortest decimal that reads as the double: 0.1 is 1/10. Nearly all numbers are, and need no more memory.
    #[default]
    Decimal,
    Fraction(Box<Ratio<i128>>),
    /// Not rational, or with too many digits.
    Unknown,
}

impl Literal {
    pub fn rounded(double: f64) -> Literal {
        Literal { double, meaning: Meaning::Unknown }
    }

    pub fn is_decimal(&self) -> bool {
        matches!(self.meaning, Meaning::Decimal)
    }

    /// The number that a model's text gave, if it is known.
    pub fn exactly(&self) -> Option<RBig> {
        match &self.meaning {
            Meaning::Unknown => None,
            Meaning::Fraction(ratio) => Some(RBig::from(*ratio.numer()) / RBig::from(*ratio.denom())),
            Meaning::Decimal if self.double == f64::from(self.double as i32) => Some(RBig::from(self.double as i32)),
            Meaning::Decimal => {
                let text = format!("{:e}", self.double);
                let (digits, exponent) = text.split_once('e')?;
                let exponent =
                    exponent.parse::<isize>().ok()? - digits.split_once('.').map_or(0, |it| it.1.len() as isize);
                let scale = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs()));
                let digits = RBig::from(digits.replace('.', "").parse::<IBig>().ok()?);
                Some(if exponent < 0 { digits / scale } else { digits * scale })
            }
        }
    }

    /// That number, or else the double.
    pub fn fraction(&self) -> RBig {
        self.exactly().or_else(|| self.double.try_into().ok()).unwrap_or_default()
    }

    /// A `result` that was worked out from the [fractions](Self::fraction) of the `inputs`.
    pub fn computed<'a>(result: &RBig, mut inputs: impl Iterator<Item = &'a Literal>) -> Literal {
        let decimal = Literal::from(result.to_f64().value());
        let parts = i128::try_from(result.numerator()).ok().zip(i128::try_from(result.denominator()).ok());
        let meaning = match parts {
            _ if inputs.any(|input| input.meaning == Meaning::Unknown) => Meaning::Unknown,
            _ if decimal.exactly().as_ref() == Some(result) => Meaning::Decimal,
            Some((above, below)) => Meaning::Fraction(Ratio::new_raw(above, below).into()),
            None => Meaning::Unknown,
        };
        Literal { meaning, ..decimal }
    }
}

impl From<f64> for Literal {
    fn from(double: f64) -> Literal {
        Literal { double, meaning: Meaning::Decimal }
    }
}

/// A set before validation rescaled it or dropped successors.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WrittenSet {
    pub shape: Shape<Literal>,
    /// The positions of the successors that remain.
    pub kept: Vec<usize>,
    /// Whether the shape is an L∞ ball whose radius is a share of each probability.
    pub is_relative: bool,
    /// Those of a budgeted set, whose shape is an L1 ball. Only [`UncertaintySet::as_written`] fills them in.
    pub caps: Option<Arc<Caps<Literal>>>,
}

/// A [`WrittenSet`] whose numbers are all decimals, in a quarter of the memory.
#[derive(Debug, PartialEq)]
pub(crate) struct Decimals {
    pub shape: Shape,
    /// The positions of the successors that remain, unless all do.
    pub kept: Option<Vec<usize>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Origin {
    /// The set's own shape, in decimals.
    #[default]
    Shape,
    /// Decimals that validation changed.
    Decimals(Arc<Decimals>),
    Written(Arc<WrittenSet>),
    Unknown,
}

impl Origin {
    pub(super) fn of_decimals(shape: Shape, successors: usize, kept: &[usize]) -> Origin {
        Origin::Decimals(Arc::new(Decimals { shape, kept: (kept.len() < successors).then(|| kept.to_vec()) }))
    }

    /// Of a set with this shape, of whose successors these are `kept`.
    pub fn of(shape: &Shape<Literal>, kept: &[usize], is_relative: bool) -> Origin {
        match shape.all(|number| number.meaning != Meaning::Unknown) {
            true => Origin::Written(Arc::new(WrittenSet {
                shape: shape.clone(),
                kept: kept.to_vec(),
                is_relative,
                caps: None,
            })),
            false => Origin::Unknown,
        }
    }
}

impl Caps<Literal> {
    fn are_known(&self) -> bool {
        let is_known = |number: &Literal| number.meaning != Meaning::Unknown;
        match self {
            Caps::Distance(radius) | Caps::Share(radius) => is_known(radius),
            Caps::Between { lower, upper } => lower.iter().chain(upper).all(is_known),
        }
    }
}

impl Shape<Literal> {
    /// The shape for the solver. That of a ball which `is_relative` has weights.
    pub(crate) fn doubles(&self, is_relative: bool) -> Shape {
        match self.map(|number| number.double) {
            Shape::Ball { center, radius, .. } if is_relative => {
                Uncertainty { kind: UncertaintyKind::Relative, radius }.around(&center)
            }
            shape => shape,
        }
    }

    /// The set of this kind around `center`, and whether it is relative.
    pub(crate) fn around(kind: UncertaintyKind, radius: Literal, center: Vec<Literal>) -> (Shape<Literal>, bool) {
        (kind.around(center, radius), kind == UncertaintyKind::Relative)
    }
}

impl UncertaintySet {
    /// `None` if one of its numbers is known only as a double.
    pub(crate) fn as_written(&self) -> Option<Arc<WrittenSet>> {
        let caps = self.caps.clone();
        if caps.as_deref().is_some_and(|caps| !caps.are_known()) {
            return None;
        }
        let (shape, kept) = match &self.origin {
            Origin::Shape => (&self.shape, None),
            Origin::Decimals(decimals) => (&decimals.shape, decimals.kept.clone()),
            Origin::Written(written) if caps.is_none() => return Some(Arc::clone(written)),
            Origin::Written(written) => return Some(Arc::new(WrittenSet { caps, ..WrittenSet::clone(written) })),
            Origin::Unknown => return None,
        };
        let kept = kept.unwrap_or_else(|| (0..self.successors).collect());
        Some(Arc::new(WrittenSet { shape: shape.map(|&number| number.into()), kept, is_relative: false, caps }))
    }

    /// What an exact distribution gives the successors that it keeps.
    pub(crate) fn written_center(&self) -> Vec<Literal> {
        match self.as_written().as_deref() {
            Some(WrittenSet { shape: Shape::Point { p }, kept, .. }) => kept.iter().map(|&at| p[at].clone()).collect(),
            _ => self.middle().into_iter().map(Literal::rounded).collect(),
        }
    }

    /// An L1 ball or a contamination whose last successor has no mass in the centre, over this many successors.
    pub(crate) fn with_last_repeated(&self, successors: usize) -> UncertaintySet {
        fn resized<N: Clone + Default>(mut shape: Shape<N>, count: usize) -> Shape<N> {
            if let Shape::Ball { center, .. } | Shape::Contamination { center, .. } = &mut shape {
                center.resize(count, N::default());
            }
            shape
        }
        let set = UncertaintySet::new(resized(self.shape.clone(), successors), successors).expect("zeros are valid").0;
        let origin = match &self.origin {
            Origin::Shape => return set,
            Origin::Decimals(decimals) => Origin::of_decimals(resized(decimals.shape.clone(), successors), 0, &[]),
            Origin::Written(written) => {
                Origin::of(&resized(written.shape.clone(), successors), &Vec::from_iter(0..successors), false)
            }
            Origin::Unknown => Origin::Unknown,
        };
        set.with_origin(origin)
    }

    pub(crate) fn with_origin(self, origin: Origin) -> UncertaintySet {
        UncertaintySet { origin, ..self }
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    /// This exact distribution with more successors, of probability 0. It can be written or widened, but not solved.
    pub(crate) fn with_zeros(&self, count: usize) -> UncertaintySet {
        let mut set = UncertaintySet { successors: self.successors + count, ..self.clone() };
        if let Origin::Decimals(decimals) = &self.origin
            && let Decimals { shape: Shape::Point { p }, kept } = &**decimals
        {
            let kept = kept.as_ref().map(|kept| kept.iter().copied().chain(p.len()..p.len() + count).collect());
            let shape = Shape::Point { p: [&p[..], &vec![0.0; count]].concat() };
            set.origin = Origin::Decimals(Arc::new(Decimals { shape, kept }));
        }
        if let Shape::Point { p } = &mut set.shape {
            p.resize(set.successors, 0.0);
        }
        if let Origin::Written(written) = &mut set.origin
            && let WrittenSet { shape: Shape::Point { p }, kept, .. } = Arc::make_mut(written)
        {
            kept.extend(p.len()..p.len() + count);
            p.resize(p.len() + count, Literal::default());
        }
        set
    }

    /// With a set around it, if this is an exact distribution over several successors.
    pub(crate) fn widened(
        &self,
        kind: UncertaintyKind,
        radius: &Literal,
        caps: Option<&Arc<Caps<Literal>>>,
    ) -> Result<UncertaintySet, SetError> {
        let Shape::Point { p } = &self.shape else { return Ok(self.clone()) };
        if p.len() == 1 {
            return Ok(self.clone());
        }
        let (set, kept) =
            UncertaintySet::capped(Uncertainty { kind, radius: radius.double }.around(p), caps.cloned(), p.len())?;
        if radius.is_decimal() && kind != UncertaintyKind::Relative {
            if self.origin == Origin::Shape {
                return Ok(set);
            }
            if let Origin::Decimals(decimals) = &self.origin
                && let Decimals { shape: Shape::Point { p: all }, kept: possible } = &**decimals
            {
                let center = possible.as_ref().map_or_else(|| all.clone(), |it| it.iter().map(|&at| all[at]).collect());
                return Ok(set.with_origin(Origin::of_decimals(kind.around(center, radius.double), p.len(), &kept)));
            }
        }
        let written = self.as_written();
        Ok(set.with_origin(match written.as_deref() {
            Some(WrittenSet { shape: Shape::Point { p }, kept: possible, .. }) => {
                let center = possible.iter().map(|&position| p[position].clone()).collect();
                let (shape, is_relative) = Shape::around(kind, radius.clone(), center);
                Origin::of(&shape, &kept, is_relative)
            }
            _ => Origin::Unknown,
        }))
    }
}
