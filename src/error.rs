//! Why a call gave no answer.

/// The result of a call: the whole answer, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no answer. Its message names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Box<str>,
    is_turn_over: bool,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or an option makes no sense.
    Invalid,
    /// The input or the answer is past one of the [`limits`](crate::limits), or cannot be written.
    Limit,
    /// The memory budget is spent, or the system refused an allocation or a thread.
    Memory,
    /// The caller stopped the work.
    Cancelled,
}

impl Error {
    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    #[cold]
    fn new(kind: ErrorKind, message: String) -> Self {
        Self {
            kind,
            message: message.into(),
            is_turn_over: false,
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message.into())
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message.into())
    }

    pub(crate) fn memory(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Memory, message.into())
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the computation was cancelled".into())
    }

    /// Unwinds a method whose turn has ended, as far as the planner. No caller sees it.
    pub(crate) fn turn_over() -> Self {
        Self {
            is_turn_over: true,
            ..Self::limit("")
        }
    }

    pub(crate) fn is_turn_over(&self) -> bool {
        self.is_turn_over
    }

    /// Adds to the message, if memory ran out.
    pub(crate) fn advise(self, advice: impl std::fmt::Display) -> Self {
        match self.kind {
            ErrorKind::Memory => Self::memory(format!("{self}{advice}")),
            _ => self,
        }
    }

    /// Says where the cause lies: in which file or option, or on which line.
    #[cfg(feature = "text")]
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Self {
        Self::new(self.kind, format!("{place}: {self}"))
    }
}
