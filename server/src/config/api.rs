//! `[api]` and `[backend]`.

use serde::Deserialize;

use super::Placed;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ApiConfig {
    /// The origins whose pages may call it. Without them, any.
    pub(crate) origins: Option<Vec<Placed>>,
    /// Patterns of the indices that need no key, besides the site's own.
    pub(crate) public: Vec<String>,
    pub(crate) sections_by: Option<Placed>,
    pub(crate) visibility: Option<Vec<Placed>>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BackendConfig {
    pub(crate) kind: BackendKind,
    pub(crate) app_id: String,
    #[serde(default)]
    pub(crate) hosts: Vec<String>,
    /// The environment variable that holds the key.
    pub(crate) key_variable: Option<String>,
    pub(crate) region: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum BackendKind {
    Algolia,
}
