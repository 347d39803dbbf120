//! CSV, with any usual separator.

use std::io::{BufRead, Read};

use csv::StringRecord;

use super::MAX_RECORD_BYTES;
use super::grid::{self, SAMPLE_ROWS, known_names};
use super::stream::{Source, Stream};
use crate::table::Table;
use crate::{Options, Problem};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

pub(super) fn table(
    text: &mut dyn BufRead,
    head: &str,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<Table, Problem> {
    let separator = separator(head);
    let mut tight = Stream::new(Tightening {
        text,
        separator,
        place: Place::RowStart,
        line: 1,
        row_line: 1,
        row_bytes: 0,
    });
    let rows = reader(&mut tight, separator).into_records().map(|row| match row {
        Ok(cells) => Ok((cells.position().map_or(1, |position| position.line() as usize), cells)),
        Err(error) => Err(match error.kind() {
            csv::ErrorKind::Io(error) => Problem::from(error),
            _ => Problem::new(format!("broken CSV: {error}")),
        }),
    });
    let (table, short) = grid::table(rows, options, warnings)?;
    let Tightening { place, row_line, .. } = tight.source;
    if place != Place::RowStart && short == [row_line] && table.len() > 1 {
        let message = "the file ends in the middle of this row. Export it again, or end the row with a line break.";
        return Err(Problem::at(row_line, message));
    }
    warnings.extend(Problem::on_lines(
        short,
        "this row has fewer cells than the header, so its last fields are empty.",
    ));
    Ok(table)
}

fn reader<R: Read>(text: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text)
}

/// The separator that gives a header with the most known names, or else the most even rows.
fn separator(head: &str) -> u8 {
    // Excel names it in a first line of its own.
    if let [b's', b'e', b'p', b'=', declared, b'\n', ..] = head.as_bytes() {
        return *declared;
    }
    let score = |separator: &u8| {
        let sample: Vec<StringRecord> =
            reader(head.as_bytes(), *separator).records().take(SAMPLE_ROWS).flatten().collect();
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

#[derive(Clone, Copy, PartialEq)]
enum Place {
    RowStart,
    CellStart,
    Plain,
    Quoted,
    AfterQuote,
}

/// Drops the spaces in `a, "b, c"`, which would make the quotes part of the cell. It also finds what
/// the parser lets pass: a quote that is never closed, and a row without an end.
struct Tightening<'a> {
    text: &'a mut dyn BufRead,
    separator: u8,
    place: Place,
    line: usize,
    row_line: usize,
    row_bytes: usize,
}

impl Source for Tightening<'_> {
    fn refill(&mut self, chunk: &mut Vec<u8>) -> Result<bool, Problem> {
        use Place::{AfterQuote, CellStart, Plain, Quoted, RowStart};
        let bytes = self.text.fill_buf()?;
        if bytes.is_empty() {
            return if self.place == Quoted {
                Err(grid::open_quote(self.row_line))
            } else {
                Ok(false)
            };
        }
        for &byte in bytes {
            self.line += usize::from(byte == b'\n');
            self.row_bytes += 1;
            self.place = match (self.place, byte) {
                (Quoted, b'"') => AfterQuote,
                (Quoted, _) | (RowStart | CellStart | AfterQuote, b'"') => Quoted,
                (place, b'\n') => {
                    // The parser would count a blank line as the start of the next row.
                    chunk.extend(if place == RowStart { &b"\"\""[..] } else { b"" });
                    (self.row_line, self.row_bytes) = (self.line, 0);
                    RowStart
                }
                _ if byte == self.separator => CellStart,
                (RowStart | CellStart, b' ') => continue,
                _ => Plain,
            };
            chunk.push(byte);
        }
        let count = bytes.len();
        self.text.consume(count);
        if self.row_bytes > MAX_RECORD_BYTES {
            Err(super::record_too_large(self.row_line))
        } else {
            Ok(true)
        }
    }
}
