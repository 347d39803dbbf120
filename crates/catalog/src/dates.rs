//! Dates as people write them: `2026-03-04`, `4.3.2026`, `March 4, 2026`, `2026年3月4日`.

use jiff::civil::{Date, Time};
use jiff::tz::Offset;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::table::Column;
use crate::{Draft, Problem, Role, cells, names};

/// Ends the name of the field that holds a written date as a Unix time.
pub(crate) const TIMESTAMP_ENDING: &str = "_timestamp";

/// Each month's names. Three letters or more of one will do, if no other month starts with them.
const MONTHS: [&str; 12] = [
    "january janvier januar jänner enero janeiro",
    "february février februar febrero fevereiro",
    "march mars märz mrz marzo março",
    "april avril abril",
    "may mai mayo maio",
    "june juin juni junio junho",
    "july juillet juli julio julho",
    "august août agosto",
    "september septembre septiembre setembro",
    "october octobre oktober octubre outubro",
    "november novembre noviembre novembro",
    "december décembre dezember diciembre dezembro",
];
const FILLERS: &str = "de del of er st nd rd th t à um 年 月 日 년 월 일 mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday";
const DATE_WORDS: [&str; 9] =
    ["date", "datum", "fecha", "data", "_at", "_on", "released", "日", "일"];

/// Which comes first in a date such as `03/04/2026`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DateOrder {
    /// It is 3 April.
    #[serde(rename = "dmy")]
    DayFirst,
    /// It is 4 March.
    #[serde(rename = "mdy")]
    MonthFirst,
}

/// The Unix time of a date, with or without a time of day. Without a zone it is in UTC.
///
/// `None` if it is no date, or could be two.
pub fn parse_time(text: &str) -> Option<i64> {
    let written = Written::parse(text, false)?;
    written.time(written.own_order().or((!written.is_ambiguous()).then_some(DateOrder::DayFirst))?)
}

/// A date whose day and month may still be in doubt.
struct Written {
    /// The date with the day first, and with the month first.
    readings: [Option<Date>; 2],
    time: Time,
    offset: Offset,
}

impl Written {
    fn parse(text: &str, takes_short_years: bool) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| (6..=48).contains(&text.len()))?.to_lowercase();
        let clock_at = text.find(':').map_or(text.len(), |colon| {
            text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()
        });
        let (day, clock) = text.split_at(clock_at);
        let (time, offset) =
            if clock.is_empty() { (Time::midnight(), Offset::UTC) } else { time_of_day(clock)? };
        let readings = readings(day, takes_short_years)?;
        readings.iter().any(Option::is_some).then_some(Self { readings, time, offset })
    }

    fn own_order(&self) -> Option<DateOrder> {
        match self.readings {
            [Some(_), None] => Some(DateOrder::DayFirst),
            [None, Some(_)] => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    fn is_ambiguous(&self) -> bool {
        matches!(self.readings, [Some(one), Some(other)] if one != other)
    }

    fn time(&self, order: DateOrder) -> Option<i64> {
        let date =
            self.readings[usize::from(self.own_order().unwrap_or(order) == DateOrder::MonthFirst)]?;
        Some(self.offset.to_timestamp(date.to_datetime(self.time)).ok()?.as_second())
    }
}

fn readings(text: &str, takes_short_years: bool) -> Option<[Option<Date>; 2]> {
    if !text.chars().all(|c| c.is_alphanumeric() || " ,./-".contains(c)) {
        return None;
    }
    let numbers: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let months: Vec<i8> = words
        .filter(|word| !FILLERS.split(' ').any(|filler| filler == *word))
        .map(month)
        .collect::<Option<_>>()?;
    let date = |year: &str, month: Option<i8>, day: &str| {
        let year = match (year.len(), year.parse().ok()?) {
            (4, year @ 1000..=2999) => year,
            (2, year) if takes_short_years => year + if year < 69 { 2000 } else { 1900 },
            _ => return None,
        };
        Date::new(year, month?, day.parse().ok().filter(|_| day.len() <= 2)?).ok()
    };
    Some(match (&numbers[..], &months[..]) {
        ([year, day], [month]) if year.len() == 4 => [date(year, Some(*month), day); 2],
        ([day, year], [month]) => [date(year, Some(*month), day); 2],
        ([year, month, day], []) if year.len() == 4 => [date(year, month.parse().ok(), day); 2],
        // Where dots stand between the numbers, the day is first.
        ([day, month, year], []) if text.contains('.') => {
            [date(year, month.parse().ok(), day), None]
        }
        ([first, second, year], []) => {
            [date(year, second.parse().ok(), first), date(year, first.parse().ok(), second)]
        }
        _ => return None,
    })
}

fn month(word: &str) -> Option<i8> {
    let mut fitting = MONTHS
        .iter()
        .zip(1..)
        .filter(|(names, _)| names.split(' ').any(|name| name.starts_with(word)));
    fitting
        .next()
        .filter(|_| word.chars().count() >= 3 && fitting.next().is_none())
        .map(|(_, number)| number)
}

/// `14:05`, `2:05:30 pm`, `14:05:30.5+02:00`.
fn time_of_day(text: &str) -> Option<(Time, Offset)> {
    let (clock, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(text.len()),
    );
    let parts: Vec<i8> =
        clock.split('.').next()?.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (hour, zone) = match rest.trim().split_at_checked(2) {
        Some(("am", zone)) => (parts[0] % 12, zone),
        Some(("pm", zone)) => (parts[0] % 12 + 12, zone),
        _ => (parts[0], rest),
    };
    let seconds =
        match zone.trim().trim_start_matches(['z', 'u', 't', 'c', 'g', 'm']).replace(':', "") {
            zone if zone.is_empty() => 0,
            zone if zone.starts_with(['+', '-']) && zone.len() == 3 => {
                zone.parse::<i32>().ok()? * 3600
            }
            zone if zone.starts_with(['+', '-']) && zone.len() == 5 => {
                zone.parse::<i32>().ok().map(|hhmm| hhmm / 100 * 3600 + hhmm % 100 * 60)?
            }
            _ => return None,
        };
    Some((
        Time::new(hour, *parts.get(1)?, parts.get(2).copied().unwrap_or(0), 0).ok()?,
        Offset::from_seconds(seconds).ok()?,
    ))
}

/// Spells every column of dates one way, and adds its Unix times for sorts and filters.
pub(crate) fn normalize(draft: &mut Draft) {
    let names: Vec<String> = draft.table.columns.keys().cloned().collect();
    let is_text = |name: &str| {
        [Role::Id, Role::Name].iter().any(|role| names::is_among(names::of_role(*role), name))
            || names::is_among(names::CODES, name)
    };
    for name in names.iter().filter(|name| !is_text(name)) {
        let Some(times) = times(name, draft) else { continue };
        let spelled = times.map(|time| {
            let text = jiff::Timestamp::from_second(time.as_i64()?).ok()?.to_string();
            Some(text.trim_end_matches("T00:00:00Z").into())
        });
        draft.table.put(name, spelled);
        draft.table.columns.entry(format!("{name}{TIMESTAMP_ENDING}")).or_insert(times);
    }
}

/// A day as a spreadsheet counts it, or as `20260314`. No Unix time after 1970 looks like either.
fn from_number(value: &Value) -> Option<i64> {
    const DAYS_BEFORE_1970: f64 = 25_569.0;
    match value.as_f64()? {
        days @ 20_000.0..80_000.0 => Some(((days - DAYS_BEFORE_1970) * 86_400.0).round() as i64),
        19_000_101.0..22_000_000.0 => value.as_u64().and_then(|digits| {
            parse_time(&format!("{}-{}-{}", digits / 10_000, digits / 100 % 100, digits % 100))
        }),
        _ => None,
    }
}

fn times(name: &str, draft: &mut Draft) -> Option<Column> {
    let column = &draft.table.columns[name];
    let is_date =
        [Role::Date, Role::Updated].iter().any(|role| names::is_among(names::of_role(*role), name));
    if is_date && column.values().all(|value| from_number(value).is_some()) {
        return column
            .values()
            .next()
            .map(|_| column.map(|value| from_number(value).map(Value::from)));
    }
    let is_named_so = DATE_WORDS.iter().any(|word| names::snake_case(name).contains(word));
    let all = column.values().map(|value| match value.as_str()? {
        text if cells::is_blank(text) || text.starts_with("0000-00-00") => Some(None),
        text => Written::parse(text, is_named_so).map(Some),
    });
    let all: Vec<Option<Written>> = all.collect::<Option<_>>()?;
    all.iter().flatten().next()?;
    let votes = |order: DateOrder| {
        all.iter().flatten().filter(|date| date.own_order() == Some(order)).count()
    };
    let (day_first, month_first) = (votes(DateOrder::DayFirst), votes(DateOrder::MonthFirst));
    let doubtful = all.iter().position(|date| date.as_ref().is_some_and(Written::is_ambiguous));
    if let Some(at) =
        doubtful.filter(|_| day_first == month_first && draft.options.date_order.is_none())
    {
        let cell = column.counted()[at];
        let message = format!(
            "{name} {} can be read two ways, and is read with the day first. If that is wrong, set date_order = \"mdy\" in facetry.toml.",
            cell.value
        );
        draft.warnings.push(Problem::at(draft.table.lines[cell.first_row], message));
    }
    let order = draft.options.date_order.unwrap_or(if month_first > day_first {
        DateOrder::MonthFirst
    } else {
        DateOrder::DayFirst
    });
    Some(column.replaced(all.iter().map(|date| date.as_ref()?.time(order).map(Value::from))))
}
