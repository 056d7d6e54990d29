//! Share links. Version 1 is `#v1.` + base64url(zlib(the document as JSON)) + `Z`.
//!
//! Zlib's checksum shows damage. The final letter shows a cut, and keeps chat programs from dropping a trailing `-`
//! or `_` as punctuation.

use super::document::Document;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use std::io::{Read, Write};

/// The most that a link may inflate to.
pub const MOST_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkError {
    Damaged,
    TooLarge,
    Newer,
}

impl std::fmt::Display for LinkError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Damaged => "This link is damaged or cut off. Ask for it again, and copy all of it.",
            Self::TooLarge => "This model is larger than the 2 MB that a link may hold. Share it as a file instead.",
            Self::Newer => {
                "This link was made by a newer version of Leeway. Reload while online to update, and open it again."
            }
        })
    }
}

/// The address of `document` on the site at `base`.
pub fn write(document: &Document, base: &str) -> Result<String, LinkError> {
    let json = serde_json::to_vec(document).ok().filter(|json| json.len() <= MOST_BYTES).ok_or(LinkError::TooLarge)?;
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::best());
    let packed = encoder.write_all(&json).and_then(|()| encoder.finish()).map_err(|_| LinkError::TooLarge)?;
    Ok(format!("{}#v1.{}Z", base.split('#').next().unwrap_or(base), URL_SAFE_NO_PAD.encode(packed)))
}

/// The document in an address or its fragment.
pub fn read(address: &str) -> Result<Document, LinkError> {
    let fragment = address.split_once('#').map_or(address, |(_, fragment)| fragment);
    let (version, payload) =
        fragment.strip_prefix('v').and_then(|rest| rest.split_once('.')).ok_or(LinkError::Damaged)?;
    match version.parse::<u32>() {
        Ok(1) => {}
        Ok(2..) => return Err(LinkError::Newer),
        _ => return Err(LinkError::Damaged),
    }
    if payload.len() > 2 * MOST_BYTES {
        return Err(LinkError::TooLarge);
    }
    // Mail wraps long lines, and a sentence's punctuation gets caught at the end.
    let payload: String = payload.replace("%20", "").replace("%0A", "").split_whitespace().collect();
    let payload = payload
        .trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric())
        .strip_suffix('Z')
        .ok_or(LinkError::Damaged)?;
    let packed = URL_SAFE_NO_PAD.decode(payload).map_err(|_| LinkError::Damaged)?;
    let mut json = Vec::new();
    flate2::read::ZlibDecoder::new(&packed[..])
        .take(MOST_BYTES as u64 + 1)
        .read_to_end(&mut json)
        .map_err(|_| LinkError::Damaged)?;
    if json.len() > MOST_BYTES {
        return Err(LinkError::TooLarge);
    }
    serde_json::from_slice(&json).map_err(|_| LinkError::Damaged)
}
