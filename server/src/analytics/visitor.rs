//! Turning a person's requests into searches, visits and clicks.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use axum::http::{HeaderMap, header};
use facetry::routing::RouteState;
use facetry::search::{RequestKind, SearchRequest, SearchResponse};
use facetry_app::site::interpretation_in;

use crate::text::one_line;
use crate::website::{Edition, Website};

/// A query that follows its own start within this time is the same search, typed on.
const TYPING_PAUSE: Duration = Duration::from_secs(4);
const MAX_REMEMBERED: usize = 10_000;
const MAX_QUERY_CHARS: usize = 64;
/// As many digits may be a telephone, card or order number, unless they are a product's.
const PERSONAL_DIGITS: usize = 6;
const CRAWLER_WORDS: [&str; 7] = ["bot", "crawl", "spider", "slurp", "yeti", "google-", "facetry"];

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

/// A person whose request is being answered.
pub(crate) struct Visitor<'a> {
    website: &'a Website,
    key: u64,
    /// The query of the page that they come from.
    came_from: Option<String>,
}

/// What a visit to a page counts for.
pub(crate) struct Seen {
    pub(crate) index: String,
    /// `None` for a record's page, which is a click.
    pub(crate) results: Option<Sight>,
}

/// The first page of some results.
pub(crate) struct Sight {
    pub(crate) query: String,
    pub(crate) category: String,
    /// Whether it has filters or a sort.
    pub(crate) is_refined: bool,
    /// Whether it may be one of the searches that typing sends.
    pub(crate) is_typed: bool,
    pub(crate) hits: u64,
    /// Whether the hits are for the very query, with no word ignored or read as something else.
    pub(crate) is_verbatim: bool,
}

pub(super) struct LastSeen {
    query: String,
    category: String,
    /// What was counted for it: the query unless that is withheld, and whether it found nothing.
    counted: Option<(Option<String>, bool)>,
    is_clicked: bool,
    at: Instant,
}

pub(crate) fn is_crawler(agent: &str) -> bool {
    let agent = agent.to_lowercase();
    CRAWLER_WORDS.iter().any(|word| agent.contains(word))
}

fn tidy(query: &str) -> String {
    one_line(&query.to_lowercase())
}

/// Digits that the catalogue has are a code, and others may be a phone number.
fn may_be_personal(query: &str, is_in_catalogue: bool) -> bool {
    let digits = query.chars().filter(|c| c.is_numeric()).count();
    query.contains(['@', '＠'])
        || query.chars().count() > MAX_QUERY_CHARS
        || (digits >= PERSONAL_DIGITS && !is_in_catalogue)
}

impl<'a> Visitor<'a> {
    /// `None` for a crawler, for a page that is only fetched ahead, and on a site without analytics.
    pub(crate) fn of(website: &'a Website, headers: &HeaderMap) -> Option<Self> {
        let text = |name: &str| {
            headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
        };
        let agent = text(header::USER_AGENT.as_str());
        let is_person = !is_crawler(agent) && text("sec-purpose").is_empty();
        (is_person && website.project.file.config.analytics != Some(false)).then(|| {
            let referring = text(header::REFERER.as_str())
                .split_once('?')
                .map(|(_, query)| RouteState::parse(&format!("/?{query}")));
            let came_from = referring.and_then(|route| route.values("query").next().map(tidy));
            Self {
                website,
                key: HASHER.hash_one([agent, text("x-forwarded-for"), text("accept-language")]),
                came_from,
            }
        })
    }

    /// Counts a request to the API.
    pub(crate) fn asked(&self, request: &SearchRequest, response: &SearchResponse) {
        let is_seen = request.analytics
            && request.kind == RequestKind::Search
            && request.hits_per_page > 0
            && request.page == 0;
        let Some(edition) = self.website.edition_of(&request.index).filter(|_| is_seen) else {
            return;
        };
        let category = edition.category_in(request);
        let is_refined = request.facet_filters.len() > usize::from(category.is_some())
            || !request.numeric_filters.is_empty()
            || request.index != edition.site.index;
        self.saw(
            edition,
            &Sight {
                query: request.query.clone(),
                category: category.unwrap_or_default().to_owned(),
                is_refined,
                is_typed: true,
                hits: response.total,
                is_verbatim: interpretation_in(&response.user_data).is_null(),
            },
        );
    }

    /// Counts a request for a page.
    pub(crate) fn visited(&self, seen: &Seen) {
        let Some(edition) = self.website.edition_of(&seen.index) else { return };
        match &seen.results {
            Some(sight) => self.saw(edition, sight),
            None => self.clicked(edition, None),
        }
    }

    pub(crate) fn saw(&self, edition: &Edition, sight: &Sight) {
        let (query, index, mut state) =
            (tidy(&sight.query), &edition.site.index, self.website.analytics.state());
        let last = state.last_seen.remove(&self.key);
        let is_same_place = last.as_ref().is_some_and(|last| last.category == sight.category);
        let is_known = || {
            edition
                .directory
                .category(&sight.category.split(facetry::LEVEL_SEPARATOR).collect::<Vec<_>>())
                .is_some()
        };
        if !sight.category.is_empty()
            && (!is_same_place || (query.is_empty() && !sight.is_refined && !sight.is_typed))
            && is_known()
        {
            state.today(index).add_visits(&sight.category, 1);
        }
        let mut seen = LastSeen {
            query,
            category: sight.category.clone(),
            counted: None,
            is_clicked: false,
            at: Instant::now(),
        };
        match last {
            _ if seen.query.is_empty() => {}
            // Narrowing the results is no new search.
            Some(last) if last.query == seen.query && (sight.is_refined || !is_same_place) => {
                seen.is_clicked = last.is_clicked
            }
            last => {
                let is_typed_on = |last: &LastSeen| {
                    let is_edit = last.query != seen.query
                        && (seen.query.starts_with(&last.query)
                            || last.query.starts_with(&seen.query));
                    sight.is_typed
                        && is_edit
                        && !last.is_clicked
                        && last.at.elapsed() < TYPING_PAUSE
                };
                if let Some((query, is_empty)) =
                    last.filter(is_typed_on).and_then(|last| last.counted)
                {
                    state.today(index).add_search(query.as_deref(), [-1, -i64::from(is_empty), 0]);
                }
                let (kept, is_empty) = (
                    Some(seen.query.clone()).filter(|query| {
                        !may_be_personal(query, sight.hits > 0 && sight.is_verbatim)
                    }),
                    sight.hits == 0 && !sight.is_refined,
                );
                state.today(index).add_search(kept.as_deref(), [1, i64::from(is_empty), 0]);
                state.queries.extend(
                    kept.clone().map(|query| (facetry::wire::query_id(&sight.query), query)),
                );
                seen.counted = Some((kept, is_empty));
            }
        }
        if state.last_seen.len().max(state.queries.len()) > MAX_REMEMBERED {
            (state.last_seen, state.queries) = Default::default();
        }
        state.last_seen.insert(self.key, seen);
    }

    /// Counts a click for the search that an id names, or else for that of the page that they come from.
    pub(crate) fn clicked(&self, edition: &Edition, query_id: Option<&str>) {
        let mut state = self.website.analytics.state();
        let named = query_id.and_then(|id| state.queries.get(id)).cloned();
        let Some(query) = named.or(self.came_from.clone()).filter(|query| !query.is_empty()) else {
            return;
        };
        let last = state.last_seen.get_mut(&self.key).filter(|last| last.query == query);
        if !last.is_some_and(|last| std::mem::replace(&mut last.is_clicked, true)) {
            state.today(&edition.site.index).add_search(
                Some(query.as_str()).filter(|query| !may_be_personal(query, false)),
                [0, 0, 1],
            );
        }
    }
}
