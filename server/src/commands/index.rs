use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, anyhow};

use crate::analytics::Analytics;
use crate::cli::Index;
use crate::data_folder::Writer;
use crate::indexing::{Feed, Refresh, When, upload};
use crate::project::{Overrides, Project};
use crate::text::counted;
use crate::website::{Setup, Website};

pub(super) fn run(options: Index, out: &mut dyn Write) -> Result<()> {
    let started = Instant::now();
    let project = Arc::new(Project::open(Some(&options.site), Overrides::default())?);
    let (folder, config) = (project.needed_data()?, &project.file.config);
    let (tag, _) = config.language_named(options.language.as_deref())?;
    let only =
        (options.language.is_some() || options.from.is_some()).then(|| config.index_of(&tag));
    let refresh = Refresh {
        when: When::Always,
        only: only.clone(),
        from: options.from.map(|name| Feed::named(&name, Path::new(""))),
        is_incremental: options.incremental || options.since.is_some(),
        since: options.since,
        may_shrink: options.force,
        saves: true,
        ..Refresh::default()
    };
    let _lock = folder.lock(Writer::Command)?;
    let unchanged = |error: anyhow::Error| anyhow!("{error:#} The index is as it was.");
    // The whole site is built, so that no index is saved that its server could not take up.
    let mut website =
        Website::load(Arc::clone(&project), Setup { refresh: refresh.clone(), ..Setup::default() })
            .map_err(unchanged)?;
    for indexed in &mut website.indices {
        match (
            &website.remote,
            website.editions.iter().find(|edition| edition.answers_to(indexed.index.name())),
        ) {
            (Some(remote), Some(edition)) => upload(
                indexed,
                edition,
                &**remote,
                &refresh,
                &Analytics::new(Some(folder.clone())),
            )?,
            _ => indexed.save(&folder).map_err(unchanged)?,
        }
        let (name, records) =
            (indexed.index.name(), counted(indexed.index.len(), "record", "records"));
        let changes = indexed.changes.map(|changes| {
            format!(
                ": {} added, {} changed, {} removed",
                changes.added, changes.changed, changes.removed
            )
        });
        if only.as_ref().is_none_or(|only| only == name) {
            writeln!(
                out,
                "Indexed {records} as {name}{} ({:.2} s).",
                changes.unwrap_or_default(),
                started.elapsed().as_secs_f32()
            )?;
            out.flush()?;
        }
    }
    Ok(())
}
