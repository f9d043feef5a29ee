//! How long the inputs that could hang a tool take, under a cap on memory.

#[path = "../../tests/it/cli/trials.rs"]
mod trials;

use crate::PROGRAM;
use crate::table::{Table, seconds};

pub fn run(table: &Table) {
    if !table.wants("Trials") {
        return;
    }
    println!("\n| Trial | `check` | `parse` | Ends in |\n|---|--:|--:|---|");
    for trial in trials::all() {
        let [check, parse] = ["check", "parse"].map(|command| {
            seconds(|| {
                let output = trial.run(PROGRAM, command);
                let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
                let is_right = if command == "parse" {
                    printed.contains(trial.answer)
                } else {
                    output.status.code().is_some_and(|it| it < 2)
                };
                if !is_right {
                    println!("FAILED: {command} of {}: {printed:.300}", trial.name);
                }
            })
        });
        println!("| {} | {check:.2} s | {parse:.2} s | `{}` |", trial.name, trial.answer);
    }
}
