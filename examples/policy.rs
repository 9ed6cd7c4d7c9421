//! Finds the nominal policy, and tries it under doubt: `cargo run --example policy`.

use rmdp::{Error, Input, Request, Source};

const QUERY: &str = r#"Pmaxmin=? [F "home"]"#;

fn main() -> Result<(), Error> {
    let nominal = Input::text(include_str!("../models/courier.rmdp")).open().run()?;
    let answer = nominal.solve(Request { policy: true, ..Request::new(QUERY) }).run()?;
    let policy = answer.policy.expect("it was asked for").to_string();
    print!("{policy}");

    // The model is built once.
    for radius in ["0", "0.1", "0.2"] {
        let doubted = nominal.with_uncertainty(Some(&format!("l1:{radius}")))?;
        let trusting = doubted.with_policy(Some(Source::new("nominal.csv", &policy)))?;
        let (best, earned) = (doubted.solve(QUERY).run()?, trusting.solve(QUERY).run()?);
        println!("radius {radius}: it earns at most {:.4}, and the best at least {:.4}", earned.upper, best.lower);
    }
    Ok(())
}
