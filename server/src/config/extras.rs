//! The settings of widgets that a site has only if it asks for them.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Placed;

/// An entry of `[[rules]]`.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RuleConfig {
    pub(crate) query: Option<String>,
    pub(crate) category: Option<Placed>,
    #[serde(default)]
    pub(crate) chosen: BTreeMap<Placed, String>,
    pub(crate) context: Option<String>,
    pub(crate) banner: String,
    pub(crate) link: Option<Placed>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PoweredByConfig {
    pub(crate) name: String,
    pub(crate) url: Placed,
}
