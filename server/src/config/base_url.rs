use std::net::SocketAddr;

use url::Url;

/// Where a site is found. Absolute URLs come from here, and never from a request's `Host` header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BaseUrl {
    /// `https://shop.example`
    pub(crate) origin: String,
    /// `/`, or a prefix such as `/shop/`.
    pub(crate) root: String,
}

impl BaseUrl {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let is_plain = |url: &Url| {
            matches!(url.scheme(), "http" | "https")
                && url.query().is_none()
                && url.fragment().is_none()
                && url.username().is_empty()
                && !url.path().contains("//")
                && !url.as_str().contains(['*', '$', '\'', ';', ','])
        };
        let url = Url::parse(text).ok().filter(is_plain).ok_or_else(|| {
            format!("expected an address such as \"https://shop.example/\" or \"https://example.com/shop/\", found {text:?}.")
        })?;
        let root = facetry::routing::normalize_encoding(url.path().trim_end_matches('/')) + "/";
        Ok(Self { origin: url.origin().ascii_serialization(), root })
    }

    pub(crate) fn of_listener(address: SocketAddr) -> Self {
        // Nobody can browse to "every interface".
        let host = if address.ip().is_unspecified() {
            format!("localhost:{}", address.port())
        } else {
            address.to_string()
        };
        Self { origin: format!("http://{host}"), root: "/".into() }
    }

    /// The URL of a path that has the prefix already.
    pub(crate) fn absolute(&self, path: &str) -> String {
        format!("{}{path}", self.origin)
    }

    /// A path without the prefix, if it has the prefix. The result is empty or starts with `/`.
    pub(crate) fn strip_root<'a>(&self, path: &'a str) -> Option<&'a str> {
        let (head, rest) = path.split_at_checked(self.root.len() - 1)?;
        (head.eq_ignore_ascii_case(&self.root[..head.len()])
            && (rest.is_empty() || rest.starts_with(['/', '?'])))
        .then_some(rest)
    }
}
