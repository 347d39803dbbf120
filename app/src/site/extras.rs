//! The widgets that a site has only if its config asks for them.

use std::sync::Arc;

use facetry::connectors::Configure;
use facetry::search::Hit;
use leptos::prelude::*;
use serde_json::Value;

use super::{Recommended, SUGGESTIONS_ENDING, Site, card};
use crate::erased::Erased;
use crate::widgets::{Autocomplete, PoweredBy, QueryRules, Source, TrendingItems};
use crate::{Insights, Middleware, Phrase};

const QUERIES: u32 = 4;
const SUGGESTIONS: u32 = 6;

pub(super) fn autocomplete(site: &Arc<Site>) -> AnyView {
    let names = |names: &[&str]| names.iter().copied().map(str::to_owned).collect();
    let parameters = Configure::new()
        .with_hits_per_page(SUGGESTIONS)
        .with_attributes_to_retrieve(names(&["name", "url"]))
        .with_attributes_to_highlight(names(&["name"]));
    let records = Source::new(&site.wording.say(Phrase::AllItems), &site.index, "name");
    let queries = Source::new(
        &site.wording.say(Phrase::Search),
        &[&site.index, SUGGESTIONS_ENDING].concat(),
        "query",
    )
    .with_parameters(Configure::new().with_hits_per_page(QUERIES));
    let site = Arc::clone(site);
    let records = records.with_parameters(parameters).with_link(move |hit: &Hit| site.url_of(hit));
    view! { <Autocomplete sources=vec![queries, records] /> }.erased()
}

pub(super) fn banners(site: &Site) -> Option<AnyView> {
    let banner = |data: Value| {
        let text = |key: &str| data["banner"][key].as_str().map(str::to_owned);
        let link = text("link").filter(|link| card::own_url(Some(link)).is_some());
        text("text").map(|text| view! { <p class="banner"><a href=link>{text}</a></p> }).erased()
    };
    site.has_banners.then(|| view! { <QueryRules item=Callback::new(banner) /> }.erased())
}

pub(super) fn powered_by(site: &Site) -> Option<AnyView> {
    let link = site.powered_by.clone()?;
    Some(view! { <PoweredBy name=link.label url=link.url /> }.erased())
}

pub(super) fn trending(site: &Arc<Site>) -> Option<AnyView> {
    site.recommendations.contains(&Recommended::Trending).then(|| {
        let (item, parameters) = (card::item(site, false), site.card_parameters(0));
        view! { <div class=site.cards_class()><TrendingItems<serde::de::IgnoredAny> item parameters /></div> }.erased()
    })
}

/// Clicks are sent only where they are used. The token is new with each page, so it follows nobody.
pub(super) fn middleware(site: &Site) -> Vec<Arc<dyn Middleware>> {
    let is_used = crate::IS_BROWSER && site.sends_clicks;
    let insights = site.api.as_deref().filter(|_| is_used).map(|api| {
        let token = ((web_sys::js_sys::Math::random() * 1e15) as u64).to_string();
        Arc::new(Insights::new(api, &token).without_views()) as Arc<dyn Middleware>
    });
    insights.into_iter().collect()
}
