use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

/// Turns a catalogue file into a faceted search website.
#[derive(Parser)]
#[command(name = "facetry", version)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Serve a catalogue as a website
    Serve(Serve),
    /// Write facetry.toml and public/robots.txt for a catalogue, to be edited
    Init(Init),
    /// Check robots.txt, and crawl the site
    #[command(subcommand)]
    Seo(Seo),
    /// Write the indexable pages as files for a static host
    Export(Export),
    /// Print the demo shop's generated catalogue as NDJSON
    Demo {
        /// How many records to print
        #[arg(long, default_value_t = facetry_demo::DEFAULT_RECORDS)]
        records: usize,
    },
}

#[derive(Args)]
pub(crate) struct Serve {
    /// A JSON, NDJSON or CSV file, or a folder with a facetry.toml [default: the demo shop]
    #[arg(value_name = "CATALOGUE | SITE_DIR")]
    pub(crate) site: Option<PathBuf>,
    /// The address to listen on. Only this machine can reach the default
    #[arg(long, default_value = "127.0.0.1:3000")]
    pub(crate) addr: String,
    /// The address at which visitors reach the site, in place of base_url in facetry.toml
    #[arg(long, value_name = "URL")]
    pub(crate) base_url: Option<String>,
    /// Send every search to the engine
    #[arg(long)]
    pub(crate) no_cache: bool,
}

#[derive(Args)]
pub(crate) struct Init {
    /// A JSON, NDJSON or CSV file
    pub(crate) catalogue: PathBuf,
    /// The folder to write in
    #[arg(long, default_value = ".")]
    pub(crate) dir: PathBuf,
    /// The address at which visitors will reach the site
    #[arg(long, value_name = "URL")]
    pub(crate) base_url: Option<String>,
}

#[derive(Subcommand)]
pub(crate) enum Seo {
    /// Say whether robots.txt allows each URL, and by which line
    Test(SeoTest),
    /// Check robots.txt against the site's real URLs. Exits with 1 if it finds a problem
    Check(SeoCheck),
    /// Crawl the site as a crawler would. Exits with 1 if it finds a problem
    Audit(SeoAudit),
}

/// Which site a command works on.
#[derive(Args)]
pub(crate) struct SiteChoice {
    /// A folder with a facetry.toml, or a catalogue [default: this folder, or else the demo shop]
    #[arg(long, visible_alias = "dir", value_name = "SITE_DIR | CATALOGUE")]
    pub(crate) site: Option<PathBuf>,
    /// A file to use in place of the site's public/robots.txt
    #[arg(long, value_name = "FILE")]
    pub(crate) robots: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct SeoTest {
    /// Whole URLs, or paths that start with /
    #[arg(value_name = "URL", required = true)]
    pub(crate) urls: Vec<String>,
    /// The crawler's name, as robots.txt writes it
    #[arg(long, value_name = "NAME", default_value = crate::robots::MAIN_AGENT)]
    pub(crate) agent: String,
    #[command(flatten)]
    pub(crate) choice: SiteChoice,
}

#[derive(Args)]
pub(crate) struct SeoCheck {
    /// The same as --site
    #[arg(value_name = "SITE_DIR | CATALOGUE", conflicts_with = "site")]
    pub(crate) path: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) choice: SiteChoice,
}

#[derive(Args)]
pub(crate) struct SeoAudit {
    #[command(flatten)]
    pub(crate) target: SeoCheck,
    /// The crawler whose rules are obeyed
    #[arg(long, value_name = "NAME", default_value = crate::robots::MAIN_AGENT)]
    pub(crate) agent: String,
    /// Print the report as JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Also write the report as one HTML file
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Option<PathBuf>,
    /// Stop after fetching this many URLs
    #[arg(long, value_name = "N", default_value_t = 200_000)]
    pub(crate) max_pages: usize,
}

#[derive(Args)]
pub(crate) struct Export {
    /// A new or empty folder, or one that an earlier export wrote
    pub(crate) out_dir: PathBuf,
    #[command(flatten)]
    pub(crate) choice: SiteChoice,
    /// Only the pages whose path starts with this, such as /search/jerseys/. May be repeated
    #[arg(long, value_name = "PATH")]
    pub(crate) only: Vec<String>,
    /// The address at which the files will be served, in place of base_url in facetry.toml
    #[arg(long, value_name = "URL")]
    pub(crate) base_url: Option<String>,
    /// The Facetry server that exported pages search, in place of search_api in facetry.toml
    #[arg(long, value_name = "URL")]
    pub(crate) search_api: Option<String>,
}
