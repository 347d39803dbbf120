//! What each command does.

mod analytics;
mod export;
mod index;
mod init;
mod inspect;
mod seo;
mod serve;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use anyhow::Result;

use crate::cli::{Command, Seo};

/// The exit code of a check that ran, and found a problem.
const FOUND_PROBLEMS: u8 = 1;
/// The exit code of a command that could not do its work.
pub(crate) const COULD_NOT_RUN: u8 = 2;

pub(crate) fn run(command: Command) -> Result<ExitCode> {
    let runtime = tokio::runtime::Runtime::new()?;
    let mut out = BufWriter::new(std::io::stdout());
    let is_fine = runtime.block_on(dispatch(command, &mut out))?;
    out.flush()?;
    Ok(if is_fine { ExitCode::SUCCESS } else { ExitCode::from(FOUND_PROBLEMS) })
}

/// Runs a command, and says whether all was well.
pub(crate) async fn dispatch(command: Command, out: &mut dyn Write) -> Result<bool> {
    match command {
        Command::Seo(Seo::Check(options)) => return seo::check(options, out),
        Command::Seo(Seo::Audit(options)) => return seo::audit(options, out).await,
        Command::Seo(Seo::Test(options)) => seo::test(options, out)?,
        Command::Serve(options) => serve::run(options).await?,
        Command::Init(options) => init::run(&options, out)?,
        Command::Inspect(options) => inspect::run(&options, out)?,
        Command::Index(options) => index::run(options, out)?,
        Command::Analytics(options) => analytics::run(&options, out)?,
        Command::Export(options) => export::run(options, out).await?,
        Command::Demo { records } => {
            facetry_demo::records(records)
                .try_for_each(|record| writeln!(out, "{}", serde_json::Value::Object(record)))?;
        }
    }
    Ok(true)
}
