//! One grammar in every notation, with astral characters and CRLF.

use serde_json::{Value, json};

use crate::support::{Client, Folder, position, range};

pub struct Notation {
    pub file: &'static str,
    head: &'static str,
    comment: (&'static str, &'static str),
    /// What stands for `:=`, `|`, a quote and `;` in a template.
    signs: [&'static str; 4],
    /// What stands between the words of a sentence.
    space: &'static str,
}

pub const NOTATIONS: [Notation; 7] = [
    Notation { file: "g.cfg", head: "", comment: ("# ", ""), signs: ["->", "|", "'", ""], space: " " },
    Notation {
        file: "g.y",
        head: "%%\n",
        comment: ("/* ", " */"),
        signs: [":", "|", "\"", " ;"],
        space: " ",
    },
    Notation {
        file: "G.g4",
        head: "grammar G;\n",
        comment: ("// ", ""),
        signs: [":", "|", "'", " ;"],
        space: "",
    },
    Notation {
        file: "g.lark",
        head: "start: top\n",
        comment: ("// ", ""),
        signs: [":", "|", "\"", ""],
        space: "",
    },
    Notation { file: "g.abnf", head: "", comment: ("; ", ""), signs: ["=", "/", "\"", ""], space: "" },
    Notation {
        file: "g.gbnf",
        head: "root ::= top\n",
        comment: ("# ", ""),
        signs: ["::=", "|", "\"", ""],
        space: "",
    },
    Notation { file: "g.ebnf", head: "", comment: ("(* ", " *)"), signs: ["=", "|", "\"", " ;"], space: "" },
];

impl Notation {
    /// In a template, `#` opens a comment, `~` parts words, and `ε` is an empty alternative.
    pub fn write(&self, template: &str) -> String {
        let [sign, bar, quote, ending] = self.signs;
        let empty = if self.file.ends_with("bnf") && self.file != "g.ebnf" { " \"\"" } else { "" };
        let line = |line: &str| match line.strip_prefix("# ") {
            Some(comment) => {
                format!("{}{}{}\n", self.comment.0, comment.replace('~', self.space), self.comment.1)
            }
            None => {
                line.replace(":=", sign)
                    .replace('|', bar)
                    .replace('\'', quote)
                    .replace(" ;", ending)
                    .replace(" ε", empty)
                    + "\n"
            }
        };
        let text = self.head.to_owned() + &template.lines().map(line).collect::<String>();
        // ABNF's strings hold ASCII alone.
        let text = if self.file == "g.abnf" { text.replace("\"🦉\"", "%x1F989") } else { text };
        text.replace('\n', "\r\n")
    }
}

pub struct Opened {
    pub client: Client,
    pub folder: Folder,
    pub uri: String,
    pub text: String,
    version: i64,
}

impl Opened {
    pub fn new(name: &str, text: &str, others: &[(&str, &str)]) -> Self {
        let capabilities = json!({"capabilities": {"workspace": {"applyEdit": true}}});
        let (mut client, folder) = (Client::start_with(capabilities), Folder::with(others));
        let uri = folder.uri(name);
        client.open(&uri, text);
        Opened { client, folder, uri, text: text.into(), version: 1 }
    }

    pub fn in_every_notation(template: &str) -> impl Iterator<Item = Opened> {
        NOTATIONS.iter().map(move |it| Opened::new(it.file, &it.write(template), &[]))
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        self.client.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn at(&mut self, method: &str, needle: &str) -> Value {
        let place = position(&self.text, needle);
        self.ask(
            method,
            json!({"position": place, "context": {"includeDeclaration": true, "triggerKind": 1}}),
        )
    }

    pub fn whole(&self) -> Value {
        json!({"start": {"line": 0, "character": 0}, "end": {"line": self.text.matches('\n').count() + 1, "character": 0}})
    }

    pub fn replace_all(&mut self, text: String) {
        self.version += 1;
        self.client.edit(&self.uri, self.version, self.whole(), &text);
        self.text = text;
    }

    pub fn codes(&mut self) -> Vec<String> {
        self.replace_all(self.text.clone());
        self.client
            .diagnostics(&self.uri, self.version)
            .iter()
            .map(|it| it["code"].as_str().unwrap().into())
            .collect()
    }

    pub fn await_code(&mut self, code: &str) -> Value {
        let all = self
            .client
            .diagnostics_when(&self.uri, Some(self.version), |all| all.iter().any(|it| it["code"] == code));
        all.into_iter().find(|it| it["code"] == code).unwrap()
    }

    /// Applies the code action whose title begins so.
    #[track_caller]
    pub fn act_on(&mut self, range: Value, title: &str) {
        let actions = self.ask("codeAction", json!({"range": range, "context": {"diagnostics": []}}));
        let titles: Vec<&str> = list(&actions).iter().map(|it| it["title"].as_str().unwrap()).collect();
        let Some(index) = titles.iter().position(|it| it.starts_with(title)) else {
            panic!("no {title} in {titles:?} for\n{}", self.text)
        };
        self.replace_all(applied(&self.text, &actions[index]["edit"]["changes"][&self.uri]));
        assert!(!self.text.replace("\r\n", "").contains('\n'), "{title}: {:?}", self.text);
    }

    #[track_caller]
    pub fn act(&mut self, needle: &str, title: &str) {
        self.act_on(range(&self.text, needle), title);
    }

    pub fn trees(&mut self, sentence: &str) -> Value {
        let space = NOTATIONS.iter().find(|it| self.uri.ends_with(it.file)).unwrap().space;
        self.client.parse(&self.uri, &sentence.replace('~', space))["trees"].take()
    }
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

/// From positions to byte offsets, with the lines found once.
fn offsets(text: &str) -> impl Fn(&Value) -> usize {
    let lines: Vec<usize> = std::iter::once(0).chain(text.match_indices('\n').map(|it| it.0 + 1)).collect();
    move |position| {
        let line = lines[position["line"].as_u64().unwrap() as usize];
        let units: Vec<u16> =
            text[line..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
        line + String::from_utf16(&units).unwrap().len()
    }
}

pub fn covered<'a>(text: &'a str, range: &Value) -> &'a str {
    let offset = offsets(text);
    &text[offset(&range["start"])..offset(&range["end"])]
}

#[track_caller]
pub fn applied(text: &str, edits: &Value) -> String {
    let place = offsets(text);
    let (mut changed, mut at) = (String::new(), 0);
    for edit in list(edits) {
        changed = changed + &text[at..place(&edit["range"]["start"])] + edit["newText"].as_str().unwrap();
        at = place(&edit["range"]["end"]);
    }
    changed + &text[at..]
}
