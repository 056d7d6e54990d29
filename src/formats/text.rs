//! Bytes to text and back: gzip, encodings and line ends are dealt with here and nowhere else.

use std::io::{Read, Write};

/// The largest input, unpacked.
pub const MOST_BYTES: usize = 64 << 20;

pub fn too_large() -> String {
    format!("the file is larger than the limit of {} MB; split the model or use a desktop solver", MOST_BYTES >> 20)
}

/// As `decode_plain`, gzipped or not.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let mut unpacked = Vec::new();
    if bytes.starts_with(&[0x1F, 0x8B]) {
        let read = flate2::read::MultiGzDecoder::new(bytes).take(MOST_BYTES as u64 + 1).read_to_end(&mut unpacked);
        read.map_err(|_| "the gzip stream is damaged or cut off; download or compress the file again")?;
    }
    decode_plain(if bytes.starts_with(&[0x1F, 0x8B]) { &unpacked } else { bytes })
}

/// UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252. Every line end becomes `\n`.
pub fn decode_plain(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MOST_BYTES {
        return Err(too_large());
    }
    let zeros_at = |parity: usize| bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly_zero =
        |parity: usize| 4 * zeros_at(parity) > bytes.len().min(400) && zeros_at(1 - parity) < zeros_at(parity) / 4 + 1;
    let mut text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if mostly_zero(1) => utf16(bytes, u16::from_le_bytes)?,
        _ if mostly_zero(0) => utf16(bytes, u16::from_be_bytes)?,
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            std::str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(windows_1252).collect(), str::to_owned)
        }
    };
    let has_control = memchr::memchr2(0, b'\r', text.as_bytes()).is_some();
    if has_control && text.contains('\0') {
        return Err("this is not a text file; save the model as plain text".to_owned());
    }
    // Old Windows programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1A').len());
    Ok(if has_control { with_plain_line_ends(&text) } else { text })
}

/// A file that was converted twice ends its lines in `\r\r\n`.
fn with_plain_line_ends(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let body = ["\r\r\n", "\r\n"].iter().find_map(|end| line.strip_suffix(end));
        plain.push_str(body.unwrap_or(line));
        plain.extend(body.map(|_| '\n'));
    }
    if plain.contains('\r') { plain.replace('\r', "\n") } else { plain }
}

pub const ENCODINGS: [&str; 4] = ["utf-8", "utf-8-bom", "utf-16", "windows-1252"];

/// In one of `ENCODINGS`.
pub fn encode(text: &str, encoding: &str, gzip: bool) -> Result<Vec<u8>, String> {
    let narrow = |letter: char| {
        (0..=u8::MAX)
            .find(|&byte| windows_1252(byte) == letter)
            .ok_or_else(|| format!("Windows-1252 has no `{letter}`; write UTF-8 instead"))
    };
    let bytes = match encoding {
        "utf-8-bom" => format!("\u{FEFF}{text}").into_bytes(),
        "utf-16" => [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect(),
        "windows-1252" => text.chars().map(narrow).collect::<Result<_, _>>()?,
        _ => text.into(),
    };
    if !gzip {
        return Ok(bytes);
    }
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(&bytes).and_then(|()| encoder.finish()).map_err(|error| error.to_string())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<String, _>>()
        .ok()
        .filter(|_| odd.is_empty());
    text.ok_or_else(|| "the UTF-16 text is damaged or cut off; save the file again as UTF-8".to_owned())
}

/// A general encoding library would add the tables of every other code page to the page's first download.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    usize::from(byte).checked_sub(0x80).and_then(|place| FROM_0X80.chars().nth(place)).unwrap_or(char::from(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gzipped(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "max 2×é – y\nx <= 1\n";
        let windows = text.replace('\n', "\r\n");
        let wide = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let marked = format!("\u{FEFF}{windows}");
        let forms = [
            marked.clone().into_bytes(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(&windows, u16::to_le_bytes),
            wide(&windows, u16::to_be_bytes),
            b"max 2\xD7\xE9 \x96 y\rx <= 1\r".to_vec(),
            gzipped(text.as_bytes()),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn broken_and_oversized_files_are_refused() {
        let whole = gzipped(b"max x\nx <= 1\n");
        assert!(decode(&whole[..whole.len() - 3]).unwrap_err().contains("gzip"));
        assert!(decode(&gzipped(&vec![b' '; MOST_BYTES + 1])).unwrap_err().contains("64 MB"));
        assert!(decode(b"PK\x03\x04\x14\0\0\0\x08\0").unwrap_err().contains("not a text file"));
    }
}
