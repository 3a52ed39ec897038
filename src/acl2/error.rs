//! What can go wrong in starting ACL2 and in calling it.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot find the program `{0}`: install ACL2, or set ACL2ML_ACL2 to its path")]
    Missing(String),
    #[error("`{0}` leads back to acl2ml-wrap: set ACL2ML_ACL2 to the real ACL2")]
    Circular(String),
    #[error("cannot start `{program}`: {cause}")]
    Start { program: String, cause: String },
    #[error("this ACL2 is not supported: {0}")]
    Unsupported(String),
    #[error("ACL2 could not fork")]
    CannotFork,
    #[error("a second ACL2 could not replay the session")]
    CannotReplay,
    #[error(transparent)]
    Call(#[from] CallError),
    #[error("cannot set up a process for ACL2: {0}")]
    Io(#[from] std::io::Error),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CallError {
    #[error("ACL2 ran out of time")]
    Timeout,
    #[error("the call was cancelled")]
    Cancelled,
    #[error("an ACL2 process died")]
    Died,
    #[error("error in Lisp: {0}")]
    Lisp(String),
    #[error("the hook's reply to {0} is not understood")]
    Unreadable(String),
}
