//! Plays actions on the library, for the comparison with instantsearch.js.
//!
//! Each line of standard input is a case: `{mapping, scopes, widgets, url, actions}`, with widgets written as
//! InstantSearch's connectors take them. Each line of output lists the state, the query string and
//! the requests at the start of that case and after each of its actions.

use std::error::Error;
use std::io::{BufRead, Write};
use std::sync::Arc;

use facetry::connectors::*;
use facetry::routing::{QueryMapping, RouteState, StateMapping};
use facetry::search::{BoundingBox, Point};
use facetry::{Batch, IndexState, Range, Results, Scope, wire};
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
) -> (Arc<dyn Connector>, Action) {
    (Arc::new(connector.clone()), Box::new(move |state, argument| act(&connector, state, argument)))
}

fn widget(options: &Value) -> Result<(Arc<dyn Connector>, Action), String> {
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
        "clearRefinements" => with(ClearRefinements::new(), |_, state, _| state.clone()),
        "infiniteHits" => with(InfiniteHits::new(), |_, state, _| state.clone()),
        "autocomplete" => {
            let sources = vec![(INDEX.to_owned(), Configure::new())];
            with(Autocomplete::new(sources), |own, state, query| own.refine(state, text(query)))
        }
        "geoSearch" => with(GeoSearch::new(), |own, state, bounds| {
            let corner = |name: &str| {
                Point::new(bounds[name]["lat"].as_f64()?, bounds[name]["lng"].as_f64()?)
            };
            let corners = corner("northEast").zip(corner("southWest"));
            own.refine(
                state,
                corners.map(|(one, other)| Area::Inside(BoundingBox::new(one, other))),
            )
        }),
        "queryRules" => {
            with(QueryRules::new().with_tracked(texts(&options["tracked"])), |_, state, _| {
                state.clone()
            })
        }
        "configure" => {
            let filters = options["searchParameters"]["optionalWords"].clone();
            with(Configure::new().with_parameter("optionalWords", filters), |_, state, _| {
                state.clone()
            })
        }
        other => return Err(format!("no connector is called {other}")),
    })
}

fn replay(case: &Value) -> Result<Value, Box<dyn Error>> {
    let widgets = each(&case["widgets"], widget).into_iter().collect::<Result<Vec<_>, _>>()?;
    let options = each(&case["widgets"], Value::clone);
    let id_of = |at: usize| options[at]["scope"].as_str().unwrap_or(INDEX);
    let scope = |id: &str| {
        let own = widgets.iter().enumerate().filter(|(at, _)| id_of(*at) == id);
        own.fold(Scope::new(id), |scope, (_, (connector, _))| {
            scope.with_shared(Arc::clone(connector))
        })
    };
    // Each of the further scopes is inside the one before it.
    let ids = [vec![INDEX.to_owned()], texts(&case["scopes"])].concat();
    let scopes = ids.iter().rev().map(|id| scope(id));
    let tree = scopes.reduce(|inner, outer| outer.with_child(inner)).ok_or("no scope")?;
    let mapping = if case["mapping"] == "simple" {
        QueryMapping::simple()
    } else {
        QueryMapping::single_index(INDEX)
    };
    let route = RouteState::parse(&format!("/?{}", text(&case["url"])));
    let mut states = vec![mapping.read(&route, &tree).ok_or("the URL cannot be read")?];
    let (mut loaded, mut results) = (LoadedPages::default(), Results::default());
    results.pages = 25;
    for (step, action) in case["actions"].as_array().into_iter().flatten().enumerate() {
        let at = count(&action["widget"]) as usize;
        let (_, act) = widgets.get(at).ok_or("no such widget")?;
        loaded.add(states[step].index(INDEX), &results);
        if options[at]["type"] == "clearRefinements" {
            states.push(
                ClearRefinements::new()
                    .clear_all(&tree, &states[step])
                    .ok_or("nothing to clear")?,
            );
            continue;
        }
        let next = match text(&options[at]["type"]) {
            "infiniteHits" => loaded.next().ok_or("no further page")?,
            _ => act(states[step].index(id_of(at)), &action["argument"]),
        };
        states.push(tree.refine(&states[step], id_of(at), next));
    }
    let snapshots = states.into_iter().map(|state| {
        let requests = Batch::new(&tree, &state, &[]).requests();
        let batch: Value = serde_json::from_str(&wire::encode_requests(&requests))?;
        let url = mapping.url(&state);
        Ok(json!({ "state": state.to_json(), "url": url.trim_start_matches('?'), "requests": batch["requests"] }))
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
