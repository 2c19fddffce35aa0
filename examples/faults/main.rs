//! Progress and preservation find nine faults in a typed lambda calculus: `cargo run --example faults`.
#![allow(mixed_script_confusables)]

mod calculus;
mod variants;

use sos::check::Checker;

fn main() {
    println!("{}", Checker::new(&calculus::lists::LANGUAGE).run());
    for (number, (language, fault)) in (1..).zip(variants::VARIANTS) {
        println!("\n({number}) {fault}");
        match variants::find_fault(language, 0) {
            Some(report) => print!("{report}"),
            None => println!("not found"),
        }
    }
}
