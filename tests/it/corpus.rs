//! Other people's grammars, with known answers. They are found through `LEFTCORNER_CORPUS`.

use std::path::PathBuf;

use serde_json::json;

use crate::support::{Ran, files, run_in};

fn corpus() -> PathBuf {
    std::env::var_os("LEFTCORNER_CORPUS").expect("LEFTCORNER_CORPUS names the corpus").into()
}

fn run(arguments: &[&str]) -> Ran {
    run_in(&corpus(), arguments, "")
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn the_natural_language_sentences_have_their_published_counts() {
    for (name, sentences) in [("atis", 98), ("commandtalk", 162), ("ptb_sample", 30)] {
        let report =
            run(&["test", &format!("nltk/{name}.cfg"), &format!("nltk/{name}_sentences.txt"), "--json"])
                .json();
        assert_eq!(json!([report["passed"], report["failed"]]), json!([sentences, 0]), "{name}");
    }
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn nltks_small_grammars_have_no_errors() {
    for grammar in files(&corpus(), "nltk/small/*") {
        assert_eq!(run(&["check", &grammar]).status, 0, "{grammar}");
    }
}
