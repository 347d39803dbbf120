//! What every page has.

use leptos::prelude::*;

use super::Site;
use crate::erased::Erased;
use crate::widgets::{SearchBox, form};
use crate::{Phrase, Status, use_search, use_wording};

pub(super) fn header(site: &Site) -> AnyView {
    let wording = &site.wording;
    let search = use_search();
    let notice = site
        .is_generated
        .then(|| view! { <p class="demo-notice">{wording.say(Phrase::Generated)}</p> });
    view! {
        <header class="masthead" data-loading=move || search.status() == Status::Loading>
            <a class="skip-link" href="#content">{wording.say(Phrase::SkipToContent)}</a>
            {notice}
            <div class="masthead-row">
                <a class="site-name" href=site.home.clone()>{site.name.clone()}</a>
                {site.endpoint.is_some().then(|| view! { <SearchBox /> })}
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
        search.retry();
    };
    let message = move || {
        (search.status() == Status::Failed).then(|| {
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
