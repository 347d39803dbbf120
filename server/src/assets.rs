//! The files that pages load. Their names hold a hash of their content, so they never go stale.

use axum::body::Bytes;

/// The folder, under a site's root, that they are in.
pub(crate) const FOLDER: &str = "assets";

/// A file that the build script made.
struct Embedded {
    name: &'static str,
    plain: &'static [u8],
    gzip: &'static [u8],
    brotli: &'static [u8],
}

include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub(crate) struct Asset {
    pub(crate) name: String,
    pub(crate) content_type: &'static str,
    pub(crate) plain: Bytes,
    /// Content codings with the content in each, the smallest first.
    pub(crate) compressed: Vec<(&'static str, Bytes)>,
}

pub(crate) struct Assets {
    pub(crate) wasm: Asset,
    pub(crate) script: Asset,
    pub(crate) style: Asset,
    pub(crate) icon: Asset,
    /// The site's own colours and fonts.
    pub(crate) theme: Option<Asset>,
}

const CSS: &str = "text/css; charset=utf-8";

impl Assets {
    pub(crate) fn new(theme_css: Option<String>) -> Self {
        let embedded = |file: Embedded, content_type: &'static str| Asset {
            name: file.name.to_owned(),
            content_type,
            plain: file.plain.into(),
            compressed: vec![("br", file.brotli.into()), ("gzip", file.gzip.into())],
        };
        Self {
            wasm: embedded(WASM, "application/wasm"),
            script: embedded(SCRIPT, "text/javascript; charset=utf-8"),
            style: embedded(STYLE, CSS),
            icon: embedded(ICON, "image/svg+xml"),
            theme: theme_css.map(|css| Asset {
                name: format!("theme-{}.css", facetry::stable_hash(&css, 12)),
                content_type: CSS,
                plain: css.into(),
                compressed: Vec::new(),
            }),
        }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Asset> {
        [&self.style, &self.icon, &self.script, &self.wasm].into_iter().chain(&self.theme)
    }
}

impl Asset {
    /// Its path under a site's root.
    pub(crate) fn path(&self, root: &str) -> String {
        format!("{root}{FOLDER}/{}", self.name)
    }
}
