//! `acl2ml books install`: the include hook, for a user who has only the binaries.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::{Exit, show};
use crate::acl2::{Driver, Launch, Outcome, hook};
use crate::files::{self, Readers};

macro_rules! embedded {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../../acl2-books/", $name)))),+] };
}

const FILES: [(&str, &str); 5] =
    embedded!("acl2ml.lisp", "acl2ml.acl2", "start.lsp", "customization.lsp", "tutorial.lsp");

/// The BLAKE3 hash of each text that one of those has had in a release.
const RELEASED: &str = include_str!("released-books.txt");

#[derive(clap::Subcommand)]
pub enum Args {
    /// Write the include hook, the customization file and the tutorial, and certify the hook
    Install {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The ACL2 to certify with [default: $ACL2ML_ACL2, else acl2]
        #[arg(long, value_name = "PROGRAM")]
        acl2: Option<OsString>,
    },
}

pub fn run(Args::Install { folder, acl2 }: Args) -> Exit {
    let launch = Launch::new(acl2);
    launch.resolve()?;
    write_all(&folder)?;
    let folder = folder.canonicalize()?;
    certify(&launch, &folder)?;
    let (book, customization) = (folder.join("acl2ml"), folder.join("customization.lsp"));
    let customization = customization.to_string_lossy();
    let message = format!(
        "Certified. To start the co-pilot in a running ACL2:\n  \
         (include-book {book:?} :ttags (:acl2ml))\n\
         That trust tag spreads to any book that includes this one, even locally.\n\
         To start it in every ACL2 and leave certificates as they are:\n  \
         export ACL2_CUSTOMIZATION={}\n",
        shell_words::quote(&customization)
    );
    show(message.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

/// With a compiled file if one can be made, which spares each inclusion a warning.
fn certify(launch: &Launch, folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let certify = |compile| -> Result<Outcome, crate::acl2::Error> {
        let command = format!("(certify-book \"acl2ml\" 0 {compile} :ttags (:acl2ml))");
        Ok(Driver::start(launch, folder)?.submit(command.as_bytes()))
    };
    if hook::can_compile_in(folder) && matches!(certify("t")?, Outcome::Passed) {
        return Ok(());
    }
    match certify("nil")? {
        Outcome::Passed => Ok(()),
        Outcome::Failed(output) | Outcome::Died(output) => {
            Err(format!("ACL2 did not certify the book acl2ml:\n{output}").into())
        }
        _ => Err("ACL2 did not certify the book acl2ml".into()),
    }
}

/// Writes nothing if a file is in the way that is not, byte for byte, one of ours.
fn write_all(folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let mut due = Vec::new();
    for (path, text) in FILES.map(|(name, text)| (folder.join(name), text.as_bytes())) {
        match path.is_file().then(|| std::fs::read(&path)) {
            Some(Ok(old)) if old == text => {}
            Some(Ok(old)) if RELEASED.contains(blake3::hash(&old).to_hex().as_str()) => {
                due.push((path, text));
            }
            None if path.symlink_metadata().is_err() => due.push((path, text)),
            _ => {
                let cause = "a file that is not acl2ml's is in the way, or one that was edited";
                return Err(format!("cannot write {}: {cause}", path.display()).into());
            }
        }
    }
    std::fs::create_dir_all(folder)
        .map_err(|error| format!("cannot write {}: {error}", folder.display()))?;
    Ok(due.iter().try_for_each(|(path, text)| files::replace(path, text, Readers::Usual))?)
}
