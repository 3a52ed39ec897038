//! The user's own project: the books around the file in hand, found with no set-up.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::build::list_within;
use super::installation::{Extent, Root};
use crate::tuning::index::{PROJECT_BYTES, PROJECT_ENTRIES};

/// What version control keeps at the top of a working copy.
const MARKS: [&str; 5] = [".git", ".hg", ".jj", ".svn", ".bzr"];
const WRITABLE_BY_ALL: u32 = 0o002;

/// Where the user is working.
#[derive(Clone, Debug, Default)]
pub struct Workplace {
    /// Without links. Advice names the project's books from here.
    pub folder: PathBuf,
    file: Option<PathBuf>,
}

impl Workplace {
    pub fn in_folder(folder: &Path) -> Option<Workplace> {
        Some(Workplace { folder: folder.canonicalize().ok()?, file: None })
    }

    pub fn of_file(file: &Path) -> Option<Workplace> {
        let file = file.canonicalize().ok()?;
        Some(Workplace { folder: file.parent()?.into(), file: Some(file) })
    }

    /// The widest folder around it that is small enough. `None` if that has no other book, or if
    /// one of the `named` roots has them already.
    pub(super) fn project(&self, named: &[Root]) -> Option<Root> {
        if named.iter().any(|root| self.folder.starts_with(&root.folder)) {
            return None;
        }
        let home = dirs::home_dir().and_then(|home| home.canonicalize().ok());
        let features = named.first().map(|root| root.features.clone()).unwrap_or_default();
        let (root, listed) = self.choices(home.as_deref()).find_map(|(folder, extent)| {
            let root = Root::own(folder, extent, features.clone());
            let listed = list_within(&root, named, PROJECT_ENTRIES)?;
            let bytes: u64 = listed.iter().map(|(_, [source, _])| source.length).sum();
            (bytes <= PROJECT_BYTES).then_some((root, listed))
        })?;
        let is_other = |name: &str| Some(root.path(name, ".lisp")) != self.file;
        listed.iter().any(|(name, _)| is_other(name)).then_some(root)
    }

    /// The widest first. Anyone may have left a book in a folder such as `/tmp`, and what lies below
    /// a home is not one project.
    fn choices(&self, home: Option<&Path>) -> impl Iterator<Item = (&Path, Extent)> {
        let is_private = |folder: &Path| {
            folder.metadata().is_ok_and(|metadata| metadata.mode() & WRITABLE_BY_ALL == 0)
        };
        let may_be_project = |folder: &&Path| {
            is_private(folder)
                && folder.parent().is_some()
                && !home.is_some_and(|home| home.starts_with(folder))
        };
        let around: Vec<&Path> = self.folder.ancestors().take_while(may_be_project).collect();
        let is_top = |folder: &&&Path| MARKS.iter().any(|mark| folder.join(mark).exists());
        let mut trees =
            Vec::from_iter(around.iter().find(is_top).into_iter().chain(around.first()));
        trees.dedup();
        let trees = Vec::from_iter(trees.into_iter().map(|&folder| (folder, Extent::Tree)));
        trees.into_iter().chain(is_private(&self.folder).then_some((&*self.folder, Extent::Folder)))
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    fn tree(files: &[&str]) -> (tempfile::TempDir, PathBuf) {
        let scratch = tempfile::tempdir().unwrap();
        let top = scratch.path().canonicalize().unwrap();
        for file in files.iter().map(|name| top.join(name)) {
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, "(in-package \"ACL2\")").unwrap();
        }
        (scratch, top)
    }

    #[test]
    fn it_is_the_working_copy_or_else_the_widest_folder_that_is_small_enough() {
        let (_scratch, top) = tree(&["p/.git/HEAD", "p/a/x.lisp", "p/a/y.lisp", "p/a/b/z.lisp"]);
        let place = Workplace::of_file(&top.join("p/a/x.lisp")).unwrap();
        let project = || place.project(&[]).map(|root| (root.folder, root.extent));
        let enlarge = |name: &str| {
            fs::File::create(top.join(name)).unwrap().set_len(PROJECT_BYTES).unwrap();
        };
        assert_eq!(project(), Some((top.join("p"), Extent::Tree)));
        enlarge("p/large.lisp");
        assert_eq!(project(), Some((top.join("p/a"), Extent::Tree)));
        enlarge("p/a/b/large.lisp");
        assert_eq!(project(), Some((top.join("p/a"), Extent::Folder)));
        let root = place.project(&[]).unwrap();
        assert!(list_within(&root, &[], 2).is_none());
        fs::remove_file(top.join("p/a/y.lisp")).unwrap();
        assert_eq!(project(), None);
    }

    #[test]
    fn a_home_is_not_walked_and_a_shared_folder_is_not_read() {
        let (_scratch, top) = tree(&["home/.git/HEAD", "home/work/x.lisp"]);
        let home = top.join("home");
        let choices = |folder: &Path| {
            let place = Workplace::in_folder(folder).unwrap();
            Vec::from_iter(place.choices(Some(&home)).map(|(it, extent)| (it.to_owned(), extent)))
        };
        let work = home.join("work");
        assert_eq!(choices(&work), [(work.clone(), Extent::Tree), (work.clone(), Extent::Folder)]);
        assert_eq!(choices(&home), [(home.clone(), Extent::Folder)]);
        fs::set_permissions(&work, fs::Permissions::from_mode(0o1777)).unwrap();
        assert_eq!(choices(&work), []);
    }
}
