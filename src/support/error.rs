//! The crate's error type, which says what failed and what to try next.

use std::fmt;
use std::sync::Arc;

use super::words;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    pub next_step: String,
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

impl Error {
    pub fn new(message: impl Into<String>, next_step: impl Into<String>) -> Self {
        Self { message: message.into(), next_step: next_step.into(), source: None }
    }

    pub fn because(self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self { source: Some(Arc::new(source)), ..self }
    }

    /// Wraps this error in one that describes the context. The next step stays the same.
    pub fn within(self, context: impl Into<String>) -> Self {
        Self::new(context, self.next_step.clone()).because(self)
    }

    /// Joins the message and all its causes into one line.
    pub fn chain(&self) -> String {
        let links = std::iter::successors(Some(self as &dyn std::error::Error), |link| link.source());
        let messages = links.map(|link| link.downcast_ref().map_or_else(|| link.to_string(), words::io_cause));
        messages.collect::<Vec<_>>().join(": ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}

#[test]
fn an_error_keeps_every_cause_and_its_next_step() {
    let missing = std::fs::read("/no/such/file").unwrap_err();
    let error = Error::new("cannot read a.json", "Check the path.").because(missing).within("at v1");
    assert_eq!(error.chain(), "at v1: cannot read a.json: no such file or directory");
    assert_eq!(error.next_step, "Check the path.");
}
