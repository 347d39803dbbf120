//! A concert finder: days in a time zone, for timestamps in milliseconds.

use facetry::calendar::{Day, TimeUnit, TimeZone};
use facetry::routing::QueryMapping;
use facetry_app::SearchRoot;
use facetry_app::routers::{History, Routing};
use facetry_app::widgets::{
    Calendar, ClearRefinements, Hits, Item, MenuSelect, Pagination, SearchBox, Stats,
};
use jiff::Timestamp;
use leptos::prelude::*;

/// Only this one zone is compiled into the bundle.
static NEW_YORK: jiff::tz::TimeZone = jiff::tz::get!("America/New_York");

#[derive(serde::Deserialize)]
struct Concert {
    name: String,
    venue: String,
    date: i64,
}

fn concert(concert: Item<Concert>) -> impl IntoView {
    let time = NEW_YORK.to_datetime(Timestamp::from_millisecond(concert.date).unwrap_or_default());
    let details =
        format!("{} at {:02}:{:02}, {}", time.date(), time.hour(), time.minute(), concert.venue);
    view! { {concert.name.clone()} <small>{details}</small> }
}

/// The page.
#[component]
pub fn Concerts() -> impl IntoView {
    let zone = TimeZone::new("New York", |second| {
        NEW_YORK.to_offset(Timestamp::from_second(second).unwrap_or_default()).seconds()
    });
    let routing = Routing::new(History::new(), QueryMapping::single_index("concerts"));
    view! {
        <h1>"Concerts"</h1>
        <SearchRoot index="concerts" routing>
            <SearchBox placeholder="Band or venue" />
            <div class="columns">
                <section>
                    <Calendar attribute="date" unit=TimeUnit::Milliseconds zone opens_at=Day::new(2027, 3, 1) first_weekday=6 />
                    <MenuSelect attribute="venue" label="Venue" />
                    <ClearRefinements />
                </section>
                <section>
                    <Stats />
                    <Hits<Concert> item=concert />
                </section>
            </div>
            <Pagination />
        </SearchRoot>
    }
}
