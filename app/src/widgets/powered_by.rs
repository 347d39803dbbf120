use leptos::prelude::*;

use crate::erased::Erased;
use crate::{Phrase, use_wording};

/// Credits the search's provider, as some of their plans demand. It takes no part in the search.
#[component]
pub fn PoweredBy(
    /// The provider.
    #[prop(default = "Algolia".into(), into)]
    name: String,
    /// Its site.
    #[prop(default = "https://www.algolia.com/".into(), into)]
    url: String,
) -> impl IntoView {
    view! {
        <div class="ais-PoweredBy">
            <a class="ais-PoweredBy-link" href=url rel="noopener">
                {use_wording().fill(Phrase::PoweredBy, &name)}
            </a>
        </div>
    }
    .erased()
}
