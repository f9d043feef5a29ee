use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use salsa::Database as _;

use super::*;
use crate::ide::View;
use crate::ide::diagnostics::diagnostics;
use crate::ide::facts::facts;
use crate::testing::random::{grammars, seeded};
use crate::testing::{Fixture, MemoryDisk};

struct Watched {
    db: Database,
    events: Arc<Mutex<Vec<salsa::EventKind>>>,
}

impl Watched {
    fn new() -> Self {
        let events = Arc::new(Mutex::new(Vec::new()));
        let log = events.clone();
        let observer = Box::new(move |event: salsa::Event| log.lock().unwrap().push(event.kind));
        Watched { db: Database::observed(Arc::new(MemoryDisk::default()), Some(observer)), events }
    }

    /// The queries that run when the text is set and everything is asked for.
    fn edit(&mut self, text: &str) -> Vec<String> {
        self.events.lock().unwrap().clear();
        let file = self.db.set_buffer(Path::new("g.cfg"), text.into());
        diagnostics(&self.db, file);
        facts(&View::new(&self.db, file)).unwrap();
        crate::ide::hover::hover(&View::new(&self.db, file), file, text.find("S ->").unwrap_or(0), || None);
        let events = self.events.lock().unwrap();
        let executed = events.iter().filter_map(|event| match event {
            salsa::EventKind::WillExecute { database_key } => Some(database_key.ingredient_index()),
            _ => None,
        });
        executed.map(|query| self.db.ingredient_debug_name(query).into()).collect()
    }
}

const TEXT: &str = "# A note.\n# @accept x\n# @trees 1 x b\nS -> A S 'b' | 'x'\nA -> 'm' |\n";

const ANALYSES: [&str; 14] = [
    "grammar_classes",
    "nullable",
    "productive",
    "uses",
    "reachable",
    "cycles",
    "left_corners",
    "right_corners",
    "hidden_left_recursion",
    "goals",
    "classes",
    "first",
    "follow",
    "shortest",
];

#[test]
fn editing_a_comment_white_space_or_a_sample_runs_no_analysis() {
    let text_queries = [
        "reading",
        "directives",
        "loaded",
        "grammar",
        "lexicon",
        "grammar_problems",
        "mentions",
        "sample_results",
        "ambiguous_samples",
        "diagnostics",
    ];
    let mut watched = Watched::new();
    let at_first = watched.edit(TEXT);
    assert!(ANALYSES.iter().all(|name| at_first.contains(&name.to_string())), "{at_first:?}");
    for (from, to, parses) in
        [("A note", "Another\n#", 0), (" | 'x'", "\\\n\t|  'x'  ", 0), ("x b", "x b b", 1)]
    {
        watched.edit(TEXT);
        let mut ran = watched.edit(&TEXT.replace(from, to));
        assert!(ran.contains(&"reading".to_owned()));
        ran.retain(|name| !text_queries.contains(&name.as_str()));
        assert_eq!(ran, vec!["trial_outcome"; parses], "after changing {from}");
    }
    let ran = watched.edit(&TEXT.replace("'m' |", "'m'"));
    assert!(ANALYSES.iter().all(|name| ran.contains(&name.to_string())), "{ran:?}");
}

#[test]
fn suggestions_are_sought_again_only_when_the_names_change() {
    let mut watched = Watched::new();
    let seeks = |ran: Vec<String>| ran.contains(&"suggestions".to_owned());
    assert!(seeks(watched.edit("S -> Nuon\nNoun -> 'a'")));
    assert!(!seeks(watched.edit("S -> 'the' Nuon\nNoun -> 'a'")));
    assert!(seeks(watched.edit("S -> 'the' Nuon\nVerb -> 'a'")));
}

#[test]
fn the_sentences_of_past_samples_are_freed() {
    let mut watched = Watched::new();
    let mut ids = BTreeSet::new();
    for number in 0..2000 {
        watched.edit(&format!("# @reject {number}\nS -> 'a'"));
        ids.extend(watched.events.lock().unwrap().iter().filter_map(|event| match event {
            salsa::EventKind::DidInternValue { key, .. } => Some(key.key_index().index()),
            _ => None,
        }));
    }
    assert!((1..1000).contains(&ids.len()), "{} slots", ids.len());
}

#[test]
fn a_side_file_is_read_again_when_it_changes_and_a_buffer_wins_over_it() {
    let disk = Arc::new(MemoryDisk::default());
    let mut db = Database::new(disk.clone());
    let side = db.set_buffer(Path::new("g.cfg"), "S -> 'a'".into()).side_file(&db);
    assert_eq!(diagnostics(&db, side), []);
    disk.write("g.cfg.samples", "b");
    assert!(db.refresh_files() && diagnostics(&db, side).len() == 1);
    db.set_buffer(Path::new("./x/../g.cfg.samples"), "a".into());
    disk.write("g.cfg.samples", "c");
    assert!(!db.refresh_files() && diagnostics(&db, side).is_empty());
}

fn described(db: &Database, file: File) -> Vec<String> {
    diagnostics(db, file).iter().map(|it| format!("{:?}", it.clone().relocated(|at| at.span))).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn edits_give_the_same_diagnostics_as_opening_the_final_text(
        plain in grammars(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "(r[0-4]|'[ab]?'|[ |\n'#\\\\]|->|\n# @trees 1 a\n|\n%start r1\n|# @allow cycle\n)?"), 1..15),
    ) {
        let mut text = format!("# @accept a b\n{}", plain.cfg());
        let mut fixture = Fixture::new("g.cfg", &text);
        for (at, removed, inserted) in edits {
            described(&fixture.db, fixture.file);
            let start = at.index(text.len() + 1);
            text.replace_range(start..text.len().min(start + removed), &inserted);
            fixture.db.set_buffer(Path::new("g.cfg"), text.clone());
        }
        let fresh = Fixture::new("g.cfg", &text);
        prop_assert_eq!(described(&fixture.db, fixture.file), described(&fresh.db, fresh.file));
    }
}
