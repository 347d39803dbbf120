//! From bytes to a table, a piece at a time.

mod csv;
mod encoding;
mod grid;
mod json;
mod scanner;
mod stream;
mod workbook;
mod xml;

use std::io::{BufRead, Cursor, Read};

use flate2::read::MultiGzDecoder;

use crate::table::Table;
use crate::{Options, Problem};

const MAX_FILE_BYTES: u64 = 2 << 30;
const MAX_RECORD_BYTES: usize = 4 << 20;
const MAX_NESTING: usize = 64;
const FORMATS: &str = "JSON, NDJSON, CSV, xlsx or an XML feed";

const OTHER_FORMATS: [(&[u8], &str); 8] = [
    (
        b"\xd0\xcf\x11\xe0",
        "this is an Excel workbook of the old kind, or one with a password. Save it as xlsx or CSV.",
    ),
    (b"%PDF", "this is a PDF. Export the catalogue as CSV or JSON."),
    (b"\xff\xfe\0\0", "this is UTF-32. Save the file as UTF-8."),
    (b"\0\0\xfe\xff", "this is UTF-32. Save the file as UTF-8."),
    (b"\xfd7zXZ", "this is an xz archive. Unpack it first."),
    (b"\x28\xb5\x2f\xfd", "this is a zstd archive. Unpack it first."),
    (b"BZh91AY", "this is a bzip2 archive. Unpack it first."),
    (b"\x1f\x8b", "this is a gzip archive inside another. Unpack it first."),
];

type Input<'a> = Box<dyn Read + 'a>;

pub(crate) fn table<'a>(
    input: impl Read + 'a,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<Table, Problem> {
    let (mut start, mut input) = peek(Box::new(input))?;
    if start.starts_with(b"\x1f\x8b") {
        (start, input) = peek(Box::new(MultiGzDecoder::new(input)))?;
    }
    if let Some((_, message)) = OTHER_FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Problem::new(*message));
    }
    if start.starts_with(b"PK\x03\x04") {
        return workbook::table(input, options, warnings);
    }
    let mut text = encoding::Text::of(input, options.encoding.as_deref())?;
    let head = String::from_utf8_lossy(text.fill_buf()?).into_owned();
    let start = head.trim_start();
    let table = match start.chars().next() {
        None => Err(Problem::at(1, format!("the file is empty. Expected records as {FORMATS}."))),
        Some('<') => xml::table(&mut text),
        Some('{') => json::table(&mut text, &head, warnings),
        // A header such as `[Name],[Price]` is not an array.
        Some('[') if !start[1..].starts_with(char::is_alphabetic) => {
            json::table(&mut text, &head, warnings)
        }
        Some(_) if is_json_under_other_text(start) => Err(Problem::at(
            head[..head.len() - start.len()].matches('\n').count() + 1,
            "this line stands before the JSON, which allows no comment or fence. Remove it.",
        )),
        Some(_) => csv::table(&mut text, &head, options, warnings),
    };
    warnings.splice(..0, text.source.guess.take());
    table
}

/// The first bytes of an input, and the whole of it.
fn peek(mut input: Input<'_>) -> Result<(Vec<u8>, Input<'_>), Problem> {
    let mut start = Vec::new();
    input.by_ref().take(8).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

fn is_json_under_other_text(text: &str) -> bool {
    let starts_json =
        |line: &str| matches!(line, "[" | "{") || line.starts_with("{\"") || line.starts_with("[{");
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).skip(1);
    lines.find(|line| !line.starts_with(['/', '#', '*'])).is_some_and(starts_json)
}

fn file_too_large() -> Problem {
    Problem::new(
        "the file is over the limit of 2 GiB. Leave out fields that the site does not need.",
    )
}

fn record_too_large(line: usize) -> Problem {
    Problem::at(
        line,
        "this record is over the limit of 4 MiB. Leave out its longest field, or close its quote or bracket.",
    )
}

fn too_deep(line: usize) -> Problem {
    Problem::at(line, format!("this record is nested over {MAX_NESTING} levels deep. Flatten it."))
}

/// Rows that cannot be read. A few are left out; more mean that the file is not understood.
#[derive(Default)]
struct BadRows(Vec<Problem>);

impl BadRows {
    fn add(&mut self, problem: Problem, table: &Table) -> Result<(), Problem> {
        self.0.push(problem);
        match self.0.len() > table.len().max(1000) {
            true => Err(self.0.swap_remove(0)),
            false => Ok(()),
        }
    }

    fn settle(mut self, table: &Table, warnings: &mut Vec<Problem>) -> Result<(), Problem> {
        if self.0.len() * 9 > table.len() {
            return Err(self.0.swap_remove(0));
        }
        for alike in self.0.chunk_by(|left, right| left.message() == right.message()) {
            let lines = alike.iter().flat_map(Problem::lines).copied().collect();
            warnings.extend(Problem::skipped(
                lines,
                &format!("{} The row is left out.", alike[0].message()),
            ));
        }
        Ok(())
    }
}
