//! Reads catalogue files, and works out what their fields mean.
//!
//! ```
//! use facetry_catalog::{Catalogue, Options};
//!
//! let file = "Title;Price;Category\nBell;4,50 €;Parts > Bells\n";
//! let catalogue = Catalogue::parse(file.as_bytes(), &Options::default())?;
//! assert_eq!(catalogue.records[0]["price"], 4.5);
//! assert_eq!(catalogue.records[0]["categories"]["lvl1"], "Parts > Bells");
//! assert_eq!(catalogue.layout.currency.as_deref(), Some("EUR"));
//! # Ok::<(), facetry_catalog::Problem>(())
//! ```

mod amounts;
mod infer;
mod layout;
mod names;
mod problem;
mod read;

use std::io::Read;
use std::path::Path;

use facetry::search::Record;

pub use layout::{Field, FieldKind, Layout, Role};
pub use problem::Problem;

/// A larger file is refused.
const MAX_FILE_BYTES: u64 = 2 << 30;

/// Records with the standard fields filled in, and what was learnt about them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Catalogue {
    /// The records, in the file's order.
    pub records: Vec<Record>,
    /// What the fields are good for.
    pub layout: Layout,
    /// What was guessed, left out or merged, for the owner of the file to check.
    pub warnings: Vec<Problem>,
}

/// Settles what would otherwise be worked out from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The field of the file that plays each role. An empty name leaves the role unplayed.
    pub roles: Vec<(Role, String)>,
    /// The decimal separator of numbers that could be read both ways, such as `1.299`.
    pub decimal_separator: Option<char>,
    /// The encoding of a file that is not UTF-8 and has no byte-order mark, such as `shift_jis`.
    pub encoding: Option<String>,
}

/// A record, and the line of the file that it starts on.
struct Row {
    line: usize,
    record: Record,
}

impl Catalogue {
    /// Reads a JSON, NDJSON or CSV file. The content tells which, not the file's name.
    pub fn read(path: &Path, options: &Options) -> Result<Self, Problem> {
        let read = read_bytes(path).and_then(|bytes| Self::parse(&bytes, options));
        let mut catalogue = read.map_err(|problem| problem.in_file(path))?;
        catalogue.warnings =
            catalogue.warnings.into_iter().map(|warning| warning.in_file(path)).collect();
        Ok(catalogue)
    }

    /// Reads the content of a JSON, NDJSON or CSV file.
    pub fn parse(bytes: &[u8], options: &Options) -> Result<Self, Problem> {
        let mut warnings = Vec::new();
        let rows = read::rows(bytes, options, &mut warnings)?;
        infer::catalogue(rows, options, warnings)
    }

    /// Takes records that are already in memory. Each counts as one line.
    pub fn from_records(
        records: impl IntoIterator<Item = Record>,
        options: &Options,
    ) -> Result<Self, Problem> {
        let rows = records.into_iter().zip(1..).map(|(record, line)| Row { line, record });
        infer::catalogue(rows.collect(), options, Vec::new())
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    let unreadable = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => Problem::new("there is no such file. Check the path."),
        _ => Problem::new(format!("cannot read the file: {error}")),
    };
    let too_large = || {
        Problem::new(
            "the file is over the limit of 2 GiB. Leave out fields that the site does not need.",
        )
    };
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    // A pipe has no length until it is read.
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}
