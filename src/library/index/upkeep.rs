//! Keeping the volumes in the cache up to date, now or in the background.

use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use indicatif::{ProgressBar, ProgressStyle};
use rustix::fs::{FlockOperation, flock};

use super::build::{self, Census};
use super::installation::{Coverage, Installation, Root};
use super::volume::Volume;
use crate::acl2::cache_folder;
use crate::files::private;
use crate::tuning::index::{KEPT_PROJECTS, LARGE_VOLUME, PROJECT_WAIT, RENEWAL_INTERVAL};

const EXTENSION: &str = "index";
/// What the files of a project that was found, and not named, start with.
const OWN_PREFIX: &str = "project";

#[derive(Debug, thiserror::Error)]
pub enum IndexError {
    #[error("there is no folder to keep the index in; set XDG_CACHE_HOME")]
    NoCache,
    #[error("cannot write the index {path}: {1}", path = .0.display())]
    Write(PathBuf, io::Error),
}

/// Whether a long renewal shows a bar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BarChoice {
    Shown,
    Hidden,
}

/// Where the index of a root is kept.
pub fn volume_path(root: &Root) -> Option<PathBuf> {
    let reading = format!("{} {:?} {:?}:", root.name, root.features, root.extent);
    let hash = blake3::hash(&[reading.as_bytes(), root.folder.as_os_str().as_bytes()].concat());
    let prefix = if root.is_own() { OWN_PREFIX } else { "books" };
    Some(cache_folder()?.join(format!("{prefix}-{}.{EXTENSION}", &hash.to_hex()[..20])))
}

/// Brings a root's volume up to date, after waiting for any other process that is doing so, and
/// reads all of it to see that it is undamaged.
pub fn renew(root: &Root, roots: &[Root], progress: BarChoice) -> Result<Census, IndexError> {
    renew_with(root, roots, progress, true, FlockOperation::LockExclusive)
}

/// The same for a failure, which cannot spare the time to read it all, nor to look through the
/// community books again if any process did so lately.
pub fn renew_if_due(root: &Root, roots: &[Root], progress: BarChoice) -> Result<(), IndexError> {
    let path = volume_path(root).ok_or(IndexError::NoCache)?;
    if !(root.is_system() && is_spared_a_survey(&path)) {
        renew_with(root, roots, progress, false, FlockOperation::LockExclusive)?;
    }
    Ok(())
}

fn is_spared_a_survey(volume: &Path) -> bool {
    let lock = volume.with_extension("lock").metadata();
    let age = lock.ok().and_then(|it| it.modified().ok()?.elapsed().ok());
    age.is_some_and(|it| it < RENEWAL_INTERVAL)
        && volume.metadata().is_ok_and(|it| it.len() > LARGE_VOLUME)
}

/// Leaves its date alone, which says when the volume was last found or made current.
fn open_lock(volume: &Path) -> io::Result<File> {
    File::options().create(true).append(true).open(volume.with_extension("lock"))
}

fn note_current(volume: &Path) {
    let _ = open_lock(volume).and_then(|it| it.set_modified(SystemTime::now()));
}

/// Finds the user's own project and renews its volume, on a thread that is left to it if that takes
/// longer than a prompt can wait.
pub fn renew_project_briefly(installation: &Installation) -> Option<Root> {
    let (deadline, installation) = (Instant::now() + PROJECT_WAIT, installation.clone());
    let (sender, found) = crossbeam_channel::bounded(1);
    let work = move || {
        let root = installation.project()?;
        let _ = sender.send(root.clone());
        // As in the background, there is nobody to tell of an error.
        renew_if_due(&root, &installation.roots, BarChoice::Hidden).ok()
    };
    std::thread::Builder::new().spawn(work).ok()?;
    let root = found.recv_deadline(deadline).ok()?;
    // The channel closes when the thread ends.
    let _ = found.recv_deadline(deadline);
    Some(root)
}

/// Renews every volume at the lowest priority, unless another process is at it.
pub fn renew_unless_busy(installation: &Installation, reach: Coverage) {
    let _ = rustix::process::setpriority_process(None, 19);
    for root in installation.indexed(reach) {
        let lock = FlockOperation::NonBlockingLockExclusive;
        // There is nobody to tell; `acl2ml index` meets the same error and shows it.
        let _ = renew_with(root, &installation.roots, BarChoice::Hidden, false, lock);
    }
}

fn renew_with(
    root: &Root,
    roots: &[Root],
    progress: BarChoice,
    thorough: bool,
    locking: FlockOperation,
) -> Result<Census, IndexError> {
    let path = volume_path(root).ok_or(IndexError::NoCache)?;
    let survey = || {
        let old = Volume::open(&path).filter(|volume| !thorough || volume.is_whole());
        let listed = build::list(root, roots);
        let current = old.as_ref().filter(|old| build::is_current(old, &listed));
        (current.map(|volume| Census::of(volume, 0)), old, listed)
    };
    if let (Some(tally), ..) = survey() {
        note_current(&path);
        return Ok(tally);
    }
    let bar = progress_bar(root, progress);
    let rebuild = || {
        let cache = path.parent().unwrap_or(&path);
        private::create_folder(cache)?;
        let lock = open_lock(&path)?;
        rustix::io::retry_on_intr(|| flock(&lock, locking))?;
        let (current, old, listed) = survey();
        if let Some(tally) = current {
            return Ok(tally);
        }
        if old.is_none() {
            remove_orphans(&path);
            remove_idle_projects(cache);
        }
        let read = build::build(&path, (root, roots), &listed, old, &bar)?;
        let volume = Volume::open(&path).ok_or(io::Error::other("it does not read back"))?;
        Ok(Census::of(&volume, read))
    };
    let result = rebuild().inspect(|_| note_current(&path));
    bar.finish_and_clear();
    result.map_err(|error| IndexError::Write(path, error))
}

fn progress_bar(root: &Root, progress: BarChoice) -> ProgressBar {
    let style =
        ProgressStyle::with_template("Indexing [{bar:24}] {pos}/{len} {elapsed} {wide_msg}");
    let Some(style) = style.ok().filter(|_| progress == BarChoice::Shown) else {
        return ProgressBar::hidden();
    };
    let bar = ProgressBar::no_length().with_style(style.progress_chars("=> "));
    bar.set_message(root.folder.display().to_string());
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}

/// Removes the volumes that do not open, and those of folders that are gone, as after an upgrade.
fn remove_orphans(own: &Path) {
    let cache = own.parent().unwrap_or(own);
    for path in cache.read_dir().into_iter().flatten().flatten().map(|file| file.path()) {
        let is_gone = |it: Volume| !Path::new(std::ffi::OsStr::from_bytes(it.folder())).exists();
        let is_other = path != own && path.extension() == Some(EXTENSION.as_ref());
        if is_other && Volume::open(&path).is_none_or(is_gone) {
            remove(&path);
        }
    }
}

/// Any scratch folder may be taken for a project, so only those that were wanted last are kept.
fn remove_idle_projects(cache: &Path) {
    let locks = cache.read_dir().into_iter().flatten().flatten().filter_map(|file| {
        let name = file.file_name();
        let is_own = name.as_bytes().starts_with(OWN_PREFIX.as_bytes());
        (is_own && name.as_bytes().ends_with(b".lock")).then_some(())?;
        Some((file.metadata().ok()?.modified().ok()?, file.path()))
    });
    let mut locks: Vec<_> = locks.collect();
    locks.sort();
    locks.iter().rev().skip(KEPT_PROJECTS).for_each(|(_, path)| remove(path));
}

fn remove(volume: &Path) {
    for extension in [EXTENSION, "lock", "draft"] {
        let _ = fs::remove_file(volume.with_extension(extension));
    }
}

/// Starts `acl2ml index` apart from this process, which may end first, unless it did so lately.
pub fn renew_in_background(installation: &Installation, reach: Coverage) {
    static STARTED: Mutex<Option<Instant>> = Mutex::new(None);
    let mut started = STARTED.lock().unwrap_or_else(PoisonError::into_inner);
    if started.is_some_and(|time| time.elapsed() < RENEWAL_INTERVAL) {
        return;
    }
    *started = Some(Instant::now());
    let Ok(roots) = serde_json::to_string(&installation.roots) else { return };
    let beside = std::env::current_exe().map(|own| own.with_file_name("acl2ml"));
    let mut command =
        Command::new(beside.ok().filter(|it| it.is_file()).unwrap_or("acl2ml".into()));
    command
        .args(["index", "--background", &roots])
        .args((reach == Coverage::Projects).then_some("--projects"));
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    if let Ok(mut child) = command.current_dir("/").process_group(0).spawn() {
        let _ = std::thread::Builder::new().spawn(move || child.wait());
    }
}

#[test]
fn only_a_large_volume_that_was_lately_current_is_spared_a_survey() {
    let folder = tempfile::tempdir().unwrap();
    let volume = folder.path().join("books.index");
    let file = File::create(&volume).unwrap();
    note_current(&volume);
    assert!(!is_spared_a_survey(&volume));
    file.set_len(LARGE_VOLUME + 1).unwrap();
    assert!(is_spared_a_survey(&volume));
    open_lock(&volume).unwrap().set_modified(SystemTime::now() - 2 * RENEWAL_INTERVAL).unwrap();
    // As a rebuild does that then fails.
    open_lock(&volume).unwrap();
    assert!(!is_spared_a_survey(&volume));
}
