//! Where results go. A pipe gets the user's text exactly, and a terminal never gets it as commands.

use std::io::{BufWriter, IsTerminal, Write};

use annotate_snippets::{Group, Renderer};
use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};

pub struct Output {
    stream: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    has_colours: bool,
}

/// With the control characters that `is_kept` does not spare written as in JSON.
fn harmless(text: &str, is_kept: fn(char) -> bool) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\t' => shown.push(c),
            _ if c.is_control() && !is_kept(c) => shown += &format!("\\u{:04x}", u32::from(c)),
            _ => shown.push(c),
        }
    }
    shown
}

impl Output {
    pub fn new(stream: impl RawStream + AsLockedWrite + IsTerminal + 'static) -> Self {
        let is_terminal = IsTerminal::is_terminal(&stream);
        let has_colours = AutoStream::choice(&stream) != ColorChoice::Never;
        // An old Windows console needs its colours translated. Anywhere else that would strip the user's text.
        let stream: Box<dyn Write> =
            if is_terminal { Box::new(AutoStream::auto(stream)) } else { Box::new(stream) };
        Output { stream: BufWriter::new(stream), is_terminal, has_colours }
    }

    /// The renderer shows an escape character in a snippet as a picture, so any that are left are its own.
    pub fn report(&mut self, group: Group<'_>) -> std::io::Result<()> {
        let renderer = if self.has_colours { Renderer::styled() } else { Renderer::plain() };
        writeln!(self.stream, "{}", harmless(&renderer.render(&[group]), |c| c == '\u{1B}'))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if !self.is_terminal {
            return self.stream.write(bytes);
        }
        self.stream.write_all(harmless(&String::from_utf8_lossy(bytes), |_| false).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.stream.flush()
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufWriter, Read, Seek, Write};

    #[test]
    fn a_terminal_is_given_no_commands() {
        let mut file = tempfile::tempfile().unwrap();
        let stream = BufWriter::new(Box::new(file.try_clone().unwrap()) as Box<dyn Write>);
        let mut output = super::Output { stream, is_terminal: true, has_colours: true };
        writeln!(output, "a\u{1B}]0;x\u{7}\u{9B}").and(output.flush()).unwrap();
        let mut shown = String::new();
        file.rewind().and(file.read_to_string(&mut shown)).unwrap();
        assert_eq!(shown, "a\\u001b]0;x\\u0007\\u009b\n");
    }
}
