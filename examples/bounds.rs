//! From a text to its bounds: `cargo run --example bounds`.

use rmdp::{Error, Input};

fn main() -> Result<(), Error> {
    let coin = "state toss\n flip -> heads [0.4, 0.6], tails [0.4, 0.6]\nstate heads\nstate tails";
    let answer = Input::text(coin).solve("Pmaxmin=? [F heads]").run()?;
    println!("{} ≤ value ≤ {}", answer.lower, answer.upper);
    Ok(())
}
