//! The servers of an API, and what is known of their health.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a host that failed goes to the end of the queue.
const MEMORY: Duration = Duration::from_secs(120);
/// Past this, a longer wait helps nobody.
const MAX_COUNTED_TIMEOUTS: u32 = 4;

/// A server of an API.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Host {
    url: String,
    reads: bool,
    writes: bool,
}

impl Host {
    /// A host for every call: a name for HTTPS, or a URL such as `http://127.0.0.1:3000`.
    pub fn new(address: &str) -> Self {
        let scheme = if address.contains("://") { "" } else { "https://" };
        Self {
            url: format!("{scheme}{}/", address.trim_end_matches('/')),
            reads: true,
            writes: true,
        }
    }

    /// Keeps it for the calls that read.
    #[must_use]
    pub fn for_reads(self) -> Self {
        Self { writes: false, ..self }
    }

    /// Keeps it for the calls that write.
    #[must_use]
    pub fn for_writes(self) -> Self {
        Self { reads: false, ..self }
    }

    /// Its URL, which ends in `/`.
    pub fn url(&self) -> &str {
        &self.url
    }
}

#[derive(Debug)]
pub(crate) struct Known {
    pub(crate) host: Host,
    /// When it last failed, and how often it has timed out since it last worked.
    failure: Mutex<Option<(Instant, u32)>>,
}

impl Known {
    pub(crate) fn new(host: Host) -> Self {
        Self { host, failure: Mutex::default() }
    }

    fn failure(&self) -> MutexGuard<'_, Option<(Instant, u32)>> {
        let mut failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        failure.take_if(|(at, _)| at.elapsed() > MEMORY);
        failure
    }

    pub(crate) fn timeouts(&self) -> u32 {
        self.failure().map_or(0, |(_, timeouts)| timeouts)
    }

    pub(crate) fn worked(&self) {
        *self.failure() = None;
    }

    pub(crate) fn failed(&self, is_timeout: bool) {
        let timeouts = (self.timeouts() + u32::from(is_timeout)).min(MAX_COUNTED_TIMEOUTS);
        *self.failure() = Some((Instant::now(), timeouts));
    }
}

/// The hosts to try: the healthy ones, then those whose failure is longest ago.
pub(crate) fn in_order(all: &[Known], is_read: bool) -> Vec<&Known> {
    let mut usable: Vec<&Known> = all
        .iter()
        .filter(|known| if is_read { known.host.reads } else { known.host.writes })
        .collect();
    usable.sort_by_cached_key(|known| known.failure().map(|(at, _)| at));
    usable
}
