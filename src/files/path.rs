//! Naming one file from the folder of another.

use std::path::{Component, Path, PathBuf};

/// Both are absolute.
pub fn relative(folder: &Path, path: &Path) -> PathBuf {
    let parent = path.parent().unwrap_or(path).components();
    let shared = folder.components().zip(parent).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

#[test]
fn a_path_goes_up_to_the_shared_folder() {
    let from = |folder: &str, path: &str| relative(folder.as_ref(), path.as_ref());
    assert_eq!(from("/p/work/", "/p/work/lists"), Path::new("lists"));
    assert_eq!(from("/p/work/", "/p/work"), Path::new("../work"));
    assert_eq!(from("/p/a/b/", "/p/lib/lists"), Path::new("../../lib/lists"));
}
