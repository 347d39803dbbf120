//! Deciding when to search, and which answers to show.

use std::sync::Arc;
use std::time::Duration;

use facetry::search::SearchError;
use facetry::{Batch, Searched};
use leptos::prelude::*;

use super::navigation;
use crate::Status;
use crate::root::Root;

/// How many answers are kept for Back and Forward.
const KEPT_ANSWERS: usize = 20;

#[derive(Default)]
pub(crate) struct Requests {
    /// The fingerprint of the batch that was last sent, or that the server ran.
    latest: Option<String>,
    /// Batches are numbered as they are sent.
    sent: u32,
    /// The number of the batch whose results are on the page.
    shown: u32,
    is_scheduled: bool,
    /// Set by Back and Forward, which should show what was there before.
    pub(super) may_reuse: bool,
    /// The last is on the page.
    answers: Vec<Searched>,
}

impl Requests {
    pub(crate) fn after(fingerprint: Option<String>, searched: Searched) -> Self {
        Self { latest: fingerprint, answers: vec![searched], ..Self::default() }
    }

    /// A scope whose requests are those on the page is never searched again.
    fn reusable(&self) -> Vec<Searched> {
        let skipped = if self.may_reuse { 0 } else { self.answers.len().saturating_sub(1) };
        self.answers[skipped..].to_vec()
    }
}

pub(crate) fn refresh(root: &Arc<Root>) {
    let mut session = root.session();
    (session.requests.latest, session.requests.answers) = (None, Vec::new());
    drop(session);
    schedule(root);
}

/// Searches once the widgets that an action adds or removes have settled, if anything changed.
pub(crate) fn schedule(root: &Arc<Root>) {
    if !std::mem::replace(&mut root.session().requests.is_scheduled, true) {
        let root = Arc::clone(root);
        set_timeout(move || start(root), Duration::ZERO);
    }
}

fn start(root: Arc<Root>) {
    root.session().requests.is_scheduled = false;
    let widgets = root.widgets();
    if root.session().is_disposed || navigation::fit_to_widgets(&root, &widgets) {
        return;
    }
    if let Err(mistake) = widgets.check() {
        let message = mistake.to_string();
        leptos::leptos_dom::logging::console_error(&message);
        root.session().requests.latest = None;
        root.progress.set((Status::Error, Some(SearchError::Invalid(message))));
        return;
    }
    let (state, known) = (root.state.get_untracked(), root.session().requests.reusable());
    let batch = Batch::new(&widgets, &state, &known);
    let (fingerprint, requests) = (Some(batch.fingerprint()), batch.requests());

    let mut session = root.session();
    let is_same =
        std::mem::replace(&mut session.requests.latest, fingerprint.clone()) == fingerprint;
    // A state may change with no effect on the search. The results then belong to it as well.
    if is_same && (!requests.is_empty() || *root.shown.read_untracked().state() == state) {
        return;
    }
    session.requests.sent += 1;
    let number = session.requests.sent;
    drop(session);

    if !requests.is_empty() {
        show_loading(&root, number);
    }
    wasm_bindgen_futures::spawn_local(async move {
        let responses = root.options.client.search(requests, root.key.as_deref()).await;
        finish(&root, number, responses.and_then(|responses| batch.merge(responses)));
    });
}

/// Typing on while the backend is slow does not start the wait for "stalled" again.
fn show_loading(root: &Arc<Root>, number: u32) {
    let status = root.progress.read_untracked().0;
    if status != Status::Stalled {
        root.progress.set((Status::Loading, None));
    }
    let (delay, root) = (root.options.stalled_delay, Arc::clone(root));
    let stall = move || {
        let is_unanswered = root.session().requests.shown < number;
        if is_unanswered && root.progress.read_untracked().0 == Status::Loading {
            root.progress.set((Status::Stalled, None));
        }
    };
    set_timeout(stall, delay);
}

/// An answer is shown unless a newer one is there. Only the newest batch sets the status.
fn finish(root: &Root, number: u32, outcome: Result<Searched, SearchError>) {
    let mut session = root.session();
    let requests = &mut session.requests;
    let progress = (number == requests.sent).then(|| match &outcome {
        Ok(_) => (Status::Idle, None),
        Err(error) => (Status::Error, Some(error.clone())),
    });
    let searched = outcome.ok().filter(|_| number > requests.shown);
    if let Some(searched) = &searched {
        requests.shown = number;
        requests.answers.retain(|kept| kept.state() != searched.state());
        if requests.answers.len() >= KEPT_ANSWERS {
            requests.answers.remove(0);
        }
        requests.answers.push(searched.clone());
    }
    drop(session);
    searched.into_iter().for_each(|searched| root.shown.set(searched));
    progress.into_iter().for_each(|progress| root.progress.set(progress));
}
