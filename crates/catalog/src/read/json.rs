//! An array of records, one record a line, or an array wrapped in an object.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};

use facetry::search::Record;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;
use serde_json::value::RawValue;

use super::scanner::{Nesting, Place, Scanner};
use super::{BadRows, MAX_NESTING, MAX_RECORD_BYTES};
use crate::table::Table;
use crate::{Problem, Role, names};

/// How many objects deep a wrapped array is looked for: `{"data": {"products": […]}}`.
const WRAPPER_DEPTH: usize = 3;
const BATCH_BYTES: usize = 64 << 10;
const WRAPPER_KEYS: &str = "products items records hits results data rows entries documents";

pub(super) fn table(
    text: &mut dyn BufRead,
    head: &str,
    warnings: &mut Vec<Problem>,
) -> Result<Table, Problem> {
    if has_a_record_a_line(head) {
        return by_line(text, warnings);
    }
    let (mut scanner, mut table) =
        (Scanner { text, place: Place { line: 1, column: 1 } }, Table::default());
    if scanner.peek()? == Some(b'{') {
        let (start, first) = scanner.written()?;
        if first.len() > MAX_RECORD_BYTES || scanner.peek()?.is_none() {
            let mut again = Scanner { text: first.as_slice().chain(scanner.text), place: start };
            return match (wrapped(&mut again, WRAPPER_DEPTH)?, again.peek()?) {
                (Some(_), Some(_)) => {
                    Err(again.place.broken("expected the end of the file", false))
                }
                (Some(table), None) => Ok(table),
                (None, _) => lone_object(start.line, record(start, &first)?),
            };
        }
        table.push(start.line, record(start, &first)?)?;
    }
    // Joined files have one value after another.
    while let Some(next) = scanner.peek()? {
        match next {
            b'[' => scanner.each(*b"[]", |scanner| add_record(scanner, &mut table))?,
            b',' => _ = scanner.take(b',')?,
            _ => add_record(&mut scanner, &mut table)?,
        }
    }
    Ok(table)
}

/// Two lines are looked at, because the first may be the broken one.
fn has_a_record_a_line(head: &str) -> bool {
    let lines: Vec<&str> =
        head.lines().map(str::trim).filter(|line| !line.is_empty()).take(2).collect();
    let is_whole = |line: &&str| serde_json::from_str::<IgnoredAny>(line).is_ok();
    matches!(lines[..], [first, _] if first.starts_with('{') && !first.ends_with(['[', '{', ',', ':']))
        && lines.iter().any(|line| line.starts_with('{') && is_whole(line))
}

/// Each line's number, and its record or why it is skipped.
type Lines = Vec<(usize, Result<Record, Problem>)>;

/// Parsing and filling the table take about as long, so each has a thread.
fn by_line(text: &mut dyn BufRead, warnings: &mut Vec<Problem>) -> Result<Table, Problem> {
    let (sender, batches) = std::sync::mpsc::sync_channel::<Lines>(2);
    let fill = move || {
        let (mut table, mut bad) = (Table::default(), BadRows::default());
        for (line, record) in batches.into_iter().flatten() {
            match record {
                Ok(record) => table.push(line, record)?,
                Err(problem) => bad.add(problem, &table)?,
            }
        }
        Ok::<_, Problem>((table, bad))
    };
    std::thread::scope(|scope| {
        let (filler, mut next) = (scope.spawn(fill), 1);
        let read = loop {
            let mut batch = Lines::new();
            let read = parse_lines(text, &mut next, &mut batch);
            if sender.send(batch).is_err() || !matches!(read, Ok(true)) {
                break read;
            }
        };
        drop(sender);
        // What the table refuses is on an earlier line than what ends the reading.
        let (table, bad) = filler.join().unwrap_or_else(|own| std::panic::resume_unwind(own))?;
        read.and_then(|_| bad.settle(&table, warnings)).map(|()| table)
    })
}

/// Adds a batch of lines from the `next` on, and says whether there may be more.
fn parse_lines(text: &mut dyn BufRead, next: &mut usize, to: &mut Lines) -> Result<bool, Problem> {
    let (mut bytes, mut total) = (Vec::new(), 0);
    while total < BATCH_BYTES {
        let line = std::mem::replace(next, *next + 1);
        bytes.clear();
        match text.take(MAX_RECORD_BYTES as u64 + 2).read_until(b'\n', &mut bytes)? {
            0 => return Ok(false),
            _ if bytes.trim_ascii().is_empty() => continue,
            count if count > MAX_RECORD_BYTES + 1 => return Err(super::record_too_large(line)),
            count => total += count,
        }
        if is_too_deep(bytes.trim_ascii()) {
            return Err(super::too_deep(line));
        }
        match record(Place { line, column: 1 }, bytes.trim_ascii_end()) {
            // What followed a cut last line is missing too.
            Err(problem) if !bytes.ends_with(b"\n") => return Err(problem),
            record => to.push((line, record)),
        }
    }
    Ok(true)
}

fn is_too_deep(value: &[u8]) -> bool {
    // Counting brackets is many times faster than following strings.
    if memchr::memchr2_iter(b'{', b'[', value).nth(MAX_NESTING).is_none() {
        return false;
    }
    let mut nesting = Nesting::default();
    nesting.end_in(value);
    nesting.deepest > MAX_NESTING
}

fn add_record(scanner: &mut Scanner<impl BufRead>, table: &mut Table) -> Result<(), Problem> {
    let (start, written) = scanner.written()?;
    if written.is_empty() {
        return scanner.expect(b'{', "a record");
    }
    table.push(start.line, record(start, &written)?)
}

fn parse<T: DeserializeOwned>(start: Place, written: &[u8]) -> Result<T, Problem> {
    match serde_json::from_slice(written) {
        Err(error) if written.len() <= MAX_RECORD_BYTES || !error.is_eof() => {
            Err(start.explain(&error))
        }
        Ok(value) if written.len() <= MAX_RECORD_BYTES => Ok(value),
        _ => Err(super::record_too_large(start.line)),
    }
}

fn record(start: Place, written: &[u8]) -> Result<Record, Problem> {
    if !written.trim_ascii_start().starts_with(b"{") {
        let found: String =
            String::from_utf8_lossy(written).chars().take_while(|c| *c != '\n').take(30).collect();
        return Err(Problem::at(
            start.line,
            format!("expected a record such as {{\"name\": \"…\"}}, found {found}"),
        ));
    }
    let mut record: Record = parse(start, written)?;
    // A browser would round a whole number of over 15 digits, and past 19 it is rounded already.
    let is_long = |value: &Value| value.as_f64().is_some_and(|number| number.abs() >= 1e15);
    if record.values().any(is_long) {
        let members: BTreeMap<String, Box<RawValue>> = parse(start, written)?;
        let digits = members.into_iter().filter(|(_, raw)| {
            raw.get().len() > 15 && raw.get().bytes().all(|byte| byte.is_ascii_digit())
        });
        record.extend(digits.map(|(key, raw)| (key, raw.get().into())));
    }
    Ok(record)
}

/// The longest array of records in the next value, if that is one, or an object that is no record itself.
fn wrapped(scanner: &mut Scanner<impl BufRead>, depth: usize) -> Result<Option<Table>, Problem> {
    let skip = |scanner: &mut Scanner<_>| {
        scanner.written().and_then(|(start, value)| parse::<IgnoredAny>(start, &value)).map(drop)
    };
    match scanner.peek()? {
        Some(b'[') => {
            let (mut table, mut has_records) = (Table::default(), true);
            scanner.each(*b"[]", |scanner| {
                has_records &= table.len() > 0 || scanner.peek()? == Some(b'{');
                if has_records { add_record(scanner, &mut table) } else { skip(scanner) }
            })?;
            Ok(has_records.then_some(table))
        }
        Some(b'{') if depth > 0 => {
            let (mut found, mut has_name) = (Vec::new(), false);
            scanner.each(*b"{}", |scanner| {
                let key: String = scanner.written().and_then(|(start, key)| parse(start, &key))?;
                scanner.expect(b':', "`:`")?;
                has_name |= names::is_among(names::of_role(Role::Name), &key);
                found.extend(
                    wrapped(scanner, depth - 1)?
                        .map(|table| (names::is_among(WRAPPER_KEYS, &key), table)),
                );
                Ok(())
            })?;
            let candidates = found.into_iter().filter(|(is_usual, _)| *is_usual || !has_name);
            Ok(candidates
                .max_by_key(|(is_usual, table)| (*is_usual, table.len()))
                .map(|(_, table)| table))
        }
        _ => skip(scanner).map(|()| None),
    }
}

/// One record, or records under their ids.
fn lone_object(line: usize, object: Record) -> Result<Table, Problem> {
    let mut table = Table::default();
    if object.len() < 2 || !object.values().all(Value::is_object) {
        return table.push(line, object).map(|()| table);
    }
    for (id, member) in object {
        let mut record = member.as_object().cloned().unwrap_or_default();
        record.entry("id").or_insert(id.into());
        table.push(line, record)?;
    }
    Ok(table)
}
