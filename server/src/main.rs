//! `facetry`: turns a catalogue file into a faceted search website.

mod access;
mod analytics;
mod assets;
mod backend;
mod cli;
mod commands;
mod config;
mod data_folder;
mod elastic_query;
mod http;
mod indexing;
mod live;
mod metrics;
mod pages;
mod project;
mod refusal;
mod reload;
mod remote;
mod robots;
mod seo;
mod signals;
mod store;
#[cfg(test)]
mod tests;
mod text;
mod website;

use std::io::{ErrorKind, IsTerminal};
use std::process::ExitCode;

use clap::Parser;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

/// A quarter of the time that a page or an indexing takes is otherwise spent in `malloc`.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    start_logging();
    commands::run(cli.command).unwrap_or_else(|error| {
        // The reader of a pipe, such as `head`, has all that it wants.
        if error
            .downcast_ref::<std::io::Error>()
            .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
        {
            return ExitCode::SUCCESS;
        }
        eprintln!("error: {error:#}");
        ExitCode::from(commands::COULD_NOT_RUN)
    })
}

fn start_logging() {
    let chosen = std::env::var("RUST_LOG")
        .ok()
        .filter(|filter| !filter.is_empty())
        .and_then(|filter| filter.parse().ok());
    let filter = chosen.unwrap_or_else(|| {
        Targets::new().with_default(LevelFilter::WARN).with_target("facetry", LevelFilter::INFO)
    });
    let lines = tracing_subscriber::fmt::layer().with_target(false).with_writer(std::io::stderr);
    tracing_subscriber::registry()
        .with(lines.with_ansi(std::io::stderr().is_terminal()))
        .with(filter)
        .init();
}
