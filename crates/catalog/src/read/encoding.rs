use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Problem;

const OTHER_FORMATS: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "this is a gzip archive. Unpack it first."),
    (
        b"PK\x03\x04",
        "this is a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV.",
    ),
    (b"\xd0\xcf\x11\xe0", "this is an Excel workbook. Save the sheet as CSV."),
    (b"%PDF", "this is a PDF. Export the catalogue as JSON, NDJSON or CSV."),
    (b"\xff\xfe\0\0", "this is UTF-32. Save the file as UTF-8."),
    (b"\0\0\xfe\xff", "this is UTF-32. Save the file as UTF-8."),
];

/// The text of a file, without a byte-order mark and with `\n` at the end of its lines.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    warnings: &mut Vec<Problem>,
) -> Result<Cow<'a, str>, Problem> {
    if let Some((_, message)) = OTHER_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Problem::new(*message));
    }
    let (encoding, mark_length) = match (Encoding::for_bom(bytes), label) {
        (Some(marked), _) => marked,
        (None, Some(label)) => (named(label)?, 0),
        (None, None) => (detect(bytes, warnings), 0),
    };
    let (mut text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    let is_binary = |byte: u8| byte < b'\t' && byte != 0;
    if text.starts_with('\0') || (text.contains('\0') && text.bytes().take(1024).any(is_binary)) {
        return Err(Problem::at(1, "this is not a text file. Expected JSON, NDJSON or CSV."));
    }
    // Joined files keep their marks, fixed-width exports pad with NUL, and old tools end with Ctrl-Z.
    const LEFTOVERS: [char; 3] = ['\u{feff}', '\0', '\u{1a}'];
    if text.contains('\r') || LEFTOVERS.iter().any(|c| text.contains(*c)) {
        let lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        text = lines.replace(LEFTOVERS, "").into();
    }
    let line_of = |c: char| text.find(c).map(|at| super::Lines::new(&text).at(at));
    if is_damaged {
        let message = format!(
            "this line is not valid {}, unlike the rest. Save the whole file as UTF-8.",
            encoding.name()
        );
        return Err(Problem::at(line_of('\u{fffd}').unwrap_or(1), message));
    }
    Ok(text)
}

fn named(label: &str) -> Result<&'static Encoding, Problem> {
    Encoding::for_label(label.as_bytes()).ok_or_else(|| {
        Problem::new(format!("{label:?} is not an encoding. Expected a name such as \"windows-1252\" or \"shift_jis\"."))
    })
}

fn detect(bytes: &[u8], warnings: &mut Vec<Problem>) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(1024)];
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 8 && even < odd / 4 + 1 => return UTF_16LE,
        (even, odd) if even > start.len() / 8 && odd < even / 4 + 1 => return UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() || is_mostly_utf8(bytes) => return UTF_8,
        _ => {}
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    warnings.push(Problem::new(format!(
        "the file is not UTF-8, and is read as {}. If letters look wrong, set encoding in facetry.toml.",
        encoding.name()
    )));
    encoding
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
