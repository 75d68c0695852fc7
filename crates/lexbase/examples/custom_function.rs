//! Defines a new supermodular function and decomposes it: `cargo run --example custom_function`.

use lexbase::function::{Kind, find_violation, from_integer_fn, lex_optimal_base};
use lexbase::{Control, Error};

fn main() -> Result<(), Error> {
    // People know skills, one bit each. A team earns the square of how many of its members know each.
    let people = [("Ada", 0b0111), ("Bao", 0b0011), ("Cleo", 0b0110), ("Dev", 0b1000), ("Ebba", 0b1001)];
    let synergy = from_integer_fn(people.len(), Kind::Supermodular, |team| {
        let knowing =
            |skill| team.iter().filter(|&&person| people[person as usize].1 >> skill & 1 == 1).count();
        (0..4).map(|skill| knowing(skill).pow(2) as i64).sum()
    });
    assert_eq!(find_violation(&synergy, 1000, 0)?, None);

    let base = lex_optimal_base(&synergy, Control::default())?;
    for ((name, _), share) in people.iter().zip(base.values()) {
        println!("{name} earns {share}");
    }
    println!("proven: {}", base.decomposition().is_exact());
    Ok(())
}
