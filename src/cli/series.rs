//! `rmdp solve` on several models: one for each value of the constants, and perhaps one for each target.

use std::time::Instant;

use rmdp::formats::{self, Loader, Role, Source};

use super::args::Solve;
use super::asked::{Asked, pick, properties};
use super::input::{self, Instance, Opened, position_among};
use super::list::{Entry, List};
use super::{Exit, Failure, threads};

type Given = Vec<(String, String)>;

pub fn no_properties(sources: &[Source]) -> Failure {
    let missing = match sources.iter().any(|source| source.role() == Role::Properties) {
        true => "the property file has no properties",
        false => "the model has no properties: give a query with --prop",
    };
    Failure::new(Exit::BadInput, missing)
}

pub fn run(sources: &[Source], policy: Option<&Source>, args: &Solve) -> Result<Exit, Failure> {
    let given = args.input.given();
    let instances = formats::expand_ranges(&given).map_err(|cause| Failure::new(Exit::BadUsage, cause))?;
    if args.certificate.is_some() && instances.len() > 1 {
        return Err(Failure::new(Exit::BadUsage, "a certificate is for one model, and not for a range of constants"));
    }
    let names: Vec<String> = given.into_iter().filter(|it| formats::is_range(&it.1)).map(|it| it.0).collect();
    let sources = &input::with_table_options(sources.to_vec(), &args.input);
    // A mistake that no value avoids is one in the files.
    let loader = Loader::new(sources, &instances[0])
        .or_else(|first| instances[1..].iter().find_map(|given| Loader::new(sources, given).ok()).ok_or(first))
        .map_err(|mistakes: Vec<_>| Failure::of_diagnostics(&mistakes, sources))?;
    let listed = loader.properties();
    let of_file =
        |position: usize| Asked { name: listed[position].0, text: listed[position].1, property: Some(position) };
    let asked: Vec<Asked> = match args.prop.as_deref() {
        Some(text) => {
            let position = position_among(listed.iter().map(|(name, _)| *name), text);
            vec![position.map_or(Asked { name: None, text, property: None }, of_file)]
        }
        None if listed.is_empty() => return Err(no_properties(sources)),
        None => (0..listed.len()).map(of_file).collect(),
    };
    let per_model = if args.stop_at_target { 1 } else { asked.len() };
    let models: Vec<(&Given, &[Asked])> =
        instances.iter().flat_map(|given| asked.chunks(per_model).map(move |asked| (given, asked))).collect();
    let has_second_core = args.threads() >= 2 * models.len();
    let open = |given: &Given, asked: &[Asked]| {
        let stop_for = args.stop_at_target.then_some(asked[0].text);
        let instance = Instance { given: given.clone(), stop_for, may_stop: !args.stop_at_target, has_second_core };
        input::open_instance(sources.to_vec(), &args.input, instance, policy, Instant::now())
    };
    let entry = |opened: &Result<Opened, Failure>, given: &Given, asked: Asked| {
        let ranged: Given = given.iter().filter(|(name, _)| names.contains(name)).cloned().collect();
        let found = opened.as_ref().map_err(Failure::clone).and_then(|opened| {
            let listed = asked.property.and_then(|position| properties(opened).nth(position));
            Ok((opened, listed.map_or_else(|| pick(opened, asked.text), Ok)?))
        });
        match found {
            Ok((opened, asked)) => Entry::solve(opened, asked, &ranged, args),
            Err(failure) => Entry::new(asked, &ranged, Err(failure), args),
        }
    };
    let mut list = List::new(args, names.clone(), &[]);
    if !list.begin()? {
        return list.end();
    }
    if let [(given, asked)] = models[..] {
        let opened = open(given, asked);
        threads::in_order(asked, args.threads(), |&asked| entry(&opened, given, asked), |entry| list.add(entry))?;
    } else {
        let solve = |&(given, asked): &(&Given, &[Asked])| -> Vec<Entry> {
            let opened = open(given, asked);
            asked.iter().map(|&asked| entry(&opened, given, asked)).collect()
        };
        let add = |entries: Vec<Entry>| entries.into_iter().try_fold(true, |_, entry| list.add(entry));
        threads::in_order(&models, args.threads(), solve, add)?;
    }
    list.end()
}
