//! The model as a whole: its instances of automata, and the ways in which they move together.

use rustc_hash::FxHashMap;

use super::automaton::{Catalogue, Groups, Instance, TransientValue};
use super::declarations::Declarations;
use super::document::Json;
use super::expression::{GLOBAL, Meaning, Names, Variable};
use super::initial::{Globals, initial};
use super::value::common_type;
use crate::expression::{Arithmetic, Checked, Comparison, Term, Type};
use crate::formats::prism::{Edge, Initial, Synchronisation};
use crate::text::{limits, quoted};

const AUTOMATON_KEYS: &[&str] =
    &["name", "variables", "functions", "restrict-initial", "locations", "initial-locations", "edges"];

pub(super) struct System {
    pub initial: Initial,
    pub groups: Vec<Vec<Edge>>,
    pub synchronisations: Vec<Synchronisation>,
    /// For each slot, whether a location gives it a value.
    pub is_located: Vec<bool>,
    pub warning: Option<String>,
}

/// Notes the mistakes that it can read past in `declarations`.
pub(super) fn compile<'d>(
    model: Json<'d>,
    given: &[(String, String)],
    declarations: &mut Declarations<'d>,
) -> Checked<System> {
    let mut instances = instances(model, declarations)?;
    let globals = model.list("variables")?;
    for name in model.list("constants")?.iter().chain(&globals).filter_map(|json| json.get("name")?.as_string()) {
        declarations.words.reserve(name);
    }
    declarations.each(model.list("functions")?, Declarations::function);
    declarations.each(model.list("constants")?, |declarations, json| declarations.constant(json, given));
    let globals = declare_variables(&globals, &mut instances, declarations)?;
    let is_located = locate_transients(&instances, declarations)?;
    let initial = initial(model, &instances, globals, declarations)?;

    let listed = model.list("actions")?;
    let actions = Catalogue::of(&listed, "action", &["name"])?;
    let mut edges = Vec::new();
    for instance in &instances {
        declarations.translator.owner = instance.owner;
        edges.push(instance.edges(&actions, declarations)?);
    }
    declarations.translator.owner = GLOBAL;
    let (synchronisations, warning) = synchronisations(model.need("system")?, &listed, &actions, &edges)?;
    let groups = edges.into_iter().flatten().map(|(_, edges)| edges).collect();
    Ok(System { initial, groups, synchronisations, is_located, warning })
}

fn instances<'d>(model: Json<'d>, declarations: &mut Declarations<'d>) -> Checked<Vec<Instance<'d>>> {
    let automata = model.full_list("automata")?;
    let (catalogue, mut instances) = (Catalogue::of(&automata, "automaton", AUTOMATON_KEYS)?, Vec::new());
    let mut values = 0;
    for element in model.need("system")?.object(&["elements", "syncs"])?.full_list("elements")? {
        let json = automata[catalogue.find(element.object(&["automaton", "input-enable"])?.need("automaton")?)?];
        values += json.descendants().len();
        limits::JSON_VALUES.check(values, element.span().range())?;
        instances.push(Instance::new(json, element, declarations.translator.names.len())?);
        declarations.translator.names.push(Names::default());
    }
    Ok(instances)
}

/// A local variable keeps its name in queries, unless that is not its alone: then its automaton's comes first.
fn declare_variables<'d>(
    globals: &[Json<'d>],
    instances: &mut [Instance<'d>],
    declarations: &mut Declarations<'d>,
) -> Checked<Globals> {
    let name = |json: Json<'d>| json.need("name")?.string();
    let locals = instances.iter().map(|instance| instance.json.list("variables")).collect::<Checked<Vec<_>>>()?;
    let mut uses: FxHashMap<&str, usize> =
        declarations.translator.names[GLOBAL].values.keys().map(|&it| (it, 1)).collect();
    for &json in locals.iter().flatten().chain(globals) {
        *uses.entry(name(json)?).or_default() += 1;
    }
    let mut transients = Vec::new();
    let mut declare =
        |declarations: &mut Declarations<'d>, json: Json<'d>, word: String| match json.flag("transient")? {
            true => {
                transients.push((declarations.translator.owner, json, word));
                Ok(())
            }
            false => declarations.variable(json, word),
        };
    declarations.each(globals, |declarations, &json| {
        let word = declarations.words.own(name(json)?);
        declare(declarations, json, word)
    });
    let globals =
        Globals { variables: declarations.layout.variables.clone(), conditions: declarations.initial.clone() };
    for (instance, locals) in instances.iter_mut().zip(locals) {
        declarations.translator.owner = instance.owner;
        declarations.each(instance.json.list("functions")?, Declarations::function);
        let own = name(instance.json)?;
        let prefix =
            declarations.words.like(&if uses.contains_key(own) { format!("{own}_location") } else { own.into() });
        instance.declare_location(&prefix, declarations)?;
        declarations.each(locals, |declarations, json| {
            let name = name(json)?;
            let word = declarations.words.like(&if uses[name] == 1 { name.into() } else { format!("{prefix}_{name}") });
            declare(declarations, json, word)
        });
    }
    declarations.layout.words_per_state = declarations.packing.words.len();
    declarations.packing.close_word();
    declarations.each(transients, |declarations, (owner, json, word)| {
        declarations.translator.owner = owner;
        declarations.variable(json, word)
    });
    Ok(globals)
}

/// Gives the transient variables their values in states. Says for each slot whether a location has one for it.
fn locate_transients<'d>(instances: &[Instance<'d>], declarations: &mut Declarations<'d>) -> Checked<Vec<bool>> {
    let mut values: Vec<Vec<TransientValue>> = declarations.slots.iter().map(|_| Vec::new()).collect();
    for instance in instances {
        declarations.translator.owner = instance.owner;
        instance.transient_values(declarations, &mut values);
    }
    for transient in &declarations.transients {
        let meaning = declarations.translator.names[transient.owner].values.get_mut(transient.name);
        let Some(Meaning::Variable(Variable { slots, in_state: Some(in_state), .. })) = meaning else { continue };
        let mut pairs = Vec::new();
        slots.pair_with(in_state, transient.span, &mut pairs)?;
        let mut pairs = pairs.into_iter();
        *in_state = slots.map(&mut |_| {
            let (slot, initial) = pairs.next().expect("there is a pair for each slot");
            let slot = slot.whole(&[])? as usize;
            in_locations(&values[slot], initial, &declarations.slots[slot].name)
        })?;
    }
    Ok(values.iter().map(|values| !values.is_empty()).collect())
}

/// The value that a current location gives, or else the `initial` one.
fn in_locations(values: &[TransientValue], initial: Term, name: &str) -> Checked<Term> {
    let (first, last) = match values {
        [] => return Ok(initial),
        [only] if only.is_here.known() == Some(1) => return Ok(only.value.clone()),
        [first, ..] => (first, &values[values.len() - 1]),
    };
    let (kind, mut parts) = (common_type(values.iter().map(|it| &it.value).chain([&initial]), last.span)?, Vec::new());
    if first.owner != last.owner {
        let count =
            |it: &TransientValue| Term::cases(Type::Int, vec![it.is_here.clone(), Term::integer(1), Term::integer(0)]);
        let count =
            Term::compute(values.iter().map(count).collect(), vec![Arithmetic::Add; values.len() - 1], last.span);
        let mistake = last.span.error(format!("the locations of two automata both give {} a value", quoted(name)));
        parts.extend([Term::compare(count, Comparison::Greater, Term::integer(1)), Term::failure(kind, mistake)]);
    }
    parts.extend(values.iter().flat_map(|it| [it.is_here.clone(), it.value.clone()]).chain([initial]));
    Ok(Term::cases(kind, parts))
}

/// Silent edges move alone, and the others as the vectors say. Also returns a warning if there are no vectors.
fn synchronisations<'d>(
    system: Json<'d>,
    listed: &[Json<'d>],
    actions: &Catalogue<'d>,
    edges: &[Groups],
) -> Checked<(Vec<Synchronisation>, Option<String>)> {
    let keys = edges.iter().enumerate().flat_map(|(instance, groups)| groups.iter().map(move |it| (instance, it.0)));
    let groups: FxHashMap<(usize, Option<usize>), usize> = keys.clone().zip(0..).collect();
    let name = |action: Option<usize>| action.map_or(Ok(""), |action| listed[action].need("name")?.string());
    let (vectors, mut ways) = (system.list("syncs")?, Vec::new());
    // So Storm reads a lone automaton, and so it writes one.
    let is_alone = edges.len() == 1 && system.get("syncs").is_none();
    for (group, (_, action)) in keys.clone().enumerate().filter(|(_, key)| key.1.is_none() || is_alone) {
        ways.push(Synchronisation { action: name(action)?.into(), groups: vec![group] });
    }
    limits::SYNCHRONISATIONS.check(vectors.len(), system.span().range())?;
    for vector in &vectors {
        let written = vector.object(&["synchronise", "result"])?.need("synchronise")?;
        let entries = written.items()?;
        if entries.len() != edges.len() {
            let message =
                format!("this needs one entry for each of the {} elements, not {}", edges.len(), entries.len());
            return Err(written.error(message).suggest("write `null` for an automaton that takes no part").into());
        }
        let taking_part = entries.into_iter().enumerate().filter(|(_, entry)| !entry.is_null());
        let members =
            taking_part.map(|(instance, entry)| Ok(groups.get(&(instance, Some(actions.find(entry)?))).copied()));
        let members = members.collect::<Checked<Vec<_>>>()?;
        if members.is_empty() {
            return Err(written.error("no automaton takes part in this synchronisation"));
        }
        let action = name(vector.get("result").map(|result| actions.find(result)).transpose()?)?.into();
        ways.extend(members.into_iter().collect::<Option<_>>().map(|groups| Synchronisation { action, groups }));
    }
    let blocked = keys.filter_map(|key| key.1).next().filter(|_| vectors.is_empty() && !is_alone);
    let warning = |name| {
        format!("The system has no `syncs`, so edges with an action, such as {}, are never taken.", quoted(name))
    };
    Ok((ways, blocked.map(|action| name(Some(action))).transpose()?.map(warning)))
}
