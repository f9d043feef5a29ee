mod client;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub use client::{Client, position, range};
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_leftcorner");

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn run_in(folder: &Path, arguments: &[&str], input: &str) -> Ran {
    let mut command = Command::new(PROGRAM);
    command
        .current_dir(folder)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// A folder of files that lasts as long as this does.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        lsp_types::Url::from_file_path(self.path(name)).unwrap().into()
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        run_in(self.0.path(), arguments, "")
    }
}

/// The files below a folder that match, relative to it. There must be some.
pub fn files(folder: &Path, pattern: &str) -> Vec<String> {
    let found =
        glob::glob(&format!("{}/{pattern}", glob::Pattern::escape(folder.to_str().unwrap()))).unwrap();
    let found = found.map(Result::unwrap).filter(|path| path.is_file());
    let names: Vec<String> =
        found.map(|path| path.strip_prefix(folder).unwrap().to_str().unwrap().into()).collect();
    assert!(!names.is_empty(), "nothing matches {pattern}");
    names
}

/// The grammars in a folder of the project.
pub fn grammars(folder: &str) -> Vec<String> {
    files(project(), &format!("{folder}/*")).into_iter().filter(|name| !name.ends_with(".samples")).collect()
}
