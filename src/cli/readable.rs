//! Results for people.

use std::io::{self, Write};

use rmdp::formats::rounding;
use rmdp::model::{ChoiceId, Model, StateId};
use rmdp::uncertainty::Aim;
use rmdp::{Action, Answer, Bracket, Case, Moves, Probability, Problem, QValues, Request, Rule, StateValue};

use super::args::Solve;
use super::layout::{counted, interval, line, table, value};

pub fn model(out: &mut dyn Write, problem: &Problem) -> io::Result<()> {
    let model = problem.model();
    let files: Vec<&str> = problem.files().iter().map(|source| source.name()).collect();
    let sizes =
        [(model.state_count(), "state"), (model.choice_count(), "action"), (model.transition_count(), "transition")];
    let sizes = sizes.map(|(count, noun)| counted(count as u64, noun)).join(", ");
    line(out, "Model", &format!("{}: {sizes}", files.join(", ")))?;
    if problem.stops_at_target() {
        line(out, "", "The states that decide the query have no successors.")?;
    }
    let Some(table) = problem.table() else { return Ok(()) };
    line(out, "Table", &table.to_string())?;
    table.findings.iter().chain(&table.guarantee).try_for_each(|sentence| line(out, "", sentence))
}

pub fn refusal(out: &mut dyn Write, case: &Case, cause: &str) -> io::Result<()> {
    query(out, case.name(), case.query())?;
    line(out, "Refused", cause)
}

pub fn answer(out: &mut dyn Write, answer: &Answer, request: &Request, args: &Solve) -> io::Result<()> {
    query(out, answer.name.as_deref(), &answer.query)?;
    let Some(model) = &answer.model else { return line(out, "Status", answer.reason.as_deref().unwrap_or_default()) };
    line(out, "", &answer.words)?;
    if let Some(policy) = &args.input.with_policy {
        line(out, "", &format!("The agent follows {} in the states that it names.", policy.display()))?;
    }
    finding(out, model, answer)?;
    status(out, answer, request)?;
    if let Some(earns) = answer.policy_earns.filter(|_| answer.moves.is_none()) {
        line(out, "Policy", &format!("The policy that was written is guaranteed to get {earns} or better."))?;
    }
    // The table of a single query's policy has the values too.
    if !answer.values.is_empty() && answer.moves.as_ref().is_none_or(|moves| moves.operator.is_some()) {
        writeln!(out)?;
        let row = |it: &StateValue| vec![model.state_name(it.state), value(it.bounds, it.holds)];
        table(out, &["State", "Value"], || answer.values.iter().map(row))?;
    }
    answer
        .moves
        .iter()
        .zip(answer.policy_earns)
        .try_for_each(|(found, earns)| moves(out, found, earns, &answer.forced))?;
    answer.q_values.iter().try_for_each(|found| q_values(out, found))
}

fn query(out: &mut dyn Write, name: Option<&str>, text: &str) -> io::Result<()> {
    let name = name.map(|name| format!("\"{name}\": ")).unwrap_or_default();
    line(out, "Query", &(name + &text.lines().map(str::trim).collect::<Vec<_>>().join(" ")))
}

fn finding(out: &mut dyn Write, model: &Model, answer: &Answer) -> io::Result<()> {
    let (starts, bounds) = (model.initial_states().len(), interval(answer.bounds()));
    let is_drawn = model.initial_distribution().is_some();
    let subject = match starts {
        _ if answer.is_range => "The value of each state in the filter".into(),
        _ if is_drawn => "The expected value under the initial distribution".into(),
        1 => "The value".to_owned(),
        _ => format!("The value of each of the {}", counted(starts as u64, "initial state")),
    };
    if answer.is_truth {
        line(out, "Holds", &value(None, answer.holds))?;
        if starts > 1 && !is_drawn {
            let count = answer.initial_states.iter().filter(|it| it.holds == Some(true)).count();
            line(out, "", &format!("It must hold in all {starts} initial states, and is proved in {count}."))?;
        }
        return if answer.has_bounds {
            line(out, "", &format!("{subject} is guaranteed to lie in {bounds}."))
        } else {
            Ok(())
        };
    }
    line(out, "Value", &bounds)?;
    line(out, "", &format!("{subject} is guaranteed to lie in this interval."))?;
    let range =
        answer.proved.as_ref().map(|proved| proved.initially()).map(|(least, most)| format!("from {least} to {most}"));
    answer.exact.clone().or(range).iter().try_for_each(|exact| line(out, "Exact", exact))?;
    answer
        .estimate
        .iter()
        .try_for_each(|estimate| line(out, "Estimate", &format!("about {estimate}, with no guarantee")))
}

fn status(out: &mut dyn Write, answer: &Answer, request: &Request) -> io::Result<()> {
    let (build, solve) = (answer.seconds.build, answer.seconds.solve);
    let effort = format!("after {} (build {build:.3} s, solve {solve:.3} s)", counted(answer.iterations, "sweep"));
    let kind = if request.relative { "relative" } else { "absolute" };
    let status = match (answer.is_truth, &answer.reason) {
        (false, None) => format!("converged to {kind} precision {:e}", request.epsilon),
        (false, Some(_)) => "stopped short of the precision".into(),
        (true, None) => "decided".into(),
        (true, Some(_)) => "stopped short of a decision".into(),
    };
    line(out, "Status", &format!("{status} {effort}"))?;
    answer.reason.iter().try_for_each(|reason| line(out, "", reason))
}

/// What the policy earns, and a table of the states.
fn moves(out: &mut dyn Write, moves: &Moves, earns: f64, forced: &[StateId]) -> io::Result<()> {
    let (agent, model) = (&moves.agent, moves.agent.model());
    if let Some(operator) = &moves.operator {
        writeln!(out)?;
        line(out, "Play for", operator)?;
    }
    if moves.has_memory {
        line(out, "", "The policy has a memory, which follows each state's name: what the play must still satisfy.")?;
    }
    let value = model.initially(|state| moves.values[state]);
    let promise = match moves.aim {
        Aim::Max => {
            format!("at least {}", rounding::outward(Bracket { lower: earns, upper: value.upper.max(earns) }).0)
        }
        Aim::Min => format!("at most {}", rounding::outward(Bracket { lower: value.lower.min(earns), upper: earns }).1),
    };
    line(out, "Policy", &format!("The policy below is guaranteed to get {promise}."))?;
    if moves.steps.is_some() {
        line(out, "", "An action depends on the steps left. The environment is shown for the first step.")?;
    }
    writeln!(out)?;
    let row = |state: StateId| {
        let mut rules = agent.rules_of(state).iter().rev().map(|it| rule(model, it)).collect::<Vec<_>>().join(", ");
        if !moves.has_memory && forced.binary_search_by_key(&state.0, |it| it.0).is_ok() {
            rules += " (the only one tried)";
        }
        let first = agent.action(state, moves.steps).into_iter().flat_map(Action::choices);
        let answers = first.map(|(choice, _)| distribution(moves, choice)).collect::<Vec<_>>().join("; ");
        vec![model.state_name(state), interval(moves.values[state]), rules, answers]
    };
    table(out, &["State", "Value", "Action", "Environment"], || model.states().map(row))
}

/// As it was written, unless that is longer than six digits.
fn short(p: &Probability) -> String {
    Some(p.to_string())
        .filter(|text| text.len() <= 8 || text.contains('/'))
        .unwrap_or_else(|| rounding::nearest(p.to_f64(), 6))
}

/// Such as `safe (9 to 4 left)` or `1/4 bold + 3/4 safe`.
fn rule(model: &Model, rule: &Rule) -> String {
    let drawn =
        || rule.action.choices().map(|(it, p)| format!("{} {}", short(&p), model.action_name(it))).collect::<Vec<_>>();
    let action = rule.action.sure().map_or_else(|| drawn().join(" + "), |choice| model.action_name(choice));
    match rule.steps_left.clone().map(|steps| steps.into_inner()) {
        None => action,
        Some((from, to)) if from == to => format!("{action} ({from} left)"),
        Some((from, to)) => format!("{action} ({to} to {from} left)"),
    }
}

fn distribution(moves: &Moves, choice: ChoiceId) -> String {
    let model = moves.agent.model();
    let entry = |(successor, p): (StateId, f64)| {
        let short: f64 = format!("{p:.5e}").parse().unwrap_or(p);
        let name = model.state_name(successor);
        if 0.0 < short && short < 1e-5 { format!("{name} {short:e}") } else { format!("{name} {short}") }
    };
    moves.outcomes(choice).into_iter().map(entry).collect::<Vec<_>>().join(", ")
}

fn q_values(out: &mut dyn Write, QValues { model, bounds, .. }: &QValues) -> io::Result<()> {
    writeln!(out)?;
    let rows = |state| {
        let named = model.choices(state).zip(model.action_names(state));
        named.filter_map(move |(choice, action)| Some(vec![model.state_name(state), action, interval(bounds[choice]?)]))
    };
    table(out, &["State", "Action", "Worth"], || model.states().flat_map(rows))
}
