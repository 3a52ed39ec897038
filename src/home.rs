//! The user's own folder, and what a session gets from it.

use std::path::PathBuf;

use crate::acl2::protocol::Peer;
use crate::files::private;
use crate::library::index::{Installation, Workplace};
use crate::library::{Library, Store, Wait};
use crate::proof_store::ProofStore;
use crate::settings::{self, Settings};
use crate::terminal::{self, variable};

const FILE: &str = "settings.toml";

/// The folder for the library, the proofs and the settings. It may not exist yet; if it does, it is made
/// private. In a chosen folder that has other things too, such as `/tmp`, only our own part is.
pub fn folder() -> PathBuf {
    let chosen = variable("ACL2ML_HOME").map(PathBuf::from);
    let is_ours = chosen
        .as_ref()
        .is_none_or(|it| private::holds_only(it, &[FILE, Store::FOLDER, ProofStore::FOLDER]));
    let home = chosen.unwrap_or_else(|| dirs::data_dir().unwrap_or_default().join("acl2ml"));
    if is_ours {
        private::close(&home);
    }
    for folder in [Store::FOLDER, ProofStore::FOLDER] {
        private::close(&home.join(folder));
    }
    home
}

pub fn settings_file() -> PathBuf {
    folder().join(FILE)
}

pub fn settings() -> Result<Settings, settings::file::Error> {
    settings::file::load(&settings_file())
}

/// The library for a failure or a look-up in this ACL2, and a warning for each
/// part of it that cannot be used.
pub fn library(settings: &Settings, acl2: &mut dyn Peer, wait: Wait) -> (Library, Vec<String>) {
    library_at(settings, None, acl2, wait)
}

/// The same with the project of this place, and not that of the connected book directory.
pub fn library_at(
    settings: &Settings,
    workplace: Option<Workplace>,
    acl2: &mut dyn Peer,
    wait: Wait,
) -> (Library, Vec<String>) {
    let (mut library, mut warnings) = Library::load(&folder());
    match Installation::ask(acl2) {
        Ok(mut installation) => {
            installation.workplace = workplace.or(installation.workplace);
            let opened = library.open_index(
                installation,
                settings.index,
                wait,
                terminal::progress(settings),
            );
            warnings.extend(opened.err().map(|error| error.to_string()));
        }
        Err(error) => warnings.push(format!("ACL2 does not say where its books are: {error}")),
    }
    (library, warnings)
}

pub fn proofs(settings: &Settings) -> Option<ProofStore> {
    settings.remember.then(|| ProofStore::new(&folder()))
}
