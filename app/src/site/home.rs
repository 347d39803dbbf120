use std::sync::Arc;

use facetry::{IndexState, Refinement};
use leptos::prelude::*;

use super::{Extra, Home, Link, Site, Tile, card, frame};
use crate::erased::Erased;
use crate::widgets::Configure;
use crate::{Phrase, use_search};

const POPULAR_ITEMS: u32 = 12;

pub(super) fn view(site: &Arc<Site>, home: &Home) -> AnyView {
    let wording = &site.wording;
    let tiles = (!home.tiles.is_empty()).then(|| {
        view! {
            <section>
                <h2>{wording.say(Phrase::Categories)}</h2>
                <ul class="tiles">{home.tiles.iter().map(|category| tile(site, category)).collect_view()}</ul>
            </section>
        }
    });
    let landings = home.landings.iter().map(|(label, links)| {
        let links = links
            .iter()
            .cloned()
            .map(|Link { label, url }| view! { <li><a href=url>{label}</a></li> });
        view! {
            <section>
                <h2>{label.clone()}</h2>
                <ul class="pills">{links.collect_view()}</ul>
            </section>
        }
    });
    let parameters = site.card_parameters(POPULAR_ITEMS);
    let everything = use_search().page_link(IndexState::default());
    view! {
        <div class="home">
            <Configure parameters />
            <section class="hero">
                <h1>{home.text.heading.clone()}</h1>
                <p>{home.text.intro.clone()}</p>
                <a class="button button-primary" {..everything}>{wording.say(Phrase::BrowseAll)}</a>
            </section>
            {frame::failure()}
            {tiles}
            {site.extra(Extra::Trending)}
            <section>
                <h2>{wording.say(Phrase::Popular)}</h2>
                {card::hits(site, home.tiles.is_empty())}
            </section>
            {landings.collect_view()}
        </div>
    }
    .erased()
}

fn tile(site: &Site, tile: &Tile) -> impl IntoView + use<> {
    let top = site.category_levels.first().map_or("", String::as_str);
    let link = use_search()
        .page_link(IndexState::default().with_refinement(top, Refinement::Path(tile.path.clone())));
    view! {
        <li>
            <a class="tile" {..link}>
                {site.card.has_image.then(|| card::picture(site, tile.image.as_deref(), true))}
                <span class="tile-name">{tile.path.last().cloned()}</span>
                " "
                <span class="tile-count">{site.wording.locale().count(tile.count)}</span>
            </a>
        </li>
    }
}
