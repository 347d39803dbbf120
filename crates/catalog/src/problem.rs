use std::fmt;
use std::path::{Path, PathBuf};

/// Something wrong or doubtful in a catalogue. It prints as `file:line: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    file: Option<PathBuf>,
    line: Option<usize>,
    message: String,
}

impl Problem {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    pub(crate) fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    /// One problem for all the lines that share it, if there are any.
    pub(crate) fn on_lines(lines: &[usize], message: &str) -> Option<Self> {
        const LISTED: usize = 5;
        let (first, others) = lines.split_first()?;
        let listed: Vec<String> = others.iter().take(LISTED).map(usize::to_string).collect();
        let also = match others.len() {
            0 => String::new(),
            1 => format!(" The same goes for line {}.", listed[0]),
            2..=LISTED => format!(" The same goes for lines {}.", listed.join(", ")),
            count => format!(
                " The same goes for lines {} and {} more.",
                listed.join(", "),
                count - LISTED
            ),
        };
        Some(Self::at(*first, format!("{message}{also}")))
    }

    pub(crate) fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}
