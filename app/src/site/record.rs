//! A record's own page. Nothing on it changes, so it is not hydrated.
#![allow(missing_docs)]

use std::sync::Arc;

use facetry::search::Hit;
use facetry::{Results, ServerState};
use leptos::either::Either;
use leptos::prelude::*;

use super::{Link, Site, card, frame};
use crate::erased::Erased;
use crate::{Phrase, SearchRoot};

pub struct RecordPage {
    pub hit: Hit,
    /// The pages above it, from the home page down.
    pub trail: Vec<Link>,
    pub byline: Option<Detail>,
    pub details: Vec<Detail>,
    /// The heading of the related records.
    pub related_label: String,
    pub related: Results,
}

/// A field of a record. A value that has a landing page comes with its URL.
pub struct Detail {
    pub label: String,
    pub values: Vec<(String, Option<String>)>,
}

pub fn record_view(site: Arc<Site>, mut page: RecordPage) -> AnyView {
    provide_context(Arc::clone(&site.wording));
    let has_related = !page.related.hits.is_empty();
    let mut initial = ServerState::default();
    initial.results = Some(std::mem::take(&mut page.related));
    let mapping = site.listing_mapping();
    view! {
        <SearchRoot mapping initial endpoint="">
            {content(&site, page, has_related)}
        </SearchRoot>
    }
    .erased()
}

fn content(site: &Arc<Site>, page: RecordPage, has_related: bool) -> AnyView {
    let RecordPage { hit, trail, byline, details, related_label, .. } = page;
    let wording = &site.wording;
    let name = hit.text("name").unwrap_or_default().to_owned();
    let trail = trail.into_iter().map(|Link { label, url }| {
        view! { <li class="ais-Breadcrumb-item"><a class="ais-Breadcrumb-link" href=url>{label}</a></li> }
    });
    let picture = hit.text("image").and_then(|address| card::picture_url(site, address)).map(|source| {
        view! { <div class="picture"><img src=source alt=name.clone() width="400" height="400" /></div> }
    });
    let lines =
        hit.text("description").unwrap_or_default().lines().filter(|line| !line.trim().is_empty());
    let details = (!details.is_empty()).then(|| {
        let rows = details
            .into_iter()
            .map(|Detail { label, values }| view! { <dt>{label}</dt> <dd>{listed(values)}</dd> });
        view! {
            <h2>{wording.say(Phrase::Details)}</h2>
            <dl class="details">{rows.collect_view()}</dl>
        }
    });
    let related = has_related.then(|| {
        view! { <section class="related"><h2>{related_label}</h2> {card::hits(site, false)}</section> }
    });
    view! {
        {frame::header(site)}
        <main id="content" tabindex="-1">
            <nav class="ais-Breadcrumb" aria-label=wording.say(Phrase::Breadcrumb)>
                <ol class="ais-Breadcrumb-list">{trail.collect_view()}</ol>
            </nav>
            <article class=["record ", site.cards_class()].concat()>
                {picture}
                <div class="record-text">
                    {byline.map(|byline| view! { <p class="byline">{listed(byline.values)}</p> })}
                    <h1>{name.clone()}</h1>
                    {card::figures(site, &hit)}
                    {lines.map(|line| view! { <p class="description">{line.to_owned()}</p> }).collect_view()}
                    {details}
                </div>
            </article>
            {related}
        </main>
    }
    .erased()
}

fn listed(values: Vec<(String, Option<String>)>) -> impl IntoView {
    let items = values.into_iter().enumerate().map(|(at, (text, url))| {
        let item = match url {
            Some(url) => Either::Left(view! { <a href=url>{text}</a> }),
            None => Either::Right(text),
        };
        ((at > 0).then_some(", "), item)
    });
    items.collect_view()
}
