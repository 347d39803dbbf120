use std::collections::BTreeMap;
use std::pin::pin;
use std::sync::{Arc, mpsc};

use anyhow::{Result, anyhow};
use facetry::search::{IndexDefinition, IndexSettings, Record, SearchBackend};
use facetry_algolia::{
    Api, Batching, Builder, Client, Error, Host, QuerySuggestions, Search, SearchClient,
    SearchParams,
};
use facetry_app::site::SUGGESTIONS_ENDING;
use futures_util::TryStreamExt;
use serde_json::{Value, json};

use super::{Remote, Unreachable, finish};
use crate::config::BackendConfig;
use crate::indexing::{Origin, Records};

const KEY_VARIABLE: &str = "ALGOLIA_API_KEY";
/// The member of an index's `userData` that holds its origin.
const NOTE: &str = "facetry";
const NOTE_VERSION: u64 = 1;
const EXPORT_BUFFER: usize = 2000;

#[derive(Clone)]
pub(super) struct Algolia {
    config: BackendConfig,
    key: String,
}

fn told(error: Error) -> anyhow::Error {
    match error {
        Error::Unreachable { .. } => anyhow!("{error}.").context(Unreachable),
        _ => anyhow!("Algolia: {error}."),
    }
}

impl Algolia {
    pub(super) fn new(config: &BackendConfig) -> Result<Self, String> {
        let variable = config.key_variable.as_deref().unwrap_or(KEY_VARIABLE);
        let key = std::env::var(variable).map_err(|_| {
            format!("the environment variable {variable} is not set. Put the backend's key in it.")
        })?;
        let algolia = Self { config: config.clone(), key: key.trim().to_owned() };
        algolia.builder::<Search>().build().map(|_| algolia).map_err(|error| error.to_string())
    }

    fn builder<A: Api>(&self) -> Builder<A> {
        let builder = Client::builder(&self.config.app_id, &self.key)
            .with_agent("Facetry", env!("CARGO_PKG_VERSION"))
            .with_gzip();
        if self.config.hosts.is_empty() {
            builder
        } else {
            builder.with_hosts(self.config.hosts.iter().map(|host| Host::new(host)))
        }
    }

    /// Each job has a client of its own, because connections belong to the runtime that opened them.
    fn run<T: Send>(
        &self,
        job: impl AsyncFnOnce(&SearchClient) -> Result<T, Error> + Send,
    ) -> Result<T> {
        finish(|| async { job(&self.builder().build().map_err(told)?).await.map_err(told) })
    }
}

/// Settings without what only the embedded engine knows, and with what only Algolia needs to be told.
fn translated(mut settings: IndexSettings) -> IndexSettings {
    settings
        .ranking
        .iter_mut()
        .for_each(|ranking| ranking.retain(|criterion| criterion != "brevity"));
    for facet in
        settings.attributes_for_faceting.iter_mut().flatten().filter(|facet| !facet.contains('('))
    {
        *facet = format!("searchable({facet})");
    }
    for tag in
        settings.other.get_mut("queryLanguages").and_then(Value::as_array_mut).into_iter().flatten()
    {
        *tag = tag
            .as_str()
            .and_then(|tag| tag.split('-').next())
            .unwrap_or_default()
            .to_lowercase()
            .into();
    }
    settings
}

/// Gives an index its settings, synonyms and rules.
async fn define(
    client: &SearchClient,
    index: &str,
    definition: &IndexDefinition,
    origin: &Origin,
) -> Result<(), Error> {
    let settings = translated(definition.settings.clone())
        .with("userData", json!({ NOTE: { "version": NOTE_VERSION, "origin": origin.brief() } }));
    let mut tasks = vec![client.clear_synonyms(index).await?, client.clear_rules(index).await?];
    if !definition.synonyms.is_empty() {
        tasks.push(client.save_synonyms(index, &definition.synonyms).await?);
    }
    if !definition.rules.is_empty() {
        tasks.push(client.save_rules(index, &definition.rules).await?);
    }
    tasks.push(client.set_settings(index, &settings).await?);
    for task in tasks {
        client.wait_for_task(index, task.task_id).await?;
    }
    Ok(())
}

async fn define_replicas(
    client: &SearchClient,
    index: &str,
    definition: &IndexDefinition,
) -> Result<(), Error> {
    let mut declared = IndexSettings::default();
    declared.replicas = Some(definition.replicas.iter().map(|(name, _)| name.clone()).collect());
    client.wait_for_task(index, client.set_settings(index, &declared).await?.task_id).await?;
    for (name, own) in &definition.replicas {
        client
            .wait_for_task(
                name,
                client
                    .set_settings(name, &translated(definition.settings.changed_by(own)))
                    .await?
                    .task_id,
            )
            .await?;
    }
    Ok(())
}

impl Remote for Algolia {
    fn backend(&self) -> Result<Arc<dyn SearchBackend>> {
        Ok(Arc::new(self.builder::<Search>().build().map_err(told)?))
    }

    fn origin(&self, index: &str) -> Result<Option<Origin>> {
        let settings = self.run(async |client| match client.get_settings(index).await {
            Err(Error::Refused { status: 404, .. }) => Ok(IndexSettings::default()),
            other => other,
        })?;
        let Some(note) = settings.other.get("userData").and_then(|data| data.get(NOTE)) else {
            return Ok(None);
        };
        anyhow::ensure!(
            note["version"].as_u64() <= Some(NOTE_VERSION),
            "a later release has written the index {index}. Upgrade Facetry."
        );
        Ok(serde_json::from_value(note["origin"].clone()).ok())
    }

    fn export(&self, index: &str) -> Records<'_> {
        let ((sender, records), algolia, index) =
            (mpsc::sync_channel(EXPORT_BUFFER), self.clone(), index.to_owned());
        std::thread::spawn(move || {
            let exported = algolia.run(async |client| {
                let params = SearchParams::default()
                    .with("attributesToRetrieve", ["*"])
                    .with("attributesToHighlight", json!([]));
                let mut all = pin!(client.browse_objects::<Record>(&index, &params));
                while all.try_next().await?.is_some_and(|record| sender.send(Ok(record)).is_ok()) {}
                Ok(())
            });
            exported.unwrap_or_else(|error| _ = sender.send(Err(error)));
        });
        Box::new(records.into_iter())
    }

    fn replace(
        &self,
        index: &str,
        definition: &IndexDefinition,
        origin: &Origin,
        records: Records<'_>,
    ) -> Result<()> {
        // The client's own helper would keep the old settings. Here they change with the records.
        let temporary = format!(
            "{index}_tmp_{}",
            crate::access::random_hex().map_err(|refusal| anyhow!(refusal.message))?
        );
        let mut unread = Ok(());
        let records = records.map_while(|record| record.map_err(|error| unread = Err(error)).ok());
        let filled = self.run(async |client| {
            define(client, &temporary, definition, origin).await?;
            client.save_objects(&temporary, records, Batching::default().waiting()).await
        });
        let moved = filled.and(unread).and_then(|()| {
            self.run(async |client| {
                client
                    .wait_for_task(&temporary, client.move_index(&temporary, index).await?.task_id)
                    .await
            })
        });
        moved
            .inspect_err(|_| _ = self.run(async |client| client.delete_index(&temporary).await))?;
        self.run(async |client| define_replicas(client, index, definition).await)
    }

    fn change(
        &self,
        index: &str,
        definition: &IndexDefinition,
        origin: &Origin,
        changes: BTreeMap<String, Option<Record>>,
    ) -> Result<()> {
        self.run(async |client| {
            let waiting = Batching::default().waiting();
            client.save_objects(index, changes.values().flatten(), waiting.clone()).await?;
            client
                .delete_objects(
                    index,
                    changes.iter().filter(|(_, record)| record.is_none()).map(|(id, _)| id),
                    waiting,
                )
                .await?;
            define(client, index, definition, origin).await?;
            define_replicas(client, index, definition).await
        })
    }

    fn set_up_suggestions(
        &self,
        index: &str,
        facets: &[Vec<String>],
        banned: &[String],
    ) -> Result<bool> {
        let Some(region) = &self.config.region else { return Ok(false) };
        let name = format!("{index}{SUGGESTIONS_ENDING}");
        let config = json!({ "sourceIndices": [{ "indexName": index, "generate": facets, "minHits": 1 }], "exclude": banned });
        finish(|| async {
            let client =
                self.builder::<QuerySuggestions>().with_region(region).build().map_err(told)?;
            let saved = match client.get_config(&name).await {
                Err(Error::Refused { status: 404, .. }) => {
                    client.create_config(&config).with_member("indexName", &name).await
                }
                Err(error) => Err(error),
                Ok(_) => client.update_config(&name, &config).await,
            };
            saved.map(|_| true).map_err(told)
        })
    }
}
