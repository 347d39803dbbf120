//! The pages that search: the home page, categories, landing pages and "not found".

use std::sync::Arc;

use facetry::routing::RouteState;
use facetry::seo::Verdict;
use facetry::{IndexState, Plan, Refinement, Results, ServerState};
use facetry_app::Phrase;
use facetry_app::site::{Heading, Landing, Link, Page, PageData, page_view};
use facetry_app::ssr::{self, Widgets};

use super::document::{Document, Indexed};
use super::instantsearch::OldLink;
use super::{Reply, structured_data};
use crate::website::{Edition, Listing, PageId, Subject, Website};

/// A page whose widgets are known, and whose search is still to run.
struct Draft<'a> {
    website: &'a Website,
    edition: &'a Edition,
    page: Arc<Page>,
    widgets: Widgets,
}

impl<'a> Draft<'a> {
    fn new(website: &'a Website, edition: &'a Edition, page: Arc<Page>) -> Self {
        let data = PageData {
            site: Arc::clone(&edition.site),
            page: Arc::clone(&page),
            searched: ServerState::default(),
        };
        Self { website, edition, page, widgets: ssr::collect(|| page_view(data)) }
    }

    async fn search(&self, state: IndexState) -> ServerState {
        let plan = Plan::new(&self.edition.site.index, &state, self.widgets.iter());
        let results = self
            .website
            .backend
            .search(plan.requests())
            .await
            .and_then(|responses| plan.merge(responses));
        ServerState::new(state, &plan, results.ok())
    }

    fn render(self, searched: ServerState, status: u16, indexed: Option<Indexed>) -> Reply {
        let site = &self.edition.site;
        let nothing = Results::default();
        let Heading(text) = Heading::of(
            site,
            &self.page,
            true,
            &searched.state,
            searched.results.as_ref().unwrap_or(&nothing),
        );
        let data = PageData { site: Arc::clone(site), page: self.page, searched };
        let state = site.endpoint.as_ref().and_then(|_| serde_json::to_string(&data).ok());
        let document =
            Document { title: text.title, indexed, state, view: ssr::render(|| page_view(data)) };
        Reply::Html { status, body: document.write(self.website, self.edition) }
    }
}

pub(super) async fn home(website: &Website, edition: &Edition) -> Reply {
    let draft = Draft::new(website, edition, Arc::clone(&edition.home));
    let searched = draft.search(IndexState::default()).await;
    let verdict = Verdict::of(&edition.site.listing_mapping(), &searched);
    let indexed = (verdict == Verdict::Indexable).then(|| Indexed {
        page: PageId::Home,
        description: edition.home_description.clone(),
        image: edition.directory.listings[0].image.clone(),
        structured_data: vec![structured_data::website(website, edition)],
    });
    draft.render(searched, verdict.status(), indexed)
}

/// `page_in_path` is above 1 only in an export. `is_respelled` says that the path is not the listing's own.
pub(super) async fn listing(
    website: &Website,
    edition: &Edition,
    place: usize,
    page_in_path: u32,
    route: &RouteState,
    is_respelled: bool,
) -> Reply {
    let listing = &edition.directory.listings[place];
    let draft = Draft::new(website, edition, Arc::new(page_of(listing)));
    let (mapping, widgets) = (edition.site.mapping(&draft.page), &draft.widgets);
    let mut state = mapping.read(route, listing.subject.names().to_vec(), widgets.iter());
    if page_in_path > 1 {
        state = state.with_page(page_in_path);
    }
    if is_respelled || mapping.is_misspelled(route, widgets.iter()) {
        let foreign = mapping.foreign_parameters(route, widgets.iter());
        return Reply::Moved(mapping.url_with(&state, foreign));
    }
    let searched = draft.search(state).await;
    let (verdict, page) = (Verdict::of(&mapping, &searched), searched.state.page());
    let indexed = (verdict == Verdict::Indexable).then(|| Indexed {
        page: PageId::Listing { listing: place, page },
        description: match page {
            1 => listing.description.clone(),
            _ => format!(
                "{} – {}",
                edition.site.wording.fill(Phrase::Page, &page.to_string()),
                listing.description
            ),
        },
        image: listing.image.clone(),
        structured_data: vec![structured_data::breadcrumbs(website, &trail(edition, listing))],
    });
    draft.render(searched, verdict.status(), indexed)
}

/// Sends one of InstantSearch's URLs to ours.
pub(super) fn moved(website: &Website, edition: &Edition, place: usize, old: OldLink) -> Reply {
    let listing = &edition.directory.listings[place];
    let draft = Draft::new(website, edition, Arc::new(page_of(listing)));
    let mapping = edition.site.mapping(&draft.page);
    let (state, foreign) =
        old.translate(&edition.site, &mapping, listing.subject.names(), &draft.widgets);
    Reply::Moved(mapping.url_with(&state, foreign))
}

/// A 404 that is still a working listing, of the category nearest to what was asked for.
pub(super) async fn missing(website: &Website, edition: &Edition, nearest: usize) -> Reply {
    let draft = Draft::new(website, edition, Arc::new(Page::Missing));
    let names = edition.directory.listings[nearest].subject.names().to_vec();
    let top = edition.site.category_levels.first().map_or("", String::as_str);
    let searched =
        draft.search(IndexState::default().with_refinement(top, Refinement::Path(names))).await;
    draft.render(searched, Verdict::NotFound.status(), None)
}

fn page_of(listing: &Listing) -> Page {
    match &listing.subject {
        Subject::Category(_) => Page::Listing,
        Subject::Value { attribute, spellings } => Page::Landing(Landing {
            path: listing.path.clone(),
            attribute: attribute.clone(),
            values: spellings.clone(),
            text: listing.text.clone(),
        }),
    }
}

/// The pages from the home page down to a listing, as its breadcrumb shows them.
pub(super) fn trail(edition: &Edition, listing: &Listing) -> Vec<Link> {
    let wording = &edition.site.wording;
    let mut trail = vec![Link { label: wording.say(Phrase::Home), url: edition.site.home.clone() }];
    match &listing.subject {
        Subject::Value { .. } => {
            trail.push(Link { label: listing.text.heading.clone(), url: listing.path.clone() })
        }
        Subject::Category(names) => trail.extend((0..=names.len()).filter_map(|depth| {
            let label =
                names[..depth].last().cloned().unwrap_or_else(|| wording.say(Phrase::AllItems));
            Some(Link { label, url: edition.directory.category(&names[..depth])?.path.clone() })
        })),
    }
    trail
}
