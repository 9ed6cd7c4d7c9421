//! `rmdp check`.

use rmdp::{Error, Real, Source};
use serde_json::json;

use super::args::Check;
use super::layout::{interval, line};
use super::terminal::{finish, warn};
use super::{Exit, print, readable};

pub fn run(args: &Check) -> Result<Exit, Error> {
    // A damaged certificate should not cost the wait for a large model.
    let certificate = Source::read(&args.certificate)?.text().parse()?;
    let problem = finish(args.input.read(&args.input.files, args.props.as_deref())?.open_for(&args.prop))?;
    let answer = finish(problem.check(&args.prop, certificate))?;
    warn(&answer.warnings);
    print(|out| {
        if args.json {
            let mut report = json!({"status": "proved", "lower": Real(answer.lower), "upper": Real(answer.upper)});
            (report["states"], report["warnings"]) = (answer.states.into(), answer.warnings.into());
            answer.exact.into_iter().for_each(|exact| report["exact"] = exact.into());
            answer.guarantee.into_iter().for_each(|guarantee| report["guarantee"] = guarantee.into());
            return writeln!(out, "{report}");
        }
        readable::model(out, &problem)?;
        line(out, "Query", &answer.words)?;
        line(out, "Proved", &interval(answer.bounds()))?;
        line(out, "", "Every condition holds in exact arithmetic, so the value lies in this interval.")?;
        answer.exact.iter().try_for_each(|exact| line(out, "Exact", exact))
    })?;
    Ok(Exit::Success)
}
