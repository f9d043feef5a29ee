//! Turns the bytes of a file into text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by the byte-order mark, or else as UTF-16 or UTF-8 if the bytes are that, or else
/// as Windows-1252, which holds every printable character of Latin-1.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("it is in UTF-32; save it as UTF-8".into());
    }
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    let (encoding, mark) = marked.unwrap_or((UTF_8, 0));
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) => Ok(text.into_owned()),
        None if marked.is_none() => Ok(with_legacy_bytes(bytes)),
        None => Err(format!("it starts as {} but is damaged; save it again as UTF-8", encoding.name())),
    }
}

/// A byte pasted into a UTF-8 file must not garble the rest of it.
fn with_legacy_bytes(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let sound = bytes.utf8_chunks().flat_map(|it| it.valid().chars()).filter(|c| !c.is_ascii()).count();
    let stray: usize = bytes.utf8_chunks().map(|it| it.invalid().len()).sum();
    if sound <= stray {
        return legacy(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|it| [it.valid().into(), legacy(it.invalid())]).collect()
}

/// Grammars are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let mostly_zero =
        |side: usize| head.chunks_exact(2).filter(|pair| pair[side] == 0).count() * 4 > head.len();
    match (bytes.len().is_multiple_of(2), mostly_zero(0), mostly_zero(1)) {
        (true, true, false) => Some(UTF_16BE),
        (true, false, true) => Some(UTF_16LE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "S -> 'café€'";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"S -> 'caf\xE9\x80'".to_vec(),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Ok(text));
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_as_it_is() {
        let mixed = [b"# Ro\xEB\n", "S -> 'été'".as_bytes()].concat();
        assert_eq!(decode(&mixed).unwrap(), "# Roë\nS -> 'été'");
        assert_eq!(decode(b"\xC9T\xC9\xA0!").unwrap(), "ÉTÉ\u{A0}!");
    }

    #[test]
    fn damage_is_named() {
        assert!(decode(b"\xFF\xFEa\0b").unwrap_err().contains("UTF-16LE"));
        assert!(decode(b"\xFF\xFE\0\0a\0\0\0").unwrap_err().contains("UTF-32"));
    }
}
