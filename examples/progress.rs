//! Watches the bounds close, and stops when they are good enough: `cargo run --example progress`.

use rmdp::{Error, Input, Progress};

fn main() -> Result<(), Error> {
    let input = Input { uncertainty: Some("l1:0.1".into()), ..Input::text(include_str!("../models/courier.rmdp")) };
    let answer = input.solve(r#"Pmaxmin=? [F "home"]"#).run_with(|job| {
        if let Progress::Solving { iterations, bounds: Some(bounds) } = job.progress() {
            println!("sweep {iterations}: [{:.4}, {:.4}]", bounds.lower, bounds.upper);
            if bounds.width() < 0.01 {
                job.stop();
            }
        }
    })?;
    println!("{}", serde_json::to_string_pretty(&answer).expect("an answer is plain data"));
    Ok(())
}
