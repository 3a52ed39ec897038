//! Reading a folder's books into a volume.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::ProgressBar;
use rustc_hash::{FxHashMap, FxHashSet};

use super::certificate::Certificate;
use super::events::{BookOutline, WrittenInclude};
use super::installation::{BUILT_IN, BookKey, Extent, Root, key, path_key, path_text};
use super::rows::columns;
use super::volume::{self, BookEntry, PARTS, Stamp, Volume};
use crate::library::contents::Contents;
use crate::syntax::{MAX_TEXT, distinct, latin1};
use crate::theory::Theory;
use crate::tuning::index::{MOST_READERS, READER_STACK};

/// A `.lisp` file's name, with the stamps of its source and its certificate.
pub type Listed = (String, [Stamp; 2]);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Census {
    pub books: usize,
    pub theorems: usize,
    pub definitions: usize,
    /// The books that were read this time.
    pub read: usize,
    pub bytes: u64,
}

struct IndexedBook {
    entry: BookEntry,
    parts: [Vec<u8>; PARTS],
    /// All that its certificate lists, until [`link`] has picked from them.
    listed: Vec<(BookKey, bool)>,
    is_new: bool,
}

impl Census {
    pub fn of(volume: &Volume, read: usize) -> Census {
        let books = || volume.entries().iter().filter(|entry| entry.is_book);
        Census {
            books: books().count(),
            theorems: books().map(|book| book.theorems).sum(),
            definitions: books().map(|book| book.definitions).sum(),
            read,
            bytes: volume.bytes(),
        }
    }
}

/// The folder's Lisp files, in order. Hidden files are passed over, and so are links to folders,
/// which may lead in a circle.
pub fn list(root: &Root, roots: &[Root]) -> Vec<Listed> {
    list_within(root, roots, usize::MAX).unwrap_or_default()
}

/// The same, or `None` if that means looking at more than so many files and folders.
pub fn list_within(root: &Root, roots: &[Root], mut entries: usize) -> Option<Vec<Listed>> {
    let is_apart = |folder: &Path| root.is_own() && roots.iter().any(|it| it.folder == folder);
    let mut stamps: FxHashMap<String, [Stamp; 2]> = FxHashMap::default();
    let mut folders = vec![(root.folder.clone(), String::new())];
    while let Some((folder, prefix)) = folders.pop() {
        for file in folder.read_dir().into_iter().flatten().flatten() {
            entries = entries.checked_sub(1)?;
            let (name, Ok(kind)) = (file.file_name(), file.file_type()) else { continue };
            let (stem, place) = match name.as_bytes() {
                [b'.', ..] => continue,
                name if kind.is_dir() => {
                    if root.extent == Extent::Tree && !is_apart(&file.path()) {
                        folders.push((file.path(), format!("{prefix}{}/", latin1(name))));
                    }
                    continue;
                }
                [stem @ .., b'.', b'l', b'i', b's', b'p'] => (stem, 0),
                [stem @ .., b'.', b'c', b'e', b'r', b't'] => (stem, 1),
                _ => continue,
            };
            let metadata = if kind.is_symlink() { file.path().metadata() } else { file.metadata() };
            if let Some(metadata) = metadata.ok().filter(|it| it.is_file()) {
                stamps.entry(prefix.clone() + &latin1(stem)).or_default()[place] =
                    Stamp::of(&metadata);
            }
        }
    }
    if let Some(metadata) =
        root.path(BUILT_IN, ".lisp").metadata().ok().filter(|_| root.is_system())
    {
        stamps.insert(BUILT_IN.into(), [Stamp::of(&metadata), Stamp::default()]);
    }
    let mut listed: Vec<Listed> =
        stamps.into_iter().filter(|(_, [source, _])| source.length > 0).collect();
    listed.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    Some(listed)
}

pub fn is_current(volume: &Volume, listed: &[Listed]) -> bool {
    let stored = volume.entries().iter().map(|entry| (&entry.name, &entry.stamps));
    stored.eq(listed.iter().map(|(name, stamps)| (name, stamps)))
}

/// Writes the volume at `path`, with what `old` has of the books that have not changed. Returns
/// how many books it read.
pub fn build(
    path: &Path,
    (root, roots): (&Root, &[Root]),
    listed: &[Listed],
    old: Option<Volume>,
    bar: &ProgressBar,
) -> io::Result<usize> {
    let kept = |(name, stamps): &Listed| {
        let old = old.as_ref()?;
        let place = old.entries().binary_search_by(|entry| entry.name.cmp(name)).ok()?;
        let entry = Some(&old.entries()[place]).filter(|entry| entry.stamps == *stamps)?.clone();
        Some(IndexedBook { entry, parts: old.parts(place)?, listed: Vec::new(), is_new: false })
    };
    bar.set_length(listed.len() as u64);
    let taken = AtomicUsize::new(0);
    let work = || {
        let files = std::iter::from_fn(|| listed.get(taken.fetch_add(1, Ordering::Relaxed)));
        let drafts = files.map(|file| kept(file).unwrap_or_else(|| read(root, roots, file)));
        drafts.inspect(|_| bar.inc(1)).collect::<Vec<_>>()
    };
    let readers = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_READERS);
    let mut drafts = Vec::new();
    std::thread::scope(|scope| {
        let start =
            |_| std::thread::Builder::new().stack_size(READER_STACK).spawn_scoped(scope, work);
        for reader in (0..readers).map(start).collect::<io::Result<Vec<_>>>()? {
            drafts
                .extend(reader.join().map_err(|_| io::Error::other("reading a book broke down"))?);
        }
        Ok::<_, io::Error>(())
    })?;
    drop(old);
    drafts.sort_unstable_by(|a, b| a.entry.name.cmp(&b.entry.name));
    link(&mut drafts);
    let read = drafts.iter().filter(|draft| draft.is_new && draft.entry.is_book).count();
    volume::write(path, &root.folder, drafts.into_iter().map(|it| (it.entry, it.parts)).collect())?;
    Ok(read)
}

fn read(root: &Root, roots: &[Root], (name, stamps): &Listed) -> IndexedBook {
    let entry = BookEntry {
        name: name.clone(),
        key: root.key(name),
        stamps: *stamps,
        ..BookEntry::default()
    };
    let mut draft =
        IndexedBook { entry, parts: Default::default(), listed: Vec::new(), is_new: true };
    let source = root.path(name, ".lisp");
    let text = (stamps[0].length <= MAX_TEXT as u64).then(|| std::fs::read(&source).ok()).flatten();
    let Some(BookOutline { mut theory, includes, .. }) =
        text.and_then(|text| BookOutline::read(&text, &root.features_for(name)))
    else {
        return draft;
    };
    if name == BUILT_IN {
        let all = std::mem::take(&mut theory);
        all.functions().iter().for_each(|function| theory.add_function(function.clone()));
    }
    let entry = &mut draft.entry;
    entry.is_book = name != BUILT_IN;
    (entry.theorems, entry.definitions) = (theory.theorems().len(), theory.functions().len());
    let certificate = source
        .metadata()
        .ok()
        .and_then(|it| Certificate::read(&root.path(name, ".cert"), &it, roots));
    entry.includes = includes.iter().filter_map(|it| included(it, &source, roots)).collect();
    if let Some(certificate) = certificate {
        (entry.standing, draft.listed) = (certificate.standing, certificate.books);
    }
    draft.parts = parts(&theory, name == BUILT_IN);
    draft
}

pub(super) fn parts(theory: &Theory, is_built_in: bool) -> [Vec<u8>; PARTS] {
    let [triggers, statements, theorems, definitions] = columns(theory, is_built_in);
    let contents = postcard::to_stdvec(&Contents::new(theory)).unwrap_or_default();
    let mut parts = [triggers, statements, theorems, definitions, contents];
    parts.iter_mut().for_each(Vec::shrink_to_fit);
    parts
}

/// The path without `.` and `..`, as ACL2 reads it: with no regard to links.
pub fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components().filter(|&it| it != Component::CurDir) {
        if component != Component::ParentDir || !plain.pop() {
            plain.push(component);
        }
    }
    plain
}

fn included(include: &WrittenInclude, from: &Path, roots: &[Root]) -> Option<BookKey> {
    let path = Path::new(OsStr::from_bytes(&include.path));
    match include.dir {
        Some(keyword) => Some(key(&latin1(keyword.name()), &path_text(&normalised(path)))),
        None => Some(path_key(roots, &normalised(&from.parent()?.join(path)))),
    }
}

/// A certificate lists every book under its own. Of those, this keeps the few through which the
/// rest are reached, starting with the books that have fewest under them. Then it counts users.
fn link(drafts: &mut [IndexedBook]) {
    let places: FxHashMap<BookKey, usize> = drafts.iter().map(|it| it.entry.key).zip(0..).collect();
    let mut order: Vec<usize> =
        (0..drafts.len()).filter(|&it| !drafts[it].listed.is_empty()).collect();
    order.sort_by_key(|&place| drafts[place].listed.len());
    for place in order {
        let listed = std::mem::take(&mut drafts[place].listed);
        let fewest = |books: &mut dyn Iterator<Item = BookKey>,
                      under: fn(&BookEntry, &mut Vec<BookKey>)| {
            let mut reached = FxHashSet::default();
            let is_new = |&book: &BookKey| {
                let (is_new, mut pending) = (!reached.contains(&book), vec![book]);
                while let Some(next) = pending.pop() {
                    if let Some(&known) = reached.insert(next).then(|| places.get(&next)).flatten()
                    {
                        under(&drafts[known].entry, &mut pending);
                    }
                }
                is_new
            };
            books.filter(is_new).collect::<Vec<_>>()
        };
        let mut exported = listed.iter().filter(|it| !it.1).map(|it| it.0);
        let loads = fewest(&mut exported, |entry, to| to.extend(&entry.loads));
        let written = &drafts[place].entry.includes;
        let mut all = written.iter().copied().chain(listed.iter().map(|it| it.0));
        let mut rests_on = fewest(&mut all, |entry, to| to.extend(entry.under()));
        rests_on.retain(|book| !written.contains(book));
        (drafts[place].entry.loads, drafts[place].entry.rests_on) = (loads, rests_on);
    }
    let mut users = vec![0; drafts.len()];
    for IndexedBook { entry, .. } in drafts.iter() {
        let used =
            distinct(&entry.includes).into_iter().filter_map(|book| places.get(book).copied());
        let folder = Path::new(&entry.name).parent();
        let is_elsewhere = |&place: &usize| Path::new(&drafts[place].entry.name).parent() != folder;
        used.filter(is_elsewhere).for_each(|place| users[place] += 1);
    }
    drafts.iter_mut().zip(users).for_each(|(draft, users)| draft.entry.users = users);
}
