//! What the user's terminal can show, and the user wants it to.

use std::io;

use crate::library::index::BarChoice;
use crate::settings::Settings;

/// An empty one counts as unset.
pub fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// Whether long work shows a bar on stderr.
pub fn progress(settings: &Settings) -> BarChoice {
    if settings.progress && is_capable_terminal(&io::stderr()) {
        BarChoice::Shown
    } else {
        BarChoice::Hidden
    }
}

/// Whether to colour what goes to a stream.
pub fn colours(settings: &Settings, stream: &impl io::IsTerminal) -> bool {
    settings.colour && variable("NO_COLOR").is_none() && is_capable_terminal(stream)
}

/// False for a pipe, a dumb terminal and Emacs.
pub fn is_capable_terminal(stream: &impl io::IsTerminal) -> bool {
    stream.is_terminal()
        && variable("INSIDE_EMACS").is_none()
        && variable("TERM").is_some_and(|terminal| terminal != "dumb")
}
