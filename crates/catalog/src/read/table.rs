//! CSV, with any usual separator.

use csv::StringRecord;
use facetry::search::Record;

use super::{Lines, cells};
use crate::{Options, Problem, Role, Row, names};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How many rows are looked at to find the separator and the header.
const SAMPLE_ROWS: usize = 40;
/// Added as a last row. If it is not read as one, a quote was left open.
const END_MARK: &str = "\u{4}";

pub(super) fn rows(
    text: &str,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<Vec<Row>, Problem> {
    let mut table = split(text, separator(text))?;
    let header_at = header_row(&table);
    let mut body = table.split_off((header_at + 1).min(table.len()));
    let Some((header_line, header)) = table.pop() else {
        return Err(Problem::at(
            1,
            "every row is blank. Expected a header row, then one row a record.",
        ));
    };
    if header.len() == 1 && known_names(&header) == 0 && options.roles.is_empty() {
        let message = "expected JSON, or a CSV header such as name,price with , ; | or tabs between the columns.";
        return Err(Problem::at(header_line, message));
    }
    // Exports that were joined repeat their header.
    body.retain(|(_, cells)| *cells != header);
    if body.is_empty() {
        return Err(Problem::at(header_line, "there are no records under this header."));
    }
    check_widths(&header, &body, warnings)?;

    let mut rows: Vec<Row> =
        body.iter().map(|(line, _)| Row { line: *line, record: Record::new() }).collect();
    for (at, name) in column_names(&header).into_iter().enumerate() {
        let column: Vec<(usize, &str)> =
            body.iter().map(|(line, cells)| (*line, cells.get(at).unwrap_or_default())).collect();
        for (row, value) in rows.iter_mut().zip(cells::typed(&name, &column, options, warnings)) {
            if let Some(value) = value {
                row.record.insert(name.clone(), value);
            }
        }
    }
    Ok(rows)
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
}

fn filled(cells: &StringRecord) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

fn known_names(cells: &StringRecord) -> usize {
    let is_known =
        |cell: &&str| Role::ALL.iter().any(|role| names::is_among(names::of_role(*role), cell));
    cells.iter().filter(is_known).count()
}

/// The separator that gives a header with the most known names, or else the most even rows.
fn separator(text: &str) -> u8 {
    // Excel names it in a first line of its own.
    if let [b's', b'e', b'p', b'=', declared, b'\n', ..] = text.as_bytes() {
        return *declared;
    }
    let score = |separator: &u8| {
        let sample: Vec<StringRecord> =
            reader(text, *separator).records().take(SAMPLE_ROWS).flatten().collect();
        let known = sample.iter().map(known_names).max().unwrap_or(0);
        let as_wide =
            |row: &StringRecord| sample.iter().filter(|other| other.len() == row.len()).count();
        (
            known,
            sample.iter().filter(|row| row.len() > 1).map(|row| (as_wide(row), row.len())).max(),
        )
    };
    SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(b',')
}

/// The rows that are not blank, each with its line.
fn split(text: &str, separator: u8) -> Result<Vec<(usize, StringRecord)>, Problem> {
    let text = [&tighten_quotes(text, separator), "\n", END_MARK].concat();
    let mut lines = Lines::new(&text);
    let mut table = Vec::new();
    for row in reader(&text, separator).records() {
        let row = row.map_err(|error| Problem::new(format!("broken CSV: {error}")))?;
        let offset = row.position().map_or(0, |position| position.byte() as usize);
        let blank_lines =
            text.as_bytes()[offset..].iter().take_while(|byte| **byte == b'\n').count();
        if filled(&row) > 0 {
            table.push((lines.at(offset + blank_lines), row));
        }
    }
    match table.pop() {
        Some((line, last)) if last.as_slice() != END_MARK => Err(open_quote(line)),
        _ => Ok(table),
    }
}

/// Drops the spaces in `a, "b, c"`, which would make the quotes part of the cell.
fn tighten_quotes(text: &str, separator: u8) -> String {
    let mut tight = String::with_capacity(text.len());
    let mut is_quoted = false;
    let mut pieces = text.split('"').peekable();
    while let Some(piece) = pieces.next() {
        let trimmed = piece.trim_end_matches(' ');
        let starts_cell = trimmed.ends_with([char::from(separator), '\n'])
            || (tight.is_empty() && trimmed.is_empty());
        // An empty piece after a closing quote is the inside of a doubled one.
        let opens = !is_quoted && (starts_cell || piece.is_empty());
        tight.push_str(if opens { trimmed } else { piece });
        tight.extend(pieces.peek().map(|_| '"'));
        is_quoted = opens;
    }
    tight
}

fn open_quote(line: usize) -> Problem {
    Problem::at(
        line,
        "a quote in this row is never closed. Close it, or write a quote inside a cell as \"\".",
    )
}

/// A title may stand above the header: the header is the first row that is about as full as any.
fn header_row(table: &[(usize, StringRecord)]) -> usize {
    let sample = || table.iter().take(SAMPLE_ROWS).map(|(_, cells)| cells);
    let widest = sample().map(filled).max().unwrap_or(0);
    let is_full = |cells: &StringRecord| filled(cells) * 2 > widest;
    let is_named = |cells: &StringRecord| {
        known_names(cells) >= 2 || (known_names(cells) == 1 && is_full(cells))
    };
    sample().take(10).position(is_named).or_else(|| sample().position(is_full)).unwrap_or(0)
}

fn check_widths(
    header: &StringRecord,
    body: &[(usize, StringRecord)],
    warnings: &mut Vec<Problem>,
) -> Result<(), Problem> {
    let columns = header
        .iter()
        .collect::<Vec<_>>()
        .iter()
        .rposition(|name| !name.is_empty())
        .map_or(0, |last| last + 1);
    let mut short = Vec::new();
    for (line, cells) in body {
        if cells.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
            let message = format!(
                "this row has {} cells, and the header has {columns}. Put quotes around a cell that holds the separator.",
                cells.len()
            );
            return Err(Problem::at(*line, message));
        }
        if cells.len() < columns {
            if cells.as_slice().contains('\n') {
                return Err(open_quote(*line));
            }
            short.push(*line);
        }
    }
    warnings.extend(Problem::on_lines(
        &short,
        "this row has fewer cells than the header, so its last fields are empty.",
    ));
    Ok(())
}

fn column_names(header: &StringRecord) -> Vec<String> {
    let mut taken = std::collections::HashSet::new();
    let names = header.iter().enumerate().map(|(at, cell)| {
        let name = Some(names::snake_case(cell))
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| "column".into());
        if taken.insert(name.clone()) { name } else { format!("{name}_{}", at + 1) }
    });
    names.collect()
}
