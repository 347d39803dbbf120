//! Deciding when to search, and which answers to show.

use std::sync::Arc;
use std::time::Duration;

use facetry::{Plan, Results};
use leptos::prelude::*;

use super::transport;
use crate::search::Shown;
use crate::{Search, Status};

/// How many answers are kept for Back and Forward.
const KEPT_ANSWERS: usize = 20;

#[derive(Default)]
pub(crate) struct Requests {
    /// The fingerprint of the search that was last sent, or that the server ran.
    latest: String,
    /// Searches are numbered as they are sent.
    sent: u32,
    /// The number of the search whose results are on the page.
    shown: u32,
    is_scheduled: bool,
    /// Set by Back and Forward, which should show what was there before.
    pub(super) may_reuse: bool,
    answers: Vec<(String, Arc<Results>)>,
}

impl Requests {
    pub(crate) fn after(fingerprint: String, results: Option<Arc<Results>>) -> Self {
        let answers = results.into_iter().map(|results| (fingerprint.clone(), results)).collect();
        Self { latest: fingerprint, answers, ..Self::default() }
    }

    pub(crate) fn forget_latest(&mut self) {
        self.latest.clear();
    }

    fn kept(&self, fingerprint: &str) -> Option<Arc<Results>> {
        let answer =
            self.answers.iter().rev().find(|(kept, _)| self.may_reuse && kept == fingerprint);
        answer.map(|(_, results)| Arc::clone(results))
    }

    fn keep(&mut self, fingerprint: String, results: Arc<Results>) {
        self.answers.retain(|(kept, _)| *kept != fingerprint);
        if self.answers.len() >= KEPT_ANSWERS {
            self.answers.remove(0);
        }
        self.answers.push((fingerprint, results));
    }
}

/// Searches once the widgets that an action adds or removes have settled, if anything changed.
pub(crate) fn schedule(search: Search) {
    let was_scheduled = search
        .session
        .try_update_value(|session| std::mem::replace(&mut session.requests.is_scheduled, true));
    if was_scheduled == Some(false) {
        set_timeout(move || start(search), Duration::ZERO);
    }
}

fn start(search: Search) {
    let Some(mut session) = search.session.try_write_value() else {
        return;
    };
    let state = search.state.get_untracked();
    let plan = Plan::new(
        search.setup.read_value().mapping.index(),
        &state,
        session.widgets.iter().map(Arc::as_ref),
    );
    let fingerprint = plan.fingerprint();
    let requests = &mut session.requests;
    requests.is_scheduled = false;
    if requests.latest == fingerprint {
        return;
    }
    requests.latest.clone_from(&fingerprint);
    requests.sent += 1;
    let (number, kept) = (requests.sent, requests.kept(&fingerprint));
    drop(session);

    search.status.set(Status::Loading);
    let endpoint = search.setup.read_value().endpoint.clone();
    wasm_bindgen_futures::spawn_local(async move {
        let results = match kept {
            Some(results) => Some(results),
            None => transport::search(&endpoint, &plan).await.map(Arc::new),
        };
        finish(
            search,
            number,
            fingerprint,
            results.map(|results| Shown { state, results, is_answered: true }),
        );
    });
}

/// An answer is shown unless a newer one is there. Only the newest search sets the status.
fn finish(search: Search, number: u32, fingerprint: String, answer: Option<Shown>) {
    let Some(mut session) = search.session.try_write_value() else {
        return;
    };
    let requests = &mut session.requests;
    let status = (number == requests.sent).then_some(if answer.is_some() {
        Status::Idle
    } else {
        Status::Failed
    });
    let answer = answer.filter(|_| number > requests.shown);
    if let Some(answer) = &answer {
        requests.shown = number;
        requests.keep(fingerprint, Arc::clone(&answer.results));
    }
    drop(session);
    if let Some(answer) = answer {
        search.shown.set(answer);
    }
    if let Some(status) = status {
        search.status.set(status);
    }
}
