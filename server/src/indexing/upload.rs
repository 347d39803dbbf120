//! Sending a language's index to the site's backend.

use std::sync::Arc;

use anyhow::Result;

use super::{Indexed, Refresh, changes, feed};
use crate::analytics::Analytics;
use crate::backend::Embedded;
use crate::remote::{self, Remote};
use crate::website::Edition;

pub(crate) fn upload(
    indexed: &mut Indexed,
    edition: &Edition,
    remote: &dyn Remote,
    refresh: &Refresh,
    analytics: &Analytics,
) -> Result<()> {
    let (index, origin, Edition { site, mining, .. }) = (&indexed.index, &indexed.origin, edition);
    if refresh.is_incremental && remote.origin(index.name())?.is_some() {
        let (records, changes) = changes::between(
            remote.export(index.name()),
            indexed.records(),
            &origin.layout,
            refresh.since,
        )?;
        remote.change(index.name(), index.definition(), origin, records)?;
        indexed.changes = Some(changes);
    } else {
        let progress = feed::progress("Sending", Some(index.len() as u64), "{human_pos} records");
        remote.replace(
            index.name(),
            index.definition(),
            origin,
            Box::new(progress.wrap_iter(indexed.records())),
        )?;
    }
    if !remote.set_up_suggestions(index.name(), &mining.attributes(site), &mining.banned)? {
        let here =
            Embedded { indices: [index.clone()].into(), store: Arc::default(), remote: None };
        let made = remote::finish(|| async { Ok(mining.index(&here, site, analytics).await?) })?;
        remote.replace(
            made.name(),
            made.definition(),
            &Default::default(),
            Box::new(made.records().map(|record| Ok(record?))),
        )?;
    }
    Ok(())
}
