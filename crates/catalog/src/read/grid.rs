//! Rows of cells under a header, as CSV and workbooks have them.

use csv::StringRecord;

use super::BadRows;
use crate::table::{Column, MAX_FIELDS, Table, too_many_fields};
use crate::{Options, Problem, Role, names};

/// How many rows are looked at to find the separator and the header.
pub(super) const SAMPLE_ROWS: usize = 40;

/// Cells, and the line that they start on.
pub(super) type Row = (usize, StringRecord);

/// The table, and the lines of the rows that are shorter than the header.
pub(super) fn table(
    rows: impl Iterator<Item = Result<Row, Problem>>,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<(Table, Vec<usize>), Problem> {
    let mut rows = rows.filter(|row| {
        !row.as_ref().is_ok_and(|(_, cells)| cells.iter().all(|cell| cell.trim().is_empty()))
    });
    let sample: Vec<Row> = rows.by_ref().take(SAMPLE_ROWS).collect::<Result<_, _>>()?;
    let header_at = header_row(&sample);
    let mut rows = sample.into_iter().skip(header_at).map(Ok).chain(rows);
    let Some((header_line, header)) = rows.next().transpose()? else {
        return Err(Problem::at(
            1,
            "every row is blank. Expected a header row, then one row a record.",
        ));
    };
    if header.len() == 1 && known_names(&header) == 0 && options.roles.is_empty() {
        let message = "expected JSON, or a CSV header such as name,price with , ; | or tabs between the columns.";
        return Err(Problem::at(header_line, message));
    }
    let named =
        (0..header.len()).rfind(|at| !header[*at].trim().is_empty()).map_or(0, |last| last + 1);
    if named > MAX_FIELDS {
        return Err(too_many_fields(header_line));
    }
    let (mut table, mut short, mut bad) = (Table::untyped(), Vec::new(), BadRows::default());
    // A column without a name is a row number or a note.
    let places: Vec<usize> =
        (0..named).filter(|at| !names::snake_case(&header[*at]).is_empty()).collect();
    for at in &places {
        let mut name = names::snake_case(&header[*at]);
        while table.columns.contains_key(&name) {
            name += &format!("_{}", at + 1);
        }
        table.put(&name, Column::default());
    }
    for row in rows {
        let (line, cells) = row?;
        if cells.iter().skip(header.len()).any(|cell| !cell.trim().is_empty()) {
            let message = format!(
                "this row has {} cells, and the header has {named}. Put quotes around a cell that holds the separator.",
                cells.len()
            );
            bad.add(Problem::at(line, message), &table)?;
        } else if cells.len() < named && cells.as_slice().contains('\n') {
            // An open quote is closed by the next one, and takes the rows between into its cell.
            return Err(open_quote(line));
        // Exports that were joined repeat their header.
        } else if cells != header {
            short.extend((cells.len() < named).then_some(line));
            let row = table.add_row(line)?;
            for (column, at) in table.columns.values_mut().zip(&places) {
                if let Some(cell) = cells.get(*at).map(str::trim).filter(|cell| !cell.is_empty()) {
                    column.fill(row, cell.into());
                }
            }
        }
    }
    bad.settle(&table, warnings)?;
    if table.len() == 0 {
        return Err(Problem::at(header_line, "there are no records under this header."));
    }
    Ok((table, short))
}

pub(super) fn open_quote(line: usize) -> Problem {
    Problem::at(
        line,
        "a quote in this row is never closed. Close it, or write a quote inside a cell as \"\".",
    )
}

fn filled(cells: &StringRecord) -> usize {
    cells.iter().filter(|cell| !cell.trim().is_empty()).count()
}

pub(super) fn known_names(cells: &StringRecord) -> usize {
    let is_known =
        |cell: &&str| Role::ALL.iter().any(|role| names::is_among(names::of_role(*role), cell));
    cells.iter().take(MAX_FIELDS).filter(is_known).count()
}

/// A title may stand above the header: the header is the first row that is about as full as any.
fn header_row(sample: &[Row]) -> usize {
    let sample = || sample.iter().map(|(_, cells)| cells);
    let widest = sample().map(filled).max().unwrap_or(0);
    let is_full = |cells: &StringRecord| filled(cells) * 2 > widest;
    let is_named = |cells: &StringRecord| {
        known_names(cells) >= 2 || (known_names(cells) == 1 && is_full(cells))
    };
    sample().take(10).position(is_named).or_else(|| sample().position(is_full)).unwrap_or(0)
}
