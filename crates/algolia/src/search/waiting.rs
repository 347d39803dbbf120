use std::time::Duration;

use serde_json::Value;

use crate::call::to_json;
use crate::error::found;
use crate::{ApiKey, Error, SearchClient, TaskStatus};

/// With the pauses between them, about eight minutes.
const MAX_CHECKS: u32 = 120;
const PAUSE_STEP: Duration = Duration::from_millis(100);
const MAX_PAUSE: Duration = Duration::from_secs(5);

/// What is to become of a key.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum KeyChange<'a> {
    /// It exists.
    Added,
    /// It has these permissions.
    Updated(&'a ApiKey),
    /// It is gone.
    Deleted,
}

async fn until<T, F: IntoFuture<Output = Result<T, Error>>>(
    ask: impl Fn() -> F,
    is_done: impl Fn(&T) -> bool,
) -> Result<T, Error> {
    for check in 1..=MAX_CHECKS {
        let answer = ask().await?;
        if is_done(&answer) {
            return Ok(answer);
        }
        tokio::time::sleep((PAUSE_STEP * check).min(MAX_PAUSE)).await;
    }
    Err(Error::StillPending(MAX_CHECKS))
}

fn is_published(task: &TaskStatus) -> bool {
    task.status == "published"
}

/// Algolia leaves out what is empty, and counts `validity` down.
fn has_permissions(key: &ApiKey, wanted: &ApiKey) -> bool {
    let sorted = |value: &Value| {
        let mut items: Vec<String> = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
            .iter()
            .map(Value::to_string)
            .collect();
        items.retain(|item| !["null", "0", "\"\""].contains(&item.as_str()));
        items.sort();
        items
    };
    let [has, wanted] = [key, wanted].map(|key| to_json(key).unwrap_or_default());
    wanted
        .as_object()
        .into_iter()
        .flatten()
        .all(|(name, value)| name == "validity" || sorted(value) == sorted(&has[name]))
}

impl SearchClient {
    /// Waits until an index's task is published.
    pub async fn wait_for_task(&self, index: &str, task_id: i64) -> Result<TaskStatus, Error> {
        let client = self.as_one_job();
        until(|| client.get_task(index, task_id), is_published).await
    }

    /// Waits until a task of the whole application is published.
    pub async fn wait_for_app_task(&self, task_id: i64) -> Result<TaskStatus, Error> {
        let client = self.as_one_job();
        until(|| client.get_app_task(task_id), is_published).await
    }

    /// Waits until a change of a key has taken effect, and gives the key unless it is gone.
    pub async fn wait_for_api_key(
        &self,
        key: &str,
        change: KeyChange<'_>,
    ) -> Result<Option<ApiKey>, Error> {
        let client = self.as_one_job();
        let is_done = |found: &Option<ApiKey>| match change {
            KeyChange::Added => found.is_some(),
            KeyChange::Updated(wanted) => {
                found.as_ref().is_some_and(|key| has_permissions(key, wanted))
            }
            KeyChange::Deleted => found.is_none(),
        };
        until(|| async { found(client.get_api_key(key).await) }, is_done).await
    }

    /// Whether there is an index of this name.
    pub async fn index_exists(&self, index: &str) -> Result<bool, Error> {
        found(self.get_settings(index).typed::<Value>().await).map(|settings| settings.is_some())
    }
}
