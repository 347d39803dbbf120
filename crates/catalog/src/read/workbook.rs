//! Excel's xlsx.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx, XlsxError};
use csv::StringRecord;
use zip::ZipArchive;

use super::grid::{self, Row};
use super::{Input, MAX_FILE_BYTES, MAX_RECORD_BYTES};
use crate::table::{MAX_FIELDS, Table, too_many_fields};
use crate::{Options, Problem};

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// The visible sheet that has the most records.
pub(super) fn table(
    input: Input<'_>,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<Table, Problem> {
    // A zip archive is read from its end.
    let mut bytes = Vec::new();
    if input.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(super::file_too_large());
    }
    let no_workbook = || {
        Problem::new(
            "this is a zip archive, and no whole xlsx workbook. Unpack it, or save the sheet as xlsx or CSV.",
        )
    };
    check_sizes(ZipArchive::new(Cursor::new(&bytes)).map_err(|_| no_workbook())?)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(|_| no_workbook())?;
    let visible =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let names: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();
    let (mut sheets, mut problems) = (Vec::new(), Vec::new());
    for name in &names {
        let mut own_warnings = Vec::new();
        match sheet(&mut workbook, name, options, &mut own_warnings) {
            Ok(table) => sheets.push((name, table, own_warnings)),
            Err(problem) => problems.push(problem),
        }
    }
    let longest = sheets.into_iter().rev().max_by_key(|(_, table, _)| table.len());
    // The sheet that was read furthest is likely to be the catalogue.
    let furthest = || {
        problems
            .into_iter()
            .max_by_key(|problem| problem.lines().first().copied().unwrap_or(usize::MAX))
    };
    let (name, table, own_warnings) =
        longest.ok_or_else(|| furthest().unwrap_or_else(no_workbook))?;
    if names.len() > 1 {
        warnings.push(Problem::new(format!(
            "of the workbook's sheets, only {name:?} is read: it has the most records."
        )));
    }
    warnings.extend(own_warnings);
    Ok(table)
}

/// The reader holds each text whole, however far it unpacks, so the limits are checked before it.
fn check_sizes(mut archive: ZipArchive<Cursor<&Vec<u8>>>) -> Result<(), Problem> {
    let (mut total, mut buffer) = (0, vec![0; 1 << 16]);
    for place in 0..archive.len() {
        // The reader names a broken part, if it needs that part.
        let Ok(mut part) = archive.by_index(place) else { continue };
        let (is_xml, mut since_tag) = (part.name_raw().to_ascii_lowercase().ends_with(b".xml"), 0);
        while let Ok(count @ 1..) = part.read(&mut buffer) {
            total += count as u64;
            since_tag = memchr::memrchr(b'<', &buffer[..count])
                .map_or(since_tag + count, |tag| count - tag);
            if total > MAX_FILE_BYTES {
                return Err(super::file_too_large());
            }
            if is_xml && since_tag > MAX_RECORD_BYTES {
                return Err(Problem::new("a cell is over the limit of 4 MiB. Shorten it."));
            }
        }
    }
    Ok(())
}

fn sheet(
    workbook: &mut Workbook,
    name: &str,
    options: &Options,
    warnings: &mut Vec<Problem>,
) -> Result<Table, Problem> {
    let broken = |error: XlsxError| {
        Problem::new(format!(
            "the sheet {name:?} cannot be read: {error}. Save the workbook again."
        ))
    };
    let mut reader = workbook.worksheet_cells_reader(name).map_err(broken)?;
    let cells = std::iter::from_fn(|| {
        let cell = reader.next_cell().map_err(broken).transpose()?;
        Some(cell.map(|cell| (cell.get_position(), text(cell.get_value()))))
    });
    let mut cells = cells
        .fuse()
        .filter(|cell| !cell.as_ref().is_ok_and(|(_, text)| text.is_empty()))
        .peekable();
    let mut width = 0;
    let mut row_from =
        |first: Result<_, Problem>, cells: &mut std::iter::Peekable<_>| -> Result<Row, Problem> {
            let ((number, _), _): ((u32, u32), String) = first.clone()?;
            let (line, mut row) = (number as usize + 1, StringRecord::new());
            let is_in_row = |cell: &Result<((u32, u32), String), Problem>| {
                cell.as_ref().is_ok_and(|((own, _), _)| *own == number)
            };
            for cell in [first].into_iter().chain(std::iter::from_fn(|| cells.next_if(is_in_row))) {
                let ((_, column), text) = cell?;
                if column as usize > MAX_FIELDS {
                    return Err(too_many_fields(line));
                }
                (row.len()..column as usize).for_each(|_| row.push_field(""));
                row.push_field(&text);
            }
            width = row.len().max(width);
            (row.len()..width).for_each(|_| row.push_field(""));
            Ok((line, row))
        };
    let rows = std::iter::from_fn(|| Some(row_from(cells.next()?, &mut cells)));
    grid::table(rows, options, warnings).map(|(table, _)| table)
}

fn text(cell: &DataRef<'_>) -> String {
    match cell {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.replace("_x000D_", "").replace('\r', "")
        }
        DataRef::SharedString(text) => text.replace("_x000D_", "").replace('\r', ""),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => {
            // Excel shows fifteen digits, and so hides the noise of its sums.
            let text = format!("{number:.14e}").parse().unwrap_or(*number).to_string();
            // `1.299` could be read as a thousand and more, and `1.2990` cannot.
            if text.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) {
                text + "0"
            } else {
                text
            }
        }
        DataRef::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::DateTime(duration) => duration.as_f64().to_string(),
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}
