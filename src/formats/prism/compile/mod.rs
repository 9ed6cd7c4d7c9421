//! From a program to terms over packed states. Every name and type is checked here.

mod clusters;
mod command;
mod distribution;
mod guards;
mod modules;
mod network;
mod rewards;
mod stages;
mod variables;

use rustc_hash::FxHashMap;

pub(super) use clusters::{Clusters, Recollection};
pub(super) use command::Command;
pub(super) use distribution::{Distribution, Weight};
use guards::Guards;
use modules::Instance;
pub(crate) use network::{Destination, Edge, Network, Reward};
pub(super) use rewards::{Earnings, Rewards};
pub(crate) use stages::{Slot, Storage, Write};
pub(super) use stages::{Stages, Workbench};
pub(crate) use variables::Initial;
use variables::Variables;

use super::program::{Program, Synchronisation, System};
use crate::expression::{Binder, Checked, DefinitionKind, Name, Number, Renaming, Scope, Term, Type, unescaped};
use crate::model::Valuations;
use crate::sorting::CompactSort;
use crate::text::{Diagnostic, limits, quoted};

#[derive(Debug)]
pub(super) struct Compiled {
    pub is_chain: bool,
    /// The variables, with no states yet.
    pub layout: Valuations,
    pub initial: Initial,
    /// Group by group.
    pub commands: Vec<Command>,
    pub guards: Clusters,
    /// If present, it makes the assignments in place of the commands.
    pub stages: Option<Stages>,
    pub group_count: usize,
    pub synchronisations: Vec<Synchronisation>,
    pub rewards: Rewards,
    pub labels: Vec<(String, Term)>,
    pub scope: Scope,
}

impl Compiled {
    /// An estimate of how many parts of expressions one state has evaluated.
    pub fn effort(&self) -> usize {
        let command = self.commands.iter().map(Command::size).max().unwrap_or(0);
        let action = self.rewards.of_actions.iter().map(Earnings::effort).max().unwrap_or(0);
        let labels: usize = self.labels.iter().map(|(_, condition)| condition.size as usize).sum();
        let stages = self.stages.as_ref().map_or(0, Stages::effort);
        self.guards.effort() + stages + command + action + self.rewards.of_states.effort() + labels
    }

    /// False only if no reward can be negative.
    pub fn may_lose(&self) -> bool {
        let of_steps = self.stages.iter().flat_map(|stages| &stages.rewards).map(|reward| &reward.1);
        let earnings = self.rewards.of_actions.iter().chain([&self.rewards.of_states]);
        earnings.flat_map(Earnings::values).chain(of_steps).any(|value| match value.kind {
            Type::Double => !value.is_constant || !value.real(&[]).is_ok_and(|value| value >= Number::ZERO),
            _ => value.widest_range().0 < 0,
        })
    }
}

impl From<Network> for Compiled {
    fn from(mut network: Network) -> Compiled {
        let (rewards, guards, group_count) = (network.plain_rewards(), network.guards(), network.groups.len());
        let (commands, stages) = network.take_commands();
        let Network { is_chain, layout, initial, synchronisations, labels, scope, .. } = network;
        Compiled {
            is_chain,
            layout,
            initial,
            commands,
            guards,
            stages,
            group_count,
            synchronisations,
            rewards,
            labels,
            scope,
        }
    }
}

pub(super) fn compile(program: &Program, given: &[(String, String)]) -> Result<Compiled, Vec<Diagnostic>> {
    let mut binder = Binder::default();
    let instances = modules::instances(program, &mut binder.mistakes);
    instances.iter().try_fold(0, |before, instance| {
        let tokens = before + instance.body.tokens;
        limits::TOKENS.check(tokens, instance.name.span.range()).map(|()| tokens)
    })?;
    let declared = variables::declare(program, &instances, &mut binder).map_err(|mistake| vec![*mistake])?;
    binder.define(&program.definitions, given);
    let variables = Variables::lay_out(program, &declared, &instances, &mut binder);

    let mut groups = Groups::default();
    for (module, instance) in instances.iter().enumerate() {
        groups.add(module, instance, &variables, &mut binder);
    }
    binder.rename(Renaming::default());
    let synchronisations = binder.mistakes.note(groups.compose(program, &instances));
    let actions = synchronisations.as_ref().filter(|_| instances.len() == program.modules.len());
    let rewards = Rewards::compile(&program.rewards, actions.map(Vec::as_slice), &mut binder);
    let initial = match &program.initial {
        Some(condition) => binder.attempt(condition, Type::Bool).map(|term| Initial::Where(term, condition.span)),
        None => Some(Initial::One(variables.start.words)),
    };
    let scope = binder.finish(&program.definitions)?;

    let labels = (program.definitions.iter().filter(|definition| definition.kind == DefinitionKind::Label))
        .filter_map(|label| Some((unescaped(&label.name.text), scope.term(&label.name.text)?.clone())))
        .collect();
    Ok(Compiled {
        is_chain: program.is_chain,
        layout: variables.layout,
        initial: initial.expect("there was no mistake"),
        commands: groups.commands,
        guards: Clusters::new(&groups.guards),
        stages: None,
        group_count: groups.globals_written.len(),
        synchronisations: synchronisations.expect("there was no mistake"),
        rewards,
        labels,
        scope,
    })
}

/// The commands, in groups that each hold those of one module with one action.
#[derive(Default)]
struct Groups {
    commands: Vec<Command>,
    guards: Vec<Term>,
    /// For each module, how it can move when nothing holds it back.
    alone: Vec<Vec<Synchronisation>>,
    /// For each group, the global variables that it assigns to.
    globals_written: Vec<Vec<Name>>,
}

impl Groups {
    fn add<'a>(&mut self, module: usize, instance: &Instance<'a>, variables: &Variables, binder: &mut Binder<'a>) {
        binder.rename(instance.renaming.clone());
        let (mut alone, mut members) = (Vec::new(), Vec::new());
        let mut positions: FxHashMap<&str, usize> = FxHashMap::default();
        for command in &instance.body.commands {
            let action = binder.renamed(&command.action);
            let position = *positions.entry(action).or_insert_with(|| {
                let groups = vec![self.globals_written.len() + alone.len()];
                alone.push(Synchronisation { action: action.to_owned(), groups });
                members.push(Vec::new());
                alone.len() - 1
            });
            members[position].push(command);
        }
        self.alone.push(alone);
        for members in members {
            let (group, mut globals) = (self.globals_written.len(), Vec::new());
            for written in members {
                if binder.has_given_up() {
                    break;
                }
                let guard = binder.attempt(&written.guard, Type::Bool);
                let context = command::Context { module, group, variables, globals: &mut globals };
                let command = Command::compile(written, context, binder);
                if let (Some(guard), Some(command)) = (guard, command) {
                    self.guards.push(guard);
                    self.commands.push(command);
                }
            }
            globals.compact_sort_by(|a, b| a.text.cmp(&b.text));
            globals.dedup_by(|a, b| a.text == b.text);
            self.globals_written.push(globals);
        }
    }

    fn compose(&mut self, program: &Program, instances: &[Instance]) -> Checked<Vec<Synchronisation>> {
        let names = || instances.iter().map(|instance| instance.name);
        let default = System::of_all(names());
        let system = program.system.as_ref().filter(|_| instances.len() == program.modules.len()).unwrap_or(&default);
        let mut unused: FxHashMap<_, _> = names().map(|name| name.text.as_str()).zip(self.alone.drain(..)).collect();
        let synchronisations = system.compose(|name| {
            unused.remove(name.text.as_str()).ok_or_else(|| {
                if names().any(|module| module.text == name.text) {
                    return name.span.error(format!("the module {} is in the system twice", quoted(&name.text))).into();
                }
                modules::unknown(name, program).into()
            })
        })?;
        if let Some(module) = names().find(|name| unused.contains_key(name.text.as_str())) {
            return Err(system.span.error(format!("the system leaves out the module {}", quoted(&module.text))).into());
        }
        synchronisations.iter().try_for_each(|together| self.check_globals(together))?;
        Ok(synchronisations)
    }

    /// Commands that move together must assign to different variables, or their order would matter.
    fn check_globals(&self, together: &Synchronisation) -> Checked<()> {
        let mut written: Vec<&Name> = together.groups.iter().flat_map(|&group| &self.globals_written[group]).collect();
        written.compact_sort_by_key(|name| &name.text);
        let Some([_, second]) = written.windows(2).find(|pair| pair[0].text == pair[1].text) else { return Ok(()) };
        let (action, global) = (quoted(&together.action), quoted(&second.text));
        let mistake =
            second.span.error(format!("two modules that synchronise on {action} both assign to the global {global}"));
        Err(mistake.suggest("let only one of them assign to it").into())
    }
}
