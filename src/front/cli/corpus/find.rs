//! `acl2ml find`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::ExitCode;

use super::common::{Loading, show_json, show_lines};
use super::installed;
use crate::front::cli::{Exit, complain};
use crate::library::{Library, Loaded, Wanted, failed_proof};
use crate::syntax::{Package, SourceFile, read_in};
use crate::theory::{Origin, Theorem};
use crate::tuning::index::FOUND_SHOWN;

#[derive(clap::Args)]
pub struct Args {
    /// A name, or a call such as '(len (append _ _))': each _ is any term or function, and a variable is the same term each time
    pattern: OsString,
    /// A script or book to load, and to look through as well
    file: Option<PathBuf>,
    /// How many theorems to show [default: 10]
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<NonZeroUsize>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    loading: Loading,
}

impl Args {
    pub fn run(self) -> Exit {
        let typed = read_in(self.pattern.as_bytes(), &Package::acl2());
        let wanted =
            Wanted::new(&typed.map_err(|error| format!("the pattern does not read: {error}"))?)?;
        let (session, limit) = (self.session()?, self.limit.map_or(FOUND_SHOWN, usize::from));
        let mut library = Library::default();
        installed::open_index(&mut library, &self.loading.launch(), self.file.as_deref())?;
        let findings = library.find(&wanted, session, limit);
        if library.index.is_empty() {
            complain("no book is indexed; `acl2ml index` says why");
        }
        if self.json {
            show_json(&findings.json())?
        } else {
            show_lines(&findings.lines())?
        }
        Ok(if findings.count > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn session(&self) -> Result<Vec<Theorem>, Box<dyn std::error::Error>> {
        let Some(file) = &self.file else { return Ok(Vec::new()) };
        let Loaded { theory, failure } = self.loading.learner()?.load(&SourceFile::open(file)?)?;
        if let Some(failure) = failure {
            complain(format!(
                "{}: {}; what follows it is left out",
                file.display(),
                failed_proof(&failure)
            ));
        }
        let own = theory.theorems().iter().filter(|theorem| theorem.origin == Origin::User);
        Ok(own.cloned().collect())
    }
}
