//! The settings for fields that are not from the catalogue.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A length of time, such as `"15m"` or `"6h"`.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Period(pub(crate) Duration);

impl TryFrom<String> for Period {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let span = text
            .parse::<jiff::Span>()
            .and_then(|span| span.to_duration(jiff::SpanRelativeTo::days_are_24_hours()));
        let duration = span
            .ok()
            .and_then(|span| Duration::try_from(span).ok())
            .filter(|duration| duration.as_secs() >= 1);
        duration.map(Self).ok_or_else(|| {
            format!("expected a second or more, such as \"30s\", \"15m\" or \"6h\", found {text:?}")
        })
    }
}

/// What it serializes is what makes an answer: a change of that asks for every record again.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EnrichConfig {
    pub(crate) command: Option<Vec<String>>,
    pub(crate) url: Option<String>,
    pub(crate) model: Option<String>,
    pub(crate) prompt: Option<String>,
    /// The fields of a record that are sent.
    pub(crate) from: Option<Vec<String>>,
    #[serde(default)]
    pub(crate) fields: BTreeMap<String, WantedField>,
    #[serde(skip_serializing)]
    pub(crate) key_variable: Option<String>,
    #[serde(skip_serializing)]
    pub(crate) batch: Option<NonZeroUsize>,
    #[serde(skip_serializing)]
    pub(crate) timeout: Option<Period>,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WantedField {
    #[serde(rename = "type")]
    kind: WantedKind,
    description: Option<String>,
    /// The only texts that it may have.
    one_of: Option<Vec<String>>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum WantedKind {
    Text,
    List,
    Number,
    Flag,
}

impl EnrichConfig {
    pub(super) fn check(&self) -> Result<(), &'static str> {
        match (&self.command, &self.url) {
            (Some(command), None) if !command.is_empty() => Ok(()),
            (None, Some(_)) if self.model.is_none() || self.fields.is_empty() => Err(
                "an endpoint needs `model`, and [enrich.fields] such as color = { type = \"text\" }.",
            ),
            (None, Some(url)) if url.starts_with("http://") || url.starts_with("https://") => {
                Ok(())
            }
            _ => Err(
                "expected either command = [\"program\", \"argument\"] or url = \"https://…/v1\".",
            ),
        }
    }
}

impl WantedField {
    /// Its JSON Schema. It may be null, so that a model need not invent a value.
    pub(crate) fn schema(&self) -> Value {
        let mut text = serde_json::json!({ "type": "string" });
        self.one_of.iter().for_each(|texts| text["enum"] = texts.as_slice().into());
        let own = match self.kind {
            WantedKind::Text => text,
            WantedKind::List => serde_json::json!({ "type": "array", "items": text }),
            WantedKind::Number => serde_json::json!({ "type": "number" }),
            WantedKind::Flag => serde_json::json!({ "type": "boolean" }),
        };
        serde_json::json!({ "description": self.description.as_deref().unwrap_or_default(), "anyOf": [own, { "type": "null" }] })
    }

    pub(crate) fn accepts(&self, value: &Value) -> bool {
        let is_text = |value: &Value| {
            value.as_str().is_some_and(|text| {
                self.one_of.as_ref().is_none_or(|texts| texts.iter().any(|own| own == text))
            })
        };
        value.is_null()
            || match self.kind {
                WantedKind::Text => is_text(value),
                WantedKind::List => value.as_array().is_some_and(|items| items.iter().all(is_text)),
                WantedKind::Number => value.is_number(),
                WantedKind::Flag => value.is_boolean(),
            }
    }
}

/// An entry of `[demo_values]`.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DemoValue {
    min: Option<f64>,
    max: Option<f64>,
    decimals: Option<u8>,
    one_of: Option<Vec<Value>>,
    chance: Option<f64>,
}

impl DemoValue {
    pub(super) fn check(&self) -> Result<(), &'static str> {
        match (self.min.zip(self.max), &self.one_of, self.chance) {
            (Some((min, max)), None, None)
                if min <= max && (max - min).is_finite() && self.decimals.unwrap_or(0) <= 6 =>
            {
                Ok(())
            }
            (None, Some(values), None) if !values.is_empty() => Ok(()),
            (None, None, Some(0.0..=1.0)) => Ok(()),
            _ => Err(
                "expected { min = 1, max = 5, decimals = 1 }, { one_of = [\"a\", \"b\"] } or { chance = 0.8 }.",
            ),
        }
    }

    /// The same for a record and field, whatever else is in the catalogue.
    pub(crate) fn of(&self, id: &str, field: &str) -> Value {
        let digits = u64::from_str_radix(&facetry::stable_hash(&format!("{field}\n{id}"), 12), 36)
            .unwrap_or_default();
        let share = (digits % 1_000_000_007) as f64 / 1_000_000_007.0;
        match (self.min.zip(self.max), &self.one_of, self.decimals.unwrap_or(0)) {
            (Some((min, max)), _, 0) => ((min + share * (max - min)).round() as i64).into(),
            (Some((min, max)), _, decimals) => {
                let scale = 10_f64.powi(decimals.into());
                (((min + share * (max - min)) * scale).round() / scale).into()
            }
            (None, Some(values), _) => values[(share * values.len() as f64) as usize].clone(),
            (None, None, _) => (Some(share) < self.chance).into(),
        }
    }
}
