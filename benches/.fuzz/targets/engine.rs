//! A grammar in any notation parses its last line, and gives as many distinct trees as it counts.
#![no_main]

use std::collections::HashSet;

use internals::engine::{Engine, Outcome, Prepared};
use internals::formats::FORMATS;
use internals::scan::Scanner;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((grammar, sentence)) = text.rsplit_once('\n') else { return };
    for format in FORMATS {
        let lowered = internals::lowered(&(format.read)(grammar));
        let start = lowered.grammar.start();
        let (prepared, scanner) = (Prepared::new(lowered.grammar), Scanner::new(lowered.lexicon));
        let mut engine = Engine::new(&prepared, &scanner);
        if let Ok(Outcome::Accepted(mut accepted)) = engine.parse(start, sentence, &|| ()) {
            let Ok(count) = accepted.forest.count(&|| ()) else { continue };
            if let Ok(trees) = accepted.trees(&count, 3, &|| ()) {
                assert!(!trees.is_empty() && trees.len() == count.at_most(3), "{}", format.name);
                let distinct = trees.iter().collect::<HashSet<_>>().len();
                assert_eq!(distinct, trees.len(), "{}", format.name);
            }
        }
        let _ = engine.continuations(start, sentence, &|| ());
    }
});
