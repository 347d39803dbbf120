//! From bytes to rows.

mod cells;
mod encoding;
mod json;
mod table;

use crate::{Options, Problem, Row};

pub(crate) fn rows(
    bytes: &[u8],
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<Vec<Row>, Problem> {
    let text = encoding::decode(bytes, options.encoding.as_deref(), warnings)?;
    let start = text.trim_start();
    match start.chars().next() {
        None => Err(Problem::at(1, "the file is empty. Expected records as JSON, NDJSON or CSV.")),
        Some('<') => {
            Err(Problem::at(1, "this is XML or HTML. Export the catalogue as JSON, NDJSON or CSV."))
        }
        Some('{') => json::rows(&text),
        // A header such as `[Name],[Price]` is not an array.
        Some('[') if !start[1..].starts_with(char::is_alphabetic) => json::rows(&text),
        Some(_) if is_json_under_other_text(start) => Err(Problem::at(
            Lines::new(&text).at(text.len() - start.len()),
            "this line stands before the JSON, which allows no comment or fence. Remove it.",
        )),
        Some(_) => table::rows(&text, options, warnings),
    }
}

fn is_json_under_other_text(text: &str) -> bool {
    let starts_json =
        |line: &str| matches!(line, "[" | "{") || line.starts_with("{\"") || line.starts_with("[{");
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).skip(1);
    lines.find(|line| !line.starts_with(['/', '#', '*'])).is_some_and(starts_json)
}

/// Finds the lines of ascending offsets in one pass over a text.
struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    fn at(&mut self, offset: usize) -> usize {
        let passed = self.text.get(self.offset..offset).unwrap_or_default();
        self.line += passed.iter().filter(|byte| **byte == b'\n').count();
        self.offset += passed.len();
        self.line
    }
}
