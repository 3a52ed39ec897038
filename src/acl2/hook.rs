//! The embedded Lisp hook, and loading it into a running ACL2 through a cache of compiled copies.

use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::fs::FlockOperation;
use tempfile::TempDir;

use super::CallError;
use super::channel::{Channel, Invitation, Patience};
use super::scratch;
pub use super::scratch::is_plain as can_compile_in;

macro_rules! raw {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../acl2-books/raw/", $name, ".lisp"))),+)
    };
}

const SOURCE: &str = raw!(
    "system",
    "wrap",
    "sizes",
    "effects",
    "wire",
    "worker",
    "world",
    "theory",
    "books",
    "assumptions",
    "replay",
    "proofs",
    "watch",
    "stalls",
    "definitions",
    "attachments",
    "ccg",
    "recovery",
    "events",
    "rejections",
    "meaning",
    "waiver",
    "driver",
    "repl",
    "builder",
    "digests",
    "trial",
    "account",
    "evaluate",
    "locals",
    "tools",
    "state",
    "check"
);

/// Enough for a customization file that includes large books, and to compile the hook.
pub const START_TIME: Duration = Duration::from_secs(300);

/// When a new hook is compiled, those older than this go: most likely they are for older versions.
const UNUSED_AFTER: Duration = Duration::from_secs(30 * 24 * 3600);

/// The file, beside a compiled hook, which says that it has passed its check in that image.
const PASSED: &str = "passed";
/// The one with the digest of what was compiled. Lisp may die of loading a damaged file.
const DIGEST: &str = "digest";

#[derive(Clone, Copy)]
pub enum Role {
    Driver,
    Repl,
    Check,
}

/// Where compiled hooks are kept.
pub fn cache_folder() -> Option<PathBuf> {
    dirs::cache_dir().map(|folder| folder.join("acl2ml"))
}

/// The text as a Lisp string.
fn quoted(text: &[u8]) -> Vec<u8> {
    let escaped = text.iter().flat_map(|&byte| match byte {
        b'"' | b'\\' => vec![b'\\', byte],
        _ => vec![byte],
    });
    [b'"'].into_iter().chain(escaped).chain([b'"']).collect()
}

/// The template with each `@NAME@` replaced by the next path.
pub(super) fn filled(template: &str, paths: &[&Path]) -> Vec<u8> {
    let mut paths = paths.iter().map(|path| quoted(path.as_os_str().as_bytes()));
    let parts = template.split('@').enumerate().map(|(index, part)| match index % 2 {
        0 => part.as_bytes().to_vec(),
        _ => paths.next().unwrap_or_default(),
    });
    parts.flatten().collect()
}

/// The raw Lisp form that accepts the invitation, loads the hook with a [`Boot`]'s help and
/// starts it, or says in one line why not.
pub fn boot_form(invitation: &Invitation, role: Role) -> Vec<u8> {
    let start = match role {
        Role::Driver => "START-DRIVER",
        Role::Repl => "START-REPL",
        Role::Check => "START-CHECK",
    };
    let [reads, writes] = &invitation.paths;
    let end = format!(
        "))
(cl:case (cl:car acl2::last)
  (:start (cl:ignore-errors (cl:funcall (cl:intern \"{start}\" \"ACL2ML-RAW\"))))
  (:refuse (cl:format cl:t \"~&; acl2ml: ~a; running it with no advice~%\" (cl:cadr acl2::last)))))\n"
    );
    let boot = filled(raw!("boot"), &[reads, writes]);
    [b"(cl:let ((acl2::last\n", &boot[..], end.as_bytes()].concat()
}

/// Our side of the boot form.
pub struct Boot<'a> {
    channel: &'a mut Channel,
    patience: Patience<'a>,
    /// Of the compiled hook for this image.
    name: String,
    /// Its folder, if it came from the cache.
    cached: Option<PathBuf>,
}

impl<'a> Boot<'a> {
    pub fn begin(
        channel: &'a mut Channel,
        invitation: Invitation,
        patience: Patience<'a>,
    ) -> Result<Boot<'a>, CallError> {
        let image = channel.receive_line(patience)?;
        drop(invitation);
        let key = blake3::Hasher::new().update(SOURCE.as_bytes()).update(&image).finalize();
        Ok(Boot { channel, patience, name: format!("hook-{}", &key.to_hex()[..20]), cached: None })
    }

    /// Returns whether the hook loaded.
    pub fn load(&mut self) -> Result<bool, CallError> {
        Ok(self.load_cached()? || self.load_temporary()? || self.load_source()?)
    }

    /// Starts the hook, or has Lisp print the refusal and go on without it.
    pub fn end(self, refusal: Option<&str>) -> Result<(), CallError> {
        let refuse = |text: &str| [b"(:refuse ", &quoted(text.as_bytes())[..], b")"].concat();
        self.channel.send_bytes(&refusal.map_or(b"(:start)".into(), refuse), self.patience)
    }

    pub fn is_same_image(&self, other: &Boot) -> bool {
        self.name == other.name
    }

    pub fn has_passed(&self) -> bool {
        self.cached.as_ref().is_some_and(|folder| folder.join(PASSED).exists())
    }

    pub fn note_passed(&self) {
        // If this fails, the next start checks again.
        let _ = self.cached.as_ref().map(|folder| File::create(folder.join(PASSED)));
    }

    /// Whether the form, which must be a list, has a value other than `nil`.
    pub fn evaluate(&mut self, form: &[u8]) -> Result<bool, CallError> {
        Ok(self.text_of(form)?.is_some())
    }

    /// The form's value if that is a string, `None` for `nil` or an error, and otherwise `T`.
    pub fn text_of(&mut self, form: &[u8]) -> Result<Option<String>, CallError> {
        self.channel.send_bytes(form.trim_ascii_end(), self.patience)?;
        let line = self.channel.receive_line(self.patience)?;
        Ok((line != b"NIL").then(|| crate::syntax::latin1(&line)))
    }

    fn load_cached(&mut self) -> Result<bool, CallError> {
        let Some(Ok(folder)) = cache_folder().map(private_folder) else { return Ok(false) };
        let object = folder.join(&self.name);
        let loaded = self.load_intact(&object)? || self.compile_into(&folder, &object)?;
        self.cached = loaded.then_some(object);
        Ok(loaded)
    }

    fn compile_into(&mut self, folder: &Path, object: &Path) -> Result<bool, CallError> {
        // One ACL2 compiles; those started beside it wait, and find its work.
        let Ok(lock) = File::open(folder) else { return Ok(false) };
        let _ = rustix::fs::flock(&lock, FlockOperation::LockExclusive);
        if self.load_intact(object)? {
            return Ok(true);
        }
        remove_hooks(folder, UNUSED_AFTER).ok();
        let staging = folder.join("building");
        remove(&staging);
        if fs::create_dir(&staging).is_err() {
            return Ok(false);
        }
        let built = self.compile(Some(&staging))?.is_some_and(|built| {
            remove(object);
            let staged = copy_files(built.path(), &staging).and_then(|()| digest(built.path()));
            drop(built);
            staged.and_then(|digest| fs::write(staging.join(DIGEST), digest)).is_ok()
                && fs::rename(&staging, object).is_ok()
        });
        remove(&staging);
        Ok(built && self.load_intact(object)?)
    }

    fn load_intact(&mut self, object: &Path) -> Result<bool, CallError> {
        let recorded = fs::read(object.join(DIGEST));
        if !recorded.is_ok_and(|recorded| digest(object).is_ok_and(|found| recorded == found)) {
            return Ok(false);
        } else if scratch::is_plain(object) {
            return self.load_object(object);
        }
        let copy = scratch::folder(scratch::parents());
        let copy = copy.ok().filter(|copy| copy_files(object, copy.path()).is_ok());
        self.load_object(copy.as_ref().map_or(object, TempDir::path))
    }

    fn load_temporary(&mut self) -> Result<bool, CallError> {
        self.compile(None)?.map_or(Ok(false), |built| self.load_object(built.path()))
    }

    /// Needs no file, but on GCL gives a slow hook that cannot fork.
    fn load_source(&mut self) -> Result<bool, CallError> {
        let (before, after) = (
            "(let (#+sbcl (sb-ext:*evaluator-mode* :compile)) (with-input-from-string (source ",
            ") (loop for form = (read source nil nil) while form do (eval form))) t)",
        );
        self.evaluate(&[before.as_bytes(), &quoted(SOURCE.as_bytes()), after.as_bytes()].concat())
    }

    /// A new folder with the compiled hook, whose file has the type that Lisp chose.
    fn compile(&mut self, preferred: Option<&Path>) -> Result<Option<TempDir>, CallError> {
        let parents = preferred.map(Path::to_path_buf).into_iter().chain(scratch::parents());
        let Ok(folder) = scratch::folder(parents.filter(|parent| scratch::is_plain(parent))) else {
            return Ok(None);
        };
        let source = folder.path().join("hook.lisp");
        let compiled = fs::write(&source, SOURCE).is_ok()
            && self.evaluate(&filled(raw!("build"), &[&source]))?;
        Ok((compiled && fs::remove_file(source).is_ok()).then_some(folder))
    }

    fn load_object(&mut self, object: &Path) -> Result<bool, CallError> {
        let form = "(let (#+gcl (si::*notify-gbc* nil)) (load (compile-file-pathname @SOURCE@)))";
        self.evaluate(&filled(form, &[&object.join("hook.lisp")]))
    }
}

/// Of the files that Lisp compiled into the folder.
fn digest(folder: &Path) -> io::Result<[u8; 32]> {
    let mut names: Vec<_> = folder.read_dir()?.flatten().map(|file| file.file_name()).collect();
    names.sort_unstable();
    let mut hasher = blake3::Hasher::new();
    for name in names.iter().filter(|name| name.as_bytes().starts_with(b"hook")) {
        hasher.update(name.as_bytes()).update_reader(File::open(folder.join(name))?)?;
    }
    Ok(hasher.finalize().into())
}

/// Whatever is there. If it stays, the next step fails.
fn remove(path: &Path) {
    let _ = fs::remove_dir_all(path).or_else(|_| fs::remove_file(path));
}

fn copy_files(from: &Path, to: &Path) -> io::Result<()> {
    from.read_dir()?
        .flatten()
        .try_for_each(|file| fs::copy(file.path(), to.join(file.file_name())).map(drop))
}

/// Makes sure that no other user can read or change what is in the folder.
fn private_folder(folder: PathBuf) -> io::Result<PathBuf> {
    fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    let metadata = folder.metadata()?;
    if metadata.uid() != rustix::process::geteuid().as_raw() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    if metadata.mode() & 0o077 != 0 {
        // Others may already have put files there, so nothing compiled before is kept.
        fs::set_permissions(&folder, fs::Permissions::from_mode(0o700))?;
        remove_hooks(&folder, Duration::ZERO)?;
    }
    Ok(folder)
}

fn remove_hooks(folder: &Path, least_age: Duration) -> io::Result<()> {
    for entry in folder.read_dir()?.flatten() {
        let age = entry.metadata()?.modified()?.elapsed().unwrap_or_default();
        if entry.file_name().as_bytes().starts_with(b"hook-") && age >= least_age {
            fs::remove_dir_all(entry.path())?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_files_define_the_same_function() {
        let definitions = super::SOURCE.lines().filter_map(|line| line.strip_prefix("(defun "));
        let mut names: Vec<&str> = definitions.filter_map(|rest| rest.split(' ').next()).collect();
        names.sort_unstable();
        assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}
