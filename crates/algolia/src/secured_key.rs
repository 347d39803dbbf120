//! Keys that are made from another without asking a server, and can do less than it.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;
use sha2::Sha256;

use crate::options::spelled;
use crate::transport::query_string;
use crate::{Error, SearchParams};

const SIGNATURE_DIGITS: usize = 64;

/// Makes a key whose every search has these parameters, whatever else it asks for.
///
/// They may also hold `validUntil`, `restrictIndices`, `restrictSources` and `userToken`.
///
/// ```
/// use facetry_algolia::{SearchParams, generate_secured_api_key, secured_api_key_expiry};
///
/// let restrictions = SearchParams::default().with_filters("team:42").with("validUntil", 2_000_000_000);
/// let key = generate_secured_api_key("search-key", &restrictions)?;
/// assert_eq!(secured_api_key_expiry(&key), Some(2_000_000_000));
/// # Ok::<(), facetry_algolia::Error>(())
/// ```
pub fn generate_secured_api_key(
    parent_key: &str,
    restrictions: &SearchParams,
) -> Result<String, Error> {
    let members = crate::call::to_json(restrictions)?;
    // Joined by commas, groups of filters would lose their meaning.
    let text = |name: &str, value: &Value| {
        if name.ends_with("Filters") && value.is_array() {
            value.to_string()
        } else {
            spelled(value)
        }
    };
    let mut parameters: Vec<_> = members
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, value)| (name.clone(), text(name, value)))
        .collect();
    parameters.sort();
    let query = Some(query_string(&parameters))
        .filter(|query| !query.is_empty())
        .ok_or_else(|| Error::missing("restrictions"))?;
    let signer = Hmac::<Sha256>::new_from_slice(parent_key.as_bytes())
        .ok()
        .filter(|_| !parent_key.is_empty());
    let signature = signer
        .ok_or_else(|| Error::missing("parentApiKey"))?
        .chain_update(&query)
        .finalize()
        .into_bytes();
    Ok(BASE64_STANDARD
        .encode(signature.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + &query))
}

/// The Unix time at which a secured key stops working, if it ever does.
pub fn secured_api_key_expiry(key: &str) -> Option<u64> {
    let text = String::from_utf8(BASE64_STANDARD.decode(key).ok()?).ok()?;
    text.get(SIGNATURE_DIGITS..)?
        .split('&')
        .find_map(|pair| pair.strip_prefix("validUntil=")?.parse().ok())
}
