//! The embedded Lisp hook, and loading it into a running ACL2 through a cache of compiled copies.

use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::FlockOperation;

use super::CallError;
use super::channel::{Channel, Invitation, Patience};

macro_rules! raw {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../acl2-books/raw/", $name, ".lisp"))),+)
    };
}

const SOURCE: &str =
    raw!("system", "wire", "worker", "world", "replay", "watch", "driver", "repl", "trial");

#[derive(Clone, Copy)]
pub enum Role {
    Driver,
    Repl,
}

/// Where compiled hooks are kept.
pub fn cache_folder() -> Option<PathBuf> {
    dirs::cache_dir().map(|folder| folder.join("acl2ml"))
}

/// The text as a Lisp string.
pub fn quoted(text: &[u8]) -> Vec<u8> {
    let escaped = text.iter().flat_map(|&byte| match byte {
        b'"' | b'\\' => vec![b'\\', byte],
        _ => vec![byte],
    });
    [b'"'].into_iter().chain(escaped).chain([b'"']).collect()
}

/// The template with each `@NAME@` replaced by the next path.
fn filled(template: &str, paths: &[&Path]) -> Vec<u8> {
    let mut paths = paths.iter().map(|path| quoted(path.as_os_str().as_bytes()));
    let parts = template.split('@').enumerate().map(|(index, part)| match index % 2 {
        0 => part.as_bytes().to_vec(),
        _ => paths.next().unwrap_or_default(),
    });
    parts.flatten().collect()
}

/// The raw Lisp form that accepts the invitation, loads the hook with [`load`]'s help and starts
/// it.
pub fn boot_form(invitation: &Invitation, role: Role) -> Vec<u8> {
    let start = match role {
        Role::Driver => "START-DRIVER",
        Role::Repl => "START-REPL",
    };
    let [reads, writes] = &invitation.paths;
    let start = format!("(cl:ignore-errors (cl:funcall (cl:intern \"{start}\" \"ACL2ML-RAW\")))");
    [b"(cl:progn\n", &filled(raw!("boot"), &[reads, writes])[..], start.as_bytes(), b")\n"].concat()
}

/// Answers the boot form. Returns whether the hook loaded.
pub fn load(
    channel: &mut Channel,
    invitation: Invitation,
    patience: Patience,
) -> Result<bool, CallError> {
    let image = channel.receive_line(patience)?;
    drop(invitation);
    let key = blake3::Hasher::new().update(SOURCE.as_bytes()).update(&image).finalize();
    let mut lisp = Booting { channel, patience, name: format!("hook-{}", &key.to_hex()[..20]) };
    let loaded = lisp.load_cached()? || lisp.load_temporary()? || lisp.load_source()?;
    channel.send_bytes(b"()", patience)?;
    Ok(loaded)
}

struct Booting<'a> {
    channel: &'a mut Channel,
    patience: Patience<'a>,
    name: String,
}

impl Booting<'_> {
    fn evaluate(&mut self, form: &[u8]) -> Result<bool, CallError> {
        self.channel.send_bytes(form.trim_ascii_end(), self.patience)?;
        Ok(self.channel.receive_line(self.patience)? == b"T")
    }

    fn load_cached(&mut self) -> Result<bool, CallError> {
        let Some(Ok(folder)) = cache_folder().map(private_folder) else { return Ok(false) };
        let object = folder.join(&self.name);
        if self.load_object(&object)? {
            return Ok(true);
        }
        // One ACL2 compiles; those started beside it wait, and find its work.
        let Ok(lock) = File::open(&folder) else { return Ok(false) };
        let _ = rustix::fs::flock(&lock, FlockOperation::LockExclusive);
        if self.load_object(&object)? {
            return Ok(true);
        }
        let scratch = folder.join("building");
        let _ = fs::remove_dir_all(&scratch);
        let built = fs::create_dir(&scratch).is_ok() && self.compile(&scratch, &object)?;
        let _ = fs::remove_dir_all(&scratch);
        Ok(built && self.load_object(&object)?)
    }

    fn load_temporary(&mut self) -> Result<bool, CallError> {
        let private = fs::Permissions::from_mode(0o700);
        let Ok(folder) = tempfile::Builder::new().prefix("acl2ml").permissions(private).tempdir()
        else {
            return Ok(false);
        };
        let object = folder.path().join(&self.name);
        Ok(self.compile(folder.path(), &object)? && self.load_object(&object)?)
    }

    /// Needs no file, but on GCL gives a slow hook that cannot fork.
    fn load_source(&mut self) -> Result<bool, CallError> {
        let (before, after) = (
            "(let (#+sbcl (sb-ext:*evaluator-mode* :compile)) (with-input-from-string (source ",
            ") (loop for form = (read source nil nil) while form do (eval form))) t)",
        );
        self.evaluate(&[before.as_bytes(), &quoted(SOURCE.as_bytes()), after.as_bytes()].concat())
    }

    /// Leaves the compiled hook in the folder `object`, whose file has the type that Lisp chose.
    fn compile(&mut self, scratch: &Path, object: &Path) -> Result<bool, CallError> {
        let built = scratch.join("built");
        let source = built.join("hook.lisp");
        Ok(fs::create_dir(&built).and_then(|()| fs::write(&source, SOURCE)).is_ok()
            && self.evaluate(&filled(raw!("build"), &[&source]))?
            && {
                let _ = fs::remove_dir_all(object);
                fs::remove_file(&source).and_then(|()| fs::rename(&built, object)).is_ok()
            })
    }

    fn load_object(&mut self, object: &Path) -> Result<bool, CallError> {
        let form = "(let (#+gcl (si::*notify-gbc* nil)) (load (compile-file-pathname @SOURCE@)))";
        Ok(object.exists() && self.evaluate(&filled(form, &[&object.join("hook.lisp")]))?)
    }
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
        for entry in folder.read_dir()?.flatten() {
            if entry.file_name().as_bytes().starts_with(b"hook-") {
                fs::remove_dir_all(entry.path())?;
            }
        }
    }
    Ok(folder)
}
