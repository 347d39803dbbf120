use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::stream::{Source, Stream};
use super::{FORMATS, Input, MAX_FILE_BYTES};
use crate::Problem;

const CHUNK_BYTES: u64 = 256 << 10;
/// Joined files keep their marks, fixed-width exports pad with NUL, and old tools end with Ctrl-Z.
const LEFTOVERS: [char; 3] = ['\u{feff}', '\0', '\u{1a}'];

/// A file as UTF-8, without a byte-order mark and with `\n` at the end of its lines.
pub(super) type Text<'a> = Stream<Decoding<'a>>;

pub(super) struct Decoding<'a> {
    input: Input<'a>,
    /// What the settings name. A byte-order mark outranks it.
    named: Option<&'static Encoding>,
    /// What the head of an XML file names. Many name what they are not.
    declared: Option<&'static Encoding>,
    /// `None` while everything has been ASCII, which tells nothing.
    decoder: Option<Decoder>,
    /// Tells the owner of an encoding that was guessed.
    pub(super) guess: Option<Problem>,
    /// The CRs that the last chunk ended with. What follows decides what they are.
    held: String,
    bytes_read: u64,
    lines_read: usize,
    has_ended: bool,
}

impl<'a> Text<'a> {
    pub(super) fn of(input: Input<'a>, label: Option<&str>) -> Result<Self, Problem> {
        let named = label.map(|label| {
            for_label(label).ok_or_else(|| {
                Problem::new(format!("{label:?} is not an encoding. Expected a name such as \"windows-1252\" or \"shift_jis\"."))
            })
        });
        Ok(Self::new(Decoding {
            input,
            named: named.transpose()?,
            declared: None,
            decoder: None,
            guess: None,
            held: String::new(),
            bytes_read: 0,
            lines_read: 0,
            has_ended: false,
        }))
    }
}

fn for_label(label: &str) -> Option<&'static Encoding> {
    // Windows's own names for two that the web knows by others.
    let label = match label.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp949" => "euc-kr",
        _ => label,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

impl Decoding<'_> {
    fn read_chunk(&mut self, bytes: &mut Vec<u8>) -> Result<(), Problem> {
        let count = self.input.by_ref().take(CHUNK_BYTES).read_to_end(bytes)? as u64;
        (self.bytes_read, self.has_ended) = (self.bytes_read + count, count < CHUNK_BYTES);
        if self.bytes_read > MAX_FILE_BYTES { Err(super::file_too_large()) } else { Ok(()) }
    }

    fn detect(&mut self, bytes: &[u8]) -> &'static Encoding {
        if is_mostly_utf8(bytes) {
            return UTF_8;
        }
        self.declared.filter(|declared| *declared != UTF_8).unwrap_or_else(|| {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, self.has_ended);
            let encoding = detector.guess(None, Utf8Detection::Deny);
            self.guess = Some(Problem::new(format!(
                "the file is not UTF-8, and is read as {}. If letters look wrong, set encoding in facetry.toml.",
                encoding.name()
            )));
            encoding
        })
    }

    fn decode(&mut self, bytes: &[u8]) -> Result<String, Problem> {
        let mut text = std::mem::take(&mut self.held);
        let Some(decoder) = &mut self.decoder else {
            return Ok(text + &String::from_utf8_lossy(bytes));
        };
        text.reserve(
            decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or_default(),
        );
        match decoder.decode_to_string_without_replacement(bytes, &mut text, self.has_ended).0 {
            DecoderResult::InputEmpty => Ok(text),
            _ => Err(Problem::at(
                self.lines_read + tidy(text).matches('\n').count() + 1,
                format!(
                    "this line is not valid {}, unlike the rest. Save the whole file as UTF-8.",
                    decoder.encoding().name()
                ),
            )),
        }
    }
}

impl Source for Decoding<'_> {
    fn refill(&mut self, chunk: &mut Vec<u8>) -> Result<bool, Problem> {
        if self.has_ended {
            return Ok(false);
        }
        let (is_first, mut bytes) = (self.bytes_read == 0, Vec::new());
        self.read_chunk(&mut bytes)?;
        if is_first {
            let known = Encoding::for_bom(&bytes)
                .map(|(marked, _)| marked)
                .or(self.named)
                .or_else(|| unmarked_utf16(&bytes));
            self.decoder = known.map(Encoding::new_decoder_with_bom_removal);
            self.declared = declared_in_xml(&bytes);
            let is_binary = bytes.starts_with(&[0])
                || (bytes.contains(&0)
                    && bytes.iter().take(1024).any(|byte| (1..b'\t').contains(byte)));
            if is_binary && known.is_none_or(Encoding::is_ascii_compatible) {
                return Err(Problem::at(
                    1,
                    format!("this is not a text file. Expected {FORMATS}."),
                ));
            }
        }
        if self.decoder.is_none() && !bytes.is_ascii() {
            // The first telling letter may be the chunk's last.
            if !self.has_ended {
                self.read_chunk(&mut bytes)?;
            }
            self.decoder = Some(self.detect(&bytes).new_decoder_without_bom_handling());
        }
        let mut text = self.decode(&bytes)?;
        if !self.has_ended {
            self.held =
                text.split_off(text.trim_end_matches('\r').len().max(text.len().saturating_sub(2)));
        }
        *chunk = tidy(text).into_bytes();
        self.lines_read += chunk.iter().filter(|byte| **byte == b'\n').count();
        Ok(true)
    }
}

fn tidy(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if LEFTOVERS.iter().any(|c| text.contains(*c)) { text.replace(LEFTOVERS, "") } else { text }
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(1024)];
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 8 && even < odd / 4 + 1 => Some(UTF_16LE),
        (even, odd) if even > start.len() / 8 && odd < even / 4 + 1 => Some(UTF_16BE),
        _ => None,
    }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(bytes.trim_ascii_start().strip_prefix(b"<?xml")?.get(..64)?);
    for_label(head.split_once("encoding")?.1.split(['"', '\'']).nth(1)?)
        .filter(|encoding| encoding.is_ascii_compatible())
}

/// Reading a UTF-8 file with a few bad bytes in a legacy encoding would garble all of it.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (
            good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            bad + chunk.invalid().len(),
        )
    });
    good >= bad
}
