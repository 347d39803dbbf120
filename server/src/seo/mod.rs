//! Sitemaps, and the tools that check a site as crawlers see it.

pub(crate) mod audit;
pub(crate) mod check;
mod sitemap;

pub(crate) use sitemap::{SitemapCache, Sitemaps};
