//! A client that talks to the real server over its pipes.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a hang ends as a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    incoming: Receiver<Value>,
    /// What arrived while something else was awaited.
    pub passed: VecDeque<Value>,
    next_id: i64,
    pub capabilities: Value,
}

/// The UTF-16 position of the first `needle`.
pub fn position(text: &str, needle: &str) -> Value {
    let before = &text[..text.find(needle).unwrap_or_else(|| panic!("no {needle} in {text}"))];
    json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()})
}

/// The range of the first `needle`, which must lie within a line.
pub fn range(text: &str, needle: &str) -> Value {
    let start = position(text, needle);
    let end = start["character"].as_u64().unwrap() + needle.encode_utf16().count() as u64;
    json!({"start": start, "end": {"line": start["line"], "character": end}})
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = Vec::new();
    output
        .take(header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap())
        .read_to_end(&mut body)
        .ok()?;
    serde_json::from_slice(&body).ok()
}

impl Client {
    pub fn start() -> Self {
        Self::start_with(json!({"capabilities": {}}))
    }

    pub fn start_with(initialize: Value) -> Self {
        let mut command = Command::new(super::PROGRAM);
        let mut server =
            command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let mut client =
            Client { server, incoming, passed: VecDeque::new(), next_id: 0, capabilities: Value::Null };
        client.capabilities = client.request("initialize", initialize)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn send_text(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_text(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn reply(&mut self, request: &Value, result: Value) {
        self.send_text(&json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string());
    }

    /// Sends a request without waiting, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.next_id += 1;
        self.send_text(
            &json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params}).to_string(),
        );
        self.next_id
    }

    #[track_caller]
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.passed.iter().position(&wanted) {
            return self.passed.remove(index).unwrap();
        }
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) if wanted(&message) => return message,
                Ok(message) => self.passed.push_back(message),
                Err(error) => {
                    panic!("{error}, after {:#?}", self.passed.iter().rev().take(5).collect::<Vec<_>>())
                }
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "", "version": 1, "text": text}}),
        );
    }

    pub fn edit(&mut self, uri: &str, version: i64, range: Value, text: &str) {
        let changes = json!([{"range": range, "text": text}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}),
        );
    }

    /// The first diagnostics for the document that have this version and pass the test.
    #[track_caller]
    pub fn diagnostics_when(
        &mut self,
        uri: &str,
        version: Option<i64>,
        test: impl Fn(&[Value]) -> bool,
    ) -> Vec<Value> {
        let message = self.wait_for(|it| {
            let params = &it["params"];
            it["method"] == "textDocument/publishDiagnostics"
                && params["uri"] == uri
                && params["version"].as_i64() == version
                && test(params["diagnostics"].as_array().unwrap())
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    #[track_caller]
    pub fn diagnostics(&mut self, uri: &str, version: i64) -> Vec<Value> {
        self.diagnostics_when(uri, Some(version), |_| true)
    }

    #[track_caller]
    pub fn at(&mut self, method: &str, uri: &str, position: Value) -> Value {
        self.request(method, json!({"textDocument": {"uri": uri}, "position": position}))
    }

    #[track_caller]
    pub fn parse(&mut self, uri: &str, text: &str) -> Value {
        self.request(
            "workspace/executeCommand",
            json!({"command": "leftcorner.parse", "arguments": [{"grammar": uri, "text": text}]}),
        )
    }

    #[cfg(target_os = "linux")]
    pub fn resident_megabytes(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).unwrap();
        let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        resident.trim().trim_end_matches(" kB").parse::<usize>().unwrap() / 1024
    }

    /// Sends `exit`, keeps the server's input open, and returns its exit status.
    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        let _input = self.server.stdin.take();
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
