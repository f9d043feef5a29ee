//! Reads the client's messages before tower-lsp does, which stops for good at the first bad one.

use std::io::{BufRead, Read};

use tokio::io::{AsyncRead, AsyncWriteExt};

/// Stands in for a message that could not be read. Its parameter is the JSON-RPC error code.
pub const MALFORMED: &str = "$/leftcorner/malformed";

/// Standard input with every message well formed, ending after `exit`.
pub fn checked_input() -> impl AsyncRead + Unpin {
    let (mut writer, reader) = tokio::io::duplex(1 << 20);
    let runtime = tokio::runtime::Handle::current();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(body) = read_frame(&mut input) {
            let (body, exits) = checked(body);
            let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat();
            if runtime.block_on(writer.write_all(&frame)).is_err() || exits {
                break;
            }
        }
    });
    reader
}

fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    const HEADER: &str = "content-length:";
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a wrong length, the next header comes on the heels of the rest of a body.
        if let Some((_, number)) = line.rsplit_once(HEADER) {
            length = number.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return Some(body);
        }
    }
}

/// The message as tower-lsp can take it, and whether it is `exit`.
fn checked(body: Vec<u8>) -> (Vec<u8>, bool) {
    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::{Request, Response};
    let malformed = |id: Value, code: i32| {
        json!({"jsonrpc": "2.0", "id": id, "method": MALFORMED, "params": code}).to_string().into_bytes()
    };
    let body = without_lone_surrogates(
        String::from_utf8(body).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into()),
    );
    match serde_json::from_str::<Request>(&body) {
        Ok(request) if !request.method().is_empty() => {
            let exits = request.method() == "exit";
            (body.into_bytes(), exits)
        }
        _ if serde_json::from_str::<Response>(&body).is_ok() => (body.into_bytes(), false),
        _ => match serde_json::from_str::<Value>(&body) {
            Ok(message) => {
                let id = message.get("id").filter(|id| id.is_string() || id.is_i64());
                (malformed(id.cloned().unwrap_or_default(), -32600), false)
            }
            Err(_) => (malformed(Value::Null, -32700), false),
        },
    }
}

/// An editor that counts in UTF-16 can send half a pair, which no Rust string holds. The
/// replacement character has the same length there, so later edits still land right.
fn without_lone_surrogates(mut json: String) -> String {
    let unit =
        |json: &str, at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut at = 0;
    while let Some(found) = json.as_bytes().get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += found;
        match (unit(&json, at), unit(&json, at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => at += 10,
            (Some(0xD800..0xE000), _) => json.replace_range(at..at + 6, "\\ufffd"),
            _ => {}
        }
        at += 2;
    }
    json
}
