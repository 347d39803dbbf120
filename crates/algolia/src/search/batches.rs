//! Helpers that write any number of records.

use serde::Serialize;
use serde_json::json;

use crate::call::to_json;
use crate::{Action, Error, Scope, SearchClient, Task, Write};

/// How records are sent.
#[derive(Clone, Debug)]
pub struct Batching {
    size: usize,
    waits: bool,
    scopes: Vec<Scope>,
}

impl Default for Batching {
    fn default() -> Self {
        Self {
            size: 1000,
            waits: false,
            scopes: vec![Scope::Settings, Scope::Rules, Scope::Synonyms],
        }
    }
}

impl Batching {
    /// Sets how many records a batch has, in place of 1,000.
    #[must_use]
    pub fn with_size(self, size: usize) -> Self {
        Self { size: size.max(1), ..self }
    }

    /// Returns only once every batch is published.
    #[must_use]
    pub fn waiting(self) -> Self {
        Self { waits: true, ..self }
    }

    /// Sets what an index keeps when all its records are replaced, in place of everything.
    #[must_use]
    pub fn with_scopes(self, scopes: &[Scope]) -> Self {
        Self { scopes: scopes.to_vec(), ..self }
    }
}

/// The tasks that replaced an index's records.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Replaced {
    /// The last copy to the temporary index, unless nothing was to be kept.
    pub copy: Option<Task>,
    /// The batches.
    pub batches: Vec<Task>,
    /// The move into place.
    pub moved: Task,
}

impl SearchClient {
    /// Does one thing to each record, a batch at a time. Only one batch is ever in memory.
    pub async fn chunked_batch(
        &self,
        index: &str,
        action: Action,
        records: impl IntoIterator<Item: Serialize>,
        batching: Batching,
    ) -> Result<Vec<Task>, Error> {
        let (client, mut records, mut tasks) = (self.as_one_job(), records.into_iter(), Vec::new());
        loop {
            let writes = records
                .by_ref()
                .take(batching.size)
                .map(|record| Ok(Write::new(action, to_json(record)?)));
            match writes.collect::<Result<Vec<_>, Error>>()?.as_slice() {
                [] => break,
                writes => tasks.push(client.batch(index, writes).await?),
            }
        }
        for task in tasks.iter().take(if batching.waits { usize::MAX } else { 0 }) {
            client.wait_for_task(index, task.task_id).await?;
        }
        Ok(tasks)
    }

    /// Adds or replaces records.
    pub async fn save_objects(
        &self,
        index: &str,
        records: impl IntoIterator<Item: Serialize>,
        batching: Batching,
    ) -> Result<Vec<Task>, Error> {
        self.chunked_batch(index, Action::AddObject, records, batching).await
    }

    /// Deletes the records with these ids.
    pub async fn delete_objects(
        &self,
        index: &str,
        ids: impl IntoIterator<Item: AsRef<str>>,
        batching: Batching,
    ) -> Result<Vec<Task>, Error> {
        self.chunked_batch(
            index,
            Action::DeleteObject,
            ids.into_iter().map(|id| json!({ "objectID": id.as_ref() })),
            batching,
        )
        .await
    }

    /// Changes some attributes of records. With `creates`, those that are new are added.
    pub async fn partial_update_objects(
        &self,
        index: &str,
        records: impl IntoIterator<Item: Serialize>,
        creates: bool,
        batching: Batching,
    ) -> Result<Vec<Task>, Error> {
        let action =
            if creates { Action::PartialUpdateObject } else { Action::PartialUpdateObjectNoCreate };
        self.chunked_batch(index, action, records, batching).await
    }

    /// Replaces all records in one step, by way of a temporary index. If it fails, the index is as it
    /// was and the temporary one is removed. If it is dropped half way, that one stays.
    pub async fn replace_all_objects(
        &self,
        index: &str,
        records: impl IntoIterator<Item: Serialize>,
        batching: Batching,
    ) -> Result<Replaced, Error> {
        let (client, temporary) =
            (self.as_one_job(), format!("{index}_tmp_{}", fastrand::u32(100_000..1_000_000)));
        let wait =
            async |task: Task| client.wait_for_task(&temporary, task.task_id).await.map(|_| task);
        let replace = async {
            // A copy without scopes would bring the old records along.
            let copy = || {
                (!batching.scopes.is_empty())
                    .then(|| client.copy_index(index, &temporary, &batching.scopes))
            };
            let first = copy().unwrap_or_else(|| client.clear_objects(&temporary)).await?;
            let batches =
                client.save_objects(&temporary, records, batching.clone().waiting()).await?;
            wait(first).await?;
            // Again, for what was changed while the records were sent.
            let copied = match copy() {
                Some(call) => Some(wait(call.await?).await?),
                None => None,
            };
            Ok(Replaced {
                copy: copied,
                batches,
                moved: wait(client.move_index(&temporary, index).await?).await?,
            })
        };
        let replaced = replace.await;
        if replaced.is_err() {
            // The first error is the one to tell.
            _ = client.delete_index(&temporary).await;
        }
        replaced
    }
}
