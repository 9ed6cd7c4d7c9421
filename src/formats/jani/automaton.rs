//! One instance of an automaton: its locations and its edges.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::Declarations;
use super::document::Json;
use super::expression::{Meaning, Moment, Translator, Variable};
use super::value::{Declared, converted};
use crate::expression::{Checked, Comparison, Number, Span, Term, Type};
use crate::formats::prism::{Destination, Edge, Write};
use crate::text::quoted;

/// Declared names, and their positions.
pub(super) struct Catalogue<'d> {
    what: &'static str,
    positions: FxHashMap<&'d str, usize>,
}

impl<'d> Catalogue<'d> {
    /// The names of `items`, each of which is a `what`.
    pub fn of(items: &[Json<'d>], what: &'static str, keys: &[&str]) -> Checked<Catalogue<'d>> {
        let mut positions = FxHashMap::default();
        for (position, item) in items.iter().enumerate() {
            let name = item.object(keys)?.need("name")?;
            if positions.insert(name.string()?, position).is_some() {
                return Err(name.name()?.duplicate(what).into());
            }
        }
        Ok(Catalogue { what, positions })
    }

    pub fn find(&self, name: Json<'d>) -> Checked<usize> {
        let text = name.string()?;
        self.positions.get(text).copied().ok_or_else(|| {
            let mistake = name.error(format!("unknown {} {}", self.what, quoted(text)));
            mistake.did_you_mean(text, self.positions.keys()).into()
        })
    }
}

pub(super) struct Instance<'d> {
    pub json: Json<'d>,
    /// Its entry in the system.
    pub element: Json<'d>,
    /// The position of its names.
    pub owner: usize,
    locations: Vec<Json<'d>>,
    catalogue: Catalogue<'d>,
    /// The slot of its location, and what that holds. A single location needs none.
    location: Option<(usize, Term)>,
}

/// A value that a location gives to a slot of a transient variable.
pub(super) struct TransientValue {
    pub owner: usize,
    pub is_here: Term,
    pub value: Term,
    pub span: Span,
}

/// The edges of an instance by the position of their action, in the order of the text. `None` is the silent action.
pub(super) type Groups = Vec<(Option<usize>, Vec<Edge>)>;

impl<'d> Instance<'d> {
    pub fn new(json: Json<'d>, element: Json<'d>, owner: usize) -> Checked<Instance<'d>> {
        let locations = json.full_list("locations")?;
        let catalogue = Catalogue::of(&locations, "location", &["name", "time-progress", "transient-values"])?;
        Ok(Instance { json, element, owner, locations, catalogue, location: None })
    }

    pub fn has_several_locations(&self) -> bool {
        self.locations.len() > 1
    }

    /// Gives its location a variable, which counts them from 0.
    pub fn declare_location(&mut self, word: &str, declarations: &mut Declarations) -> Checked<()> {
        if self.has_several_locations() {
            let bounds = [0, self.locations.len() as i64 - 1].map(|bound| Some(Number::from(bound)));
            let declared = Declared { base: Type::Int, bounds, dimensions: 0 };
            self.location = Some(declarations.slot(word, declared, false, self.json.span())?);
        }
        let initial = self.json.full_list("initial-locations")?.into_iter().map(|name| self.catalogue.find(name));
        let initial = initial.collect::<Checked<Vec<_>>>()?;
        declarations.initial.push(Term::any(initial.iter().map(|&location| self.is_at(location)).collect()));
        declarations.has_free_variable |= initial.iter().any(|&location| location != initial[0]);
        if let Some((slot, _)) = self.location {
            let first = Term::integer(initial[0] as i64);
            declarations.slots[slot].store(&first, &[], &mut declarations.packing.words, self.json.span())?;
        }
        Ok(())
    }

    fn is_at(&self, location: usize) -> Term {
        let is_there = |stored: &Term| Term::compare(stored.clone(), Comparison::Equal, Term::integer(location as i64));
        self.location.as_ref().map_or(Term::truth(true), |(_, stored)| is_there(stored))
    }

    /// Adds the values that its locations give, by slot.
    pub fn transient_values(&self, declarations: &mut Declarations<'d>, values: &mut [Vec<TransientValue>]) {
        declarations.each(self.locations.iter().enumerate(), |declarations, (position, location)| {
            if let Some(condition) = location.wrapped("time-progress")?.filter(|it| it.text() != "true") {
                return Err(condition.unsupported("conditions on the progress of time"));
            }
            let mut given = FxHashSet::default();
            for json in location.list("transient-values")? {
                let target = json.object(&["ref", "value"])?.need("ref")?;
                if !is_transient(target, &declarations.translator)? {
                    return Err(target.error("a location can give values only to transient variables"));
                }
                for Write { slot, value, span, .. } in
                    writes(json, Moment::Constant, Moment::Entry, &mut declarations.translator)?
                {
                    let slot = slot.whole(&[])? as usize;
                    if !given.insert(slot) {
                        let name = quoted(&declarations.slots[slot].name);
                        return Err(target.error(format!("this location gives {name} two values")));
                    }
                    values[slot].push(TransientValue { owner: self.owner, is_here: self.is_at(position), value, span });
                }
            }
            Ok(())
        });
    }

    pub fn edges(&self, actions: &Catalogue<'d>, declarations: &mut Declarations<'d>) -> Checked<Groups> {
        let (mut groups, mut positions) = (Groups::new(), FxHashMap::default());
        let mut group = |action, groups: &mut Groups| {
            *positions.entry(action).or_insert_with(|| {
                groups.push((action, Vec::new()));
                groups.len() - 1
            })
        };
        declarations.each(self.json.need("edges")?.items()?, |declarations, json| {
            let edge = self.edge(json, declarations)?;
            let position = group(json.get("action").map(|name| actions.find(name)).transpose()?, &mut groups);
            groups[position].1.push(edge);
            Ok(())
        });
        // Where no edge takes an input, one that changes nothing does.
        for name in self.element.list("input-enable")? {
            let position = group(Some(actions.find(name)?), &mut groups);
            let edges = &mut groups[position].1;
            let guard = Term::any(edges.iter().map(|edge| edge.guard.clone()).collect()).negated();
            declarations.translator.spend(guard.size as usize, name.span())?;
            let stay = Destination { probability: Term::integer(1), writes: Vec::new() };
            edges.push(Edge { guard, weight: None, destinations: vec![stay], span: name.span() });
        }
        Ok(groups)
    }

    fn edge(&self, json: Json<'d>, declarations: &mut Declarations<'d>) -> Checked<Edge> {
        json.object(&["location", "action", "guard", "destinations", "rate", "priority", "assignments"])?;
        if let Some(priority) = json.get("priority") {
            return Err(priority.unsupported("priorities of edges"));
        }
        let source = self.catalogue.find(json.need("location")?)?;
        let guard = json.wrapped("guard")?.map(|it| declarations.translator.term_at(Moment::State, it, Type::Bool));
        let weight = weight(json, declarations)?;
        let has_weight = weight.clone().map(|weight| Term::compare(weight, Comparison::Unequal, Term::integer(0)));
        let guard = Term::all([self.is_at(source)].into_iter().chain(guard.transpose()?).chain(has_weight).collect());
        // Storm can write the assignments that all destinations share on the edge.
        let shared = json.list("assignments")?;
        let destinations =
            json.full_list("destinations")?.into_iter().map(|it| self.destination(it, source, &shared, declarations));
        Ok(Edge {
            guard,
            weight,
            destinations: destinations.collect::<Checked<_>>()?,
            span: json.need("destinations")?.span(),
        })
    }

    fn destination(
        &self,
        json: Json<'d>,
        source: usize,
        shared: &[Json<'d>],
        declarations: &mut Declarations<'d>,
    ) -> Checked<Destination> {
        let location = json.object(&["location", "probability", "assignments"])?.need("location")?;
        let (target, mut all) = (self.catalogue.find(location)?, Vec::new());
        declarations.translator.spend(1, json.span())?;
        if let Some((slot, _)) = self.location.as_ref().filter(|_| target != source) {
            let [slot, value] = [*slot, target].map(|position| Term::integer(position as i64));
            all.push(Write { stage: 0, slot, value, span: location.span() });
        }
        let probability =
            json.wrapped("probability")?.map(|it| declarations.translator.term_at(Moment::State, it, Type::Double));
        for assignment in shared.iter().chain(&json.list("assignments")?) {
            all.extend(writes(
                assignment.object(&["ref", "value", "index"])?,
                Moment::Step,
                Moment::Step,
                &mut declarations.translator,
            )?);
        }
        Ok(Destination { probability: probability.unwrap_or(Ok(Term::integer(1)))?, writes: all })
    }
}

/// In a chain, the `rate` of an edge weighs it against the others.
fn weight<'d>(edge: Json<'d>, declarations: &mut Declarations<'d>) -> Checked<Option<Term>> {
    let Some(written) = edge.wrapped("rate")? else { return Ok(None) };
    if !declarations.is_chain {
        return Err(written.error("the edges of an `mdp` have no rates"));
    }
    let weight = declarations.translator.term_at(Moment::State, written, Type::Double)?;
    let is_negative = Term::compare(weight.clone(), Comparison::Less, Term::integer(0));
    let mistake = Term::failure(Type::Double, written.span().error("the weight of an edge cannot be negative"));
    Ok(Some(Term::cases(Type::Double, vec![is_negative, mistake, weight])))
}

fn is_transient<'d>(mut target: Json<'d>, translator: &Translator<'d>) -> Checked<bool> {
    while let Some(array) = target.get("exp") {
        target = array;
    }
    match translator.meaning(target)? {
        Meaning::Constant(Err(mistake)) => Err(mistake.clone()),
        meaning => Ok(matches!(meaning, Meaning::Variable(Variable { in_state: Some(_), .. }))),
    }
}

/// An assignment, as one write for each element of an array. Its indices and its value are evaluated at these moments.
fn writes<'d>(
    json: Json<'d>,
    of_indices: Moment,
    of_value: Moment,
    translator: &mut Translator<'d>,
) -> Checked<Vec<Write>> {
    let stage =
        json.get("index").map_or(Ok(0), |index| index.text().parse().map_err(|_| index.mismatch("an integer")))?;
    let (target, written) = (json.need("ref")?, json.need("value")?);
    let ((kind, targets), value) = (translator.target(target, of_indices)?, translator.at(of_value, written)?);
    let write =
        |(slot, value)| Ok(Write { stage, slot, value: converted(value, kind, written.span())?, span: json.span() });
    translator.pairs(&targets, &value, written.span())?.into_iter().map(write).collect()
}
