//! What these commands share.

use std::ffi::OsString;
use std::time::Duration;

use crate::acl2::Launch;
use crate::front::cli::show;
use crate::library::{LearnError, Learner};
use crate::settings;
use crate::syntax::to_latin1;

/// How books are loaded.
#[derive(clap::Args)]
pub struct Loading {
    /// The ACL2 to run [default: $ACL2ML_ACL2, else acl2]
    #[arg(long, value_name = "PROGRAM")]
    acl2: Option<OsString>,
    /// Give up on a book that takes longer than this to load
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = settings::parse_seconds)]
    timeout: Duration,
}

impl Loading {
    pub fn learner(&self) -> Result<Learner, LearnError> {
        Learner::new(self.launch(), self.timeout)
    }

    pub fn launch(&self) -> Launch {
        Launch::new(self.acl2.clone())
    }
}

/// Prints lines that are in ACL2's characters.
pub fn show_lines(lines: &[String]) -> std::io::Result<()> {
    show(&to_latin1(&(lines.join("\n") + "\n")))
}

pub fn show_json(json: &serde_json::Value) -> std::io::Result<()> {
    show(format!("{json:#}\n").as_bytes())
}
