//! What the language server and the tool server share.

use std::io;
use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::acl2::protocol::{Ask, CurrentPackage};
use crate::acl2::{Checkpoint, Failure};
use crate::advice::Remark;
use crate::eval::STACK_BYTES;
use crate::home;
use crate::library::{Library, Wait};
use crate::report;
use crate::session::{Failed, Session};
use crate::settings::Settings;
use crate::survey::SimilarMembers;
use crate::syntax::{Value, layout, read_in, readable, unicode};
use crate::theory::{Statement, Theorem};

/// How long a server that is ending waits for its ACL2s to be put away. Any that are left end
/// with it all the same.
pub const FAREWELL: Duration = Duration::from_secs(10);

/// Starts a thread that can hold a session.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
}

/// A fault of ours costs one request, and not the server.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    crate::resilience::guarded(work).unwrap_or_else(|cause| Err(format!("acl2ml broke: {cause}")))
}

/// The key checkpoints, each with its goal's name. Those under an induction come first, since
/// they are where a lemma is missing.
pub fn checkpoints(failure: &Failure) -> impl Iterator<Item = (&str, String)> {
    let those = |wanted| failure.checkpoints.iter().filter(move |it| it.under_induction == wanted);
    those(true).chain(those(false)).map(|Checkpoint { id, clause, .. }| {
        let formula = readable(&Statement::from_clause(clause).formula());
        (id.as_str(), layout(&formula, &failure.package))
    })
}

/// The one object in `text`, as the session would read it.
pub fn read(session: &mut Session, text: &str) -> Result<Value, String> {
    let package = session.ask(&CurrentPackage {}).map_err(|error| error.to_string())?;
    read_in(text.as_bytes(), &package).map_err(|error| error.to_string())
}

/// What became of the rule that is written `name`, in a failed proof; each remark with its words.
pub fn why_not(
    failed: &Failed,
    name: &str,
    cancel: &CancellationToken,
) -> Result<Vec<(Remark, String)>, String> {
    let package = &failed.failure.package;
    let rule = read_in(name.as_bytes(), package).ok().and_then(|it| it.as_symbol());
    let remarks = failed.why_not(rule.ok_or(format!("{name} is not a name"))?, cancel)?;
    let worded = |remark: Remark| (remark.clone(), unicode(&report::sentence(&remark, package)));
    Ok(remarks.into_iter().map(worded).collect())
}

/// It does not wait for the index of the community books.
pub fn library(session: &mut Session, settings: &Settings) -> (Library, Vec<String>) {
    home::library(settings, session, Wait::No)
}

/// The cluster of the theorem or function that is written `name`.
pub fn similar(
    session: &mut Session,
    settings: &Settings,
    library: &Library,
    (name, failed): (&str, Option<&Theorem>),
) -> Result<SimilarMembers, String> {
    let unknown = || format!("{name} is not the name of a theorem or a logic-mode function");
    let name = read(session, name)?.as_symbol().ok_or_else(unknown)?;
    let similar = library.similar_in(session, (name, failed), settings.search.clustering);
    similar.map_err(|error| error.to_string())?.ok_or_else(unknown)
}
