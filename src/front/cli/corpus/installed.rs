//! Where an ACL2 keeps its books, for commands that run none.

use std::error::Error;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::acl2::{Driver, Launch, cache_folder};
use crate::files::private;
use crate::home;
use crate::library::index::{Coverage, Hiding, Installation, Root, Workplace};
use crate::library::{Library, Wait};
use crate::terminal;

const ANSWER_TIME: Duration = Duration::from_secs(60);

/// Starts ACL2 to ask it, and keeps the answer for [`open_index`].
pub fn ask(launch: &Launch) -> Result<Installation, Box<dyn Error>> {
    let mut driver = Driver::start(launch, Path::new("."))?;
    driver.set_deadline(Some(Instant::now() + ANSWER_TIME));
    let installation = Installation::of(Installation::ask(&mut driver)?.roots);
    if let Some((path, text)) = note(launch).zip(serde_json::to_vec(&installation.roots).ok()) {
        remove_stale_notes();
        // Without the note, the next command only asks again.
        let _ = private::store(&path, &text);
    }
    Ok(installation)
}

/// Gives the library an index that is up to date, with the project of the file or else of the current
/// folder. ACL2 takes longer to start than a look-up does, so it is not asked twice.
pub fn open_index(
    library: &mut Library,
    launch: &Launch,
    file: Option<&Path>,
) -> Result<(), Box<dyn Error>> {
    let settings = home::settings()?;
    if settings.index == Coverage::Off || Hiding::from_environment().hides_all() {
        return Ok(());
    }
    let mut installation = match note(launch).and_then(|path| noted(&path)) {
        Some(roots) => Installation::of(roots),
        None => ask(launch)?,
    };
    installation.workplace =
        file.and_then(Workplace::of_file).or_else(|| Workplace::in_folder(Path::new(".")));
    Ok(library.open_index(
        installation,
        settings.index,
        Wait::Yes,
        terminal::progress(&settings),
    )?)
}

/// `None` unless all its folders are still there.
fn noted(note: &Path) -> Option<Vec<Root>> {
    let roots: Vec<Root> = serde_json::from_slice(&std::fs::read(note).ok()?).ok()?;
    roots.iter().all(|root| root.folder.is_dir()).then_some(roots)
}

fn remove_stale_notes() {
    for file in cache_folder().into_iter().flat_map(std::fs::read_dir).flatten().flatten() {
        if file.file_name().as_encoded_bytes().starts_with(b"folders-")
            && noted(&file.path()).is_none()
        {
            let _ = std::fs::remove_file(file.path());
        }
    }
}

/// Its name depends on all that the answer does.
fn note(launch: &Launch) -> Option<PathBuf> {
    let program = launch.resolve().ok()?.canonicalize().ok()?;
    let changed = program.metadata().ok()?.mtime();
    let path = |name| std::env::var_os(name).and_then(|it| std::path::absolute(it).ok());
    let (books, projects) = (path("ACL2_SYSTEM_BOOKS"), path("ACL2_PROJECTS"));
    let listed = projects.as_ref().and_then(|file| std::fs::read(file).ok());
    let hash =
        blake3::hash(format!("{:?}", (program, changed, books, projects, listed)).as_bytes());
    Some(cache_folder()?.join(format!("folders-{}.json", &hash.to_hex()[..20])))
}
