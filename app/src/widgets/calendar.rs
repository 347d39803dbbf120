//! A widget that needs nothing but the public range connector.

use std::sync::Arc;

use facetry::calendar::{Day, TimeUnit, TimeZone};
use facetry::{IndexState, Range, Refinement, connectors};
use leptos::either::Either;
use leptos::prelude::*;

use super::use_range_input;
use crate::erased::Erased;
use crate::{Phrase, Widget, Wording, use_wording};

/// The first and last day of a range. Either may be open.
type Days = [Option<Day>; 2];

struct Sheet {
    range: Widget<connectors::RangeInput>,
    attribute: String,
    zone: TimeZone,
    unit: TimeUnit,
    first_weekday: u32,
    opens_at: Option<Day>,
    /// The month that the visitor has turned to.
    turned_to: RwSignal<Option<Day>>,
    wording: Arc<Wording>,
}

fn first_of_month(day: Day, months_on: i32) -> Day {
    let (year, month, _) = day.parts();
    Day::new(year, month + months_on, 1)
}

impl Sheet {
    fn days(&self, range: Range) -> Days {
        [range.min(), range.max()].map(|bound| Some(self.zone.day(bound?, self.unit)))
    }

    fn choosing(&self, days: Option<(Day, Day)>) -> IndexState {
        let range = days.map(|(one, other)| self.zone.range(one, other, self.unit));
        let chosen = Refinement::Range(range.unwrap_or_default());
        self.range.search().state().with_refinement(&self.attribute, chosen)
    }

    fn name(&self, list: Phrase, place: usize) -> String {
        self.wording.say(list).split(',').nth(place).unwrap_or_default().trim().to_owned()
    }

    /// A first day is chosen alone, a second makes a range, and the first again chooses none.
    fn cell(&self, day: Day, chosen: Days, available: Days) -> AnyView {
        let holds = |[first, last]: Days| {
            first.or(last).is_some()
                && first.is_none_or(|first| first <= day)
                && last.is_none_or(|last| day <= last)
        };
        let number = day.parts().2.to_string();
        if !holds(available) && !holds(chosen) {
            return view! { <span class="ais-Calendar-day ais-Calendar-day--disabled">{number}</span> }.erased();
        }
        let next = match chosen {
            [Some(first), Some(last)] if first == last => (day != first).then_some((first, day)),
            _ => Some((day, day)),
        };
        let link = self.range.search().link(self.choosing(next));
        view! {
            <a
                {..link}
                class="ais-Calendar-day"
                title=self.wording.locale().day(day)
                aria-current=holds(chosen).then_some("date")
            >
                {number}
            </a>
        }
        .erased()
    }

    /// Without wasm there is only the state to turn the sheet with, so the link chooses the month.
    fn turner(&self, month: Day, months_on: i32, sign: &'static str, label: Phrase) -> AnyView {
        let (first, turned_to) = (first_of_month(month, months_on), self.turned_to);
        let whole = self.choosing(Some((first, first_of_month(first, 1).plus(-1))));
        let link =
            self.range.search().link_with(whole, Arc::new(move |_| turned_to.set(Some(first))));
        view! { <a {..link} class="ais-Calendar-turn" aria-label=self.wording.say(label)>{sign}</a> }.erased()
    }

    fn view(&self) -> AnyView {
        let bounds = self.range.bounds();
        let (chosen, available) = (self.days(bounds.chosen), self.days(bounds.available));
        let day =
            self.turned_to.get().or(chosen[0]).or(chosen[1]).or(self.opens_at).or(available[1]);
        let Some(month) = day.map(|day| first_of_month(day, 0)) else {
            return view! { <div class="ais-Calendar ais-Calendar--noRefinement"></div> }.erased();
        };
        let (year, number, _) = month.parts();
        let title = (self.wording.say(Phrase::MonthOfYear))
            .replace("{month}", &self.name(Phrase::Months, number as usize - 1))
            .replace("{year}", &year.to_string());
        let start = month.plus(-(((month.weekday() + 7 - self.first_weekday) % 7) as i32));
        let weekdays = (0..7).map(|column| {
            view! { <th scope="col">{self.name(Phrase::Weekdays, start.plus(column).weekday() as usize)}</th> }
        });
        let weeks = (0..6).map(|week| {
            let cells = (0..7).map(|column| start.plus(7 * week + column)).map(|day| {
                match first_of_month(day, 0) == month {
                    true => Either::Left(view! { <td>{self.cell(day, chosen, available)}</td> }),
                    false => Either::Right(view! { <td></td> }),
                }
            });
            view! { <tr>{cells.collect_view()}</tr> }
        });
        let (weekdays, weeks) = (weekdays.collect_view(), weeks.collect_view());
        view! {
            <div class="ais-Calendar">
                <div class="ais-Calendar-header">
                    {self.turner(month, -12, "«", Phrase::PreviousYear)}
                    {self.turner(month, -1, "‹", Phrase::PreviousMonth)}
                    <span class="ais-Calendar-month" aria-live="polite">{title.clone()}</span>
                    {self.turner(month, 1, "›", Phrase::NextMonth)}
                    {self.turner(month, 12, "»", Phrase::NextYear)}
                </div>
                <table class="ais-Calendar-days" aria-label=title.clone()>
                    <thead><tr>{weekdays}</tr></thead>
                    <tbody>{weeks}</tbody>
                </table>
                <p class="ais-Calendar-zone">{self.wording.fill(Phrase::TimeZone, self.zone.name())}</p>
            </div>
        }
        .erased()
    }
}

/// Filters on a day, or on the days from one to another. A chosen day is all of that day.
#[component]
pub fn Calendar(
    /// The attribute that holds the timestamp.
    #[prop(into)]
    attribute: String,
    /// What the timestamps count.
    unit: TimeUnit,
    /// Where days begin and end. The calendar says which it is. By default, UTC.
    #[prop(optional)]
    zone: TimeZone,
    /// A day of the month that is shown until one is chosen. By default, the latest record's.
    #[prop(optional)]
    opens_at: Option<Day>,
    /// The day that weeks start on, from 0 for Monday.
    #[prop(optional)]
    first_weekday: u32,
) -> impl IntoView {
    let sheet = Sheet {
        range: use_range_input(connectors::RangeInput::new(&attribute)),
        attribute,
        zone,
        unit,
        first_weekday: first_weekday % 7,
        opens_at,
        turned_to: RwSignal::new(None),
        wording: use_wording(),
    };
    (move || sheet.view()).erased()
}
