//! Plays actions on the library, for the comparison with instantsearch.js.
//!
//! Each line of standard input is a case: `{mapping, widgets, url, actions}`, with widgets written as
//! InstantSearch's connectors take them. Each line of output lists the state, the query string and
//! the requests at the start of that case and after each of its actions.

use std::error::Error;
use std::io::{BufRead, Write};

use facetry::connectors::*;
use facetry::routing::{QueryMapping, RouteState};
use facetry::{IndexState, Plan, Range, Results, UiState, wire};
use serde_json::{Value, json};

const INDEX: &str = "products";

type Action = Box<dyn Fn(&IndexState, &Value) -> IndexState>;

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn count(value: &Value) -> u32 {
    value.as_u64().unwrap_or_default() as u32
}

fn each<T>(list: &Value, item: impl Fn(&Value) -> T) -> Vec<T> {
    list.as_array().into_iter().flatten().map(item).collect()
}

fn texts(list: &Value) -> Vec<String> {
    each(list, |item| text(item).to_owned())
}

fn band(item: &Value) -> Range {
    Range::new(item["start"].as_f64(), item["end"].as_f64())
}

fn with<C: Connector + Clone + 'static>(
    connector: C,
    act: fn(&C, &IndexState, &Value) -> IndexState,
) -> (Box<dyn Connector>, Action) {
    (Box::new(connector.clone()), Box::new(move |state, argument| act(&connector, state, argument)))
}

fn widget(options: &Value) -> Result<(Box<dyn Connector>, Action), String> {
    let (attribute, items) = (text(&options["attribute"]), &options["items"]);
    let limit = options["limit"].as_u64().unwrap_or(10) as u32;
    Ok(match text(&options["type"]) {
        "searchBox" => with(SearchBox::new(), |own, state, query| own.refine(state, text(query))),
        "pagination" => {
            with(Pagination::new(), |own, state, page| own.refine(state, count(page) + 1))
        }
        "refinementList" => {
            let operator = if options["operator"] == "and" { Operator::And } else { Operator::Or };
            let list = RefinementList::new(attribute).with_limit(limit).with_operator(operator);
            with(list, |own, state, value| own.toggle(state, text(value)))
        }
        "menu" => with(Menu::new(attribute).with_limit(limit), |own, state, value| {
            own.toggle(state, text(value))
        }),
        "hierarchicalMenu" => {
            with(HierarchicalMenu::new(texts(&options["attributes"])), |own, state, path| {
                own.refine(state, &texts(path))
            })
        }
        "range" => with(RangeInput::new(attribute), |own, state, bounds| {
            own.refine(state, &Results::default(), band(bounds))
        }),
        "numericMenu" => {
            let bands = each(items, |item| (text(&item["label"]).to_owned(), band(item)));
            with(NumericMenu::new(attribute, bands), |own, state, item| {
                own.refine(state, band(item))
            })
        }
        "ratingMenu" => {
            with(RatingMenu::new(attribute), |own, state, stars| own.toggle(state, count(stars)))
        }
        "toggleRefinement" => {
            let toggle =
                ToggleRefinement::new(attribute).with_on(options["on"].as_str().unwrap_or("true"));
            let toggle =
                options["off"].as_str().into_iter().fold(toggle, ToggleRefinement::with_off);
            with(toggle, |own, state, _| own.toggle(state))
        }
        "sortBy" => {
            let indices = each(items, |item| {
                (text(&item["value"]).to_owned(), text(&item["label"]).to_owned())
            });
            with(SortBy::new(indices), |own, state, index| own.refine(state, text(index)))
        }
        "hitsPerPage" => {
            let sizes = HitsPerPage::new(
                count(&items[0]["value"]),
                each(items, |item| count(&item["value"])),
            );
            with(sizes, |own, state, size| own.refine(state, count(size)))
        }
        "clearRefinements" => with(ClearRefinements::new(), |own, state, _| {
            own.clear(state).unwrap_or_else(|| state.clone())
        }),
        other => return Err(format!("no connector is called {other}")),
    })
}

fn replay(case: &Value) -> Result<Value, Box<dyn Error>> {
    let widgets = each(&case["widgets"], widget).into_iter().collect::<Result<Vec<_>, _>>()?;
    let connectors = || widgets.iter().map(|(connector, _)| connector.as_ref());
    let mapping = if case["mapping"] == "simple" {
        QueryMapping::simple()
    } else {
        QueryMapping::single_index(INDEX)
    };
    let route = RouteState::parse(&format!("/?{}", text(&case["url"])));
    let mut states = vec![mapping.read(&route).index(INDEX).understood_by(connectors())];
    for (step, action) in case["actions"].as_array().into_iter().flatten().enumerate() {
        let (_, act) = widgets.get(count(&action["widget"]) as usize).ok_or("no such widget")?;
        states.push(act(&states[step], &action["argument"]));
    }
    let snapshots = states.into_iter().map(|state| {
        let batch: Value = serde_json::from_str(&wire::encode_requests(
            Plan::new(INDEX, &state, connectors()).requests(),
        ))?;
        let url = mapping.query_string(&UiState::default().with_index(INDEX, state.clone()));
        Ok(json!({ "state": state.to_json(), "url": url, "requests": batch["requests"] }))
    });
    snapshots.collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut out = std::io::stdout().lock();
    for line in std::io::stdin().lock().lines() {
        writeln!(out, "{}", replay(&serde_json::from_str(&line?)?)?)?;
    }
    Ok(())
}
