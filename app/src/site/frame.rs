//! What every page has.

use std::sync::Arc;

use leptos::prelude::*;

use super::{Extra, Site};
use crate::erased::Erased;
use crate::widgets::SearchBox;
use crate::{Phrase, Status, form, use_search, use_wording};

pub(super) fn header(site: &Arc<Site>) -> AnyView {
    let wording = &site.wording;
    let search = use_search();
    let notice = site
        .is_generated
        .then(|| view! { <p class="demo-notice">{wording.say(Phrase::Generated)}</p> });
    let plain = || view! { <SearchBox /> }.erased();
    let search_box =
        site.api.is_some().then(|| site.extra(Extra::Autocomplete).unwrap_or_else(plain));
    let is_loading = move || matches!(search.status(), Status::Loading | Status::Stalled);
    view! {
        <header class="masthead" data-loading=is_loading>
            <a class="skip-link" href="#content">{wording.say(Phrase::SkipToContent)}</a>
            {notice}
            <div class="masthead-row">
                <a class="site-name" href=site.home.clone()>{site.name.clone()}</a>
                {search_box}
            </div>
        </header>
    }
    .erased()
}

/// Says that a search failed, and offers to send it again.
pub(super) fn failure() -> AnyView {
    let (search, wording) = (use_search(), use_wording());
    let retry = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        search.refresh();
    };
    let message = move || {
        (search.status() == Status::Error).then(|| {
            view! {
                <form class="failure" action=form::action(search) on:submit=retry>
                    <p role="alert">{wording.say(Phrase::Failed)}</p>
                    {form::hidden_fields(search, |state| state)}
                    <button class="button" type="submit">{wording.say(Phrase::Retry)}</button>
                </form>
            }
        })
    };
    message.erased()
}
