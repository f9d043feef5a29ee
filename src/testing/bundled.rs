//! The example grammars in `grammars/`.

use super::Fixture;

fn files() -> Vec<(String, String)> {
    let entries =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap().map(Result::unwrap);
    let mut files: Vec<_> = entries
        .map(|it| (it.file_name().into_string().unwrap(), std::fs::read_to_string(it.path()).unwrap()))
        .collect();
    files.sort();
    files
}

/// Each with its name.
pub fn grammars() -> Vec<(String, String)> {
    files().into_iter().filter(|(name, _)| !name.ends_with(".samples")).collect()
}

/// A text in place of one of them, with the files beside it that it may need.
pub fn fixture(name: &str, text: &str) -> Fixture {
    static FILES: std::sync::LazyLock<Vec<(String, String)>> = std::sync::LazyLock::new(files);
    Fixture::with_files(
        name,
        text,
        &FILES.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>(),
    )
}
