//! The index of one folder of books, as a file: a table of the books, each column, and then each
//! book's theory. Only the table is read on opening. Every part has a checksum.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::certificate::CertificateState;
use super::installation::BookKey;
use super::rows::{COLUMNS, Column};

/// Raise the number with any change to what is stored, or to how it is worked out: translation,
/// patterns and sketches.
const MAGIC: &[u8; 24] = b"acl2ml index, format 05\n";
/// The table's length and checksum follow the magic.
const PREAMBLE: usize = MAGIC.len() + 16;
/// The columns, and then the theory.
pub const PARTS: usize = COLUMNS + 1;

/// A file's length and time of change; zeros if it is not there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    pub length: u64,
    changed: (i64, i64),
}

/// A `.lisp` file. One that is no book has an entry too, so that it is not read again.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BookEntry {
    /// Its path under the folder, without `.lisp`.
    pub name: String,
    pub key: BookKey,
    /// Of the source and the certificate.
    pub stamps: [Stamp; 2],
    pub is_book: bool,
    pub standing: CertificateState,
    /// Including it loads these, and what they load.
    pub loads: Vec<BookKey>,
    /// Its text includes these.
    pub includes: Vec<BookKey>,
    /// Certifying it took these too, and what they took.
    pub rests_on: Vec<BookKey>,
    /// How many books in other folders include it by name.
    pub users: usize,
    pub theorems: usize,
    pub definitions: usize,
}

#[derive(Serialize, Deserialize)]
struct VolumeTable {
    folder: Vec<u8>,
    /// The time of change that the file was given, in seconds.
    written: u64,
    entries: Vec<BookEntry>,
    /// For each entry, the length of each part and the checksum of its theory.
    extents: Vec<([u32; PARTS], u64)>,
    checksums: [u64; COLUMNS],
}

pub struct Volume {
    path: PathBuf,
    file: File,
    table: VolumeTable,
    /// For each part: where it starts in the file, and each entry's start within it.
    starts: [(u64, Vec<usize>); PARTS],
    columns: [OnceLock<Option<Vec<u8>>>; COLUMNS],
}

impl BookEntry {
    /// It rests on these, and on what they rest on.
    pub fn under(&self) -> impl Iterator<Item = BookKey> {
        self.includes.iter().chain(&self.rests_on).copied()
    }
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Stamp {
        Stamp { length: metadata.len(), changed: (metadata.mtime(), metadata.mtime_nsec()) }
    }
}

fn checksum<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> u64 {
    let mut hasher = blake3::Hasher::new();
    for piece in pieces {
        hasher.update(piece);
    }
    hasher.finalize().as_bytes().first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

/// The table after its preamble.
pub(super) fn sealed(table: &[u8]) -> Vec<u8> {
    let numbers = [table.len() as u64, checksum([table])].map(u64::to_le_bytes);
    [&MAGIC[..], numbers.as_flattened(), table].concat()
}

/// A file's table, and what follows it.
#[cfg(test)]
pub(super) fn split_table(file: &[u8]) -> (&[u8], &[u8]) {
    let length = file[MAGIC.len()..].first_chunk().map_or(0, |&it| u64::from_le_bytes(it));
    file[PREAMBLE..].split_at(length as usize)
}

/// Replaces the file whole. The caller holds its lock, so one name does for the draft, and a run
/// that is killed leaves no more than one.
pub fn write(
    path: &Path,
    folder: &Path,
    books: Vec<(BookEntry, [Vec<u8>; PARTS])>,
) -> io::Result<()> {
    let (entries, parts): (Vec<_>, Vec<_>) = books.into_iter().unzip();
    let part = |place: usize| parts.iter().map(move |own: &[Vec<u8>; PARTS]| &own[place][..]);
    let extents = parts
        .iter()
        .map(|own| (own.each_ref().map(|it| it.len() as u32), checksum([&own[COLUMNS][..]])));
    let table = VolumeTable {
        folder: folder.as_os_str().as_encoded_bytes().into(),
        written: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs().saturating_sub(1),
        entries,
        extents: extents.collect(),
        checksums: std::array::from_fn(|column| checksum(part(column))),
    };
    let encoded = postcard::to_stdvec(&table).map_err(io::Error::other)?;
    let draft = path.with_extension("draft");
    let fill = || {
        let file = File::options().write(true).create(true).truncate(true).mode(0o600).open(&draft);
        let mut file = BufWriter::with_capacity(1 << 20, file?);
        file.write_all(&sealed(&encoded))?;
        (0..PARTS).flat_map(part).try_for_each(|bytes| file.write_all(bytes))?;
        file.into_inner()?
            .set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(table.written))?;
        fs::rename(&draft, path)
    };
    fill().inspect_err(|_| drop(fs::remove_file(&draft)))
}

impl Volume {
    /// `None` if there is no such file, or it is damaged or in another format.
    pub fn open(path: &Path) -> Option<Volume> {
        let file = File::open(path).ok()?;
        let metadata = file.metadata().ok()?;
        let mut preamble = [0; PREAMBLE];
        file.read_exact_at(&mut preamble, 0).ok()?;
        let &[length, sum] = preamble.strip_prefix(MAGIC)?.as_chunks().0 else { return None };
        let length = Some(u64::from_le_bytes(length)).filter(|&length| length < metadata.len())?;
        let table = read(&file, PREAMBLE as u64, length as usize, u64::from_le_bytes(sum))?;
        let table: VolumeTable = postcard::from_bytes(&table).ok()?;
        (table.entries.len() == table.extents.len()).then_some(())?;
        let mut end = PREAMBLE as u64 + length;
        let starts = std::array::from_fn(|part| {
            let mut starts = vec![0];
            for (place, (lengths, _)) in table.extents.iter().enumerate() {
                starts.push(starts[place] + lengths[part] as usize);
            }
            let start = end;
            end += starts[table.extents.len()] as u64;
            (start, starts)
        });
        let is_untouched = u64::try_from(metadata.mtime()) == Ok(table.written);
        let volume = Volume { path: path.into(), file, table, starts, columns: Default::default() };
        (end == metadata.len() && (is_untouched || volume.is_whole())).then_some(volume)
    }

    pub fn folder(&self) -> &[u8] {
        &self.table.folder
    }

    pub fn entries(&self) -> &[BookEntry] {
        &self.table.entries
    }

    pub fn bytes(&self) -> u64 {
        self.file.metadata().map_or(0, |metadata| metadata.len())
    }

    /// Reads all of it, and keeps none.
    pub fn is_whole(&self) -> bool {
        (0..COLUMNS).all(|column| self.read_column(column).is_some())
            && (0..self.entries().len()).all(|entry| self.theory(entry).is_some())
    }

    /// An entry's rows; none if the column is damaged.
    pub fn rows(&self, column: Column, entry: usize) -> &[u8] {
        self.piece(column as usize, entry).unwrap_or_default()
    }

    /// An entry's encoded theory.
    pub fn theory(&self, entry: usize) -> Option<Vec<u8>> {
        let range = self.range(COLUMNS, entry);
        self.checked(
            self.starts[COLUMNS].0 + range.start as u64,
            range.len(),
            self.table.extents[entry].1,
        )
    }

    /// All that is stored for an entry, to carry over to a new volume.
    pub fn parts(&self, entry: usize) -> Option<[Vec<u8>; PARTS]> {
        let columns = (0..COLUMNS).map(|column| self.piece(column, entry).map(Vec::from));
        columns.chain([self.theory(entry)]).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    fn range(&self, part: usize, entry: usize) -> Range<usize> {
        self.starts[part].1[entry]..self.starts[part].1[entry + 1]
    }

    fn piece(&self, column: usize, entry: usize) -> Option<&[u8]> {
        self.columns[column]
            .get_or_init(|| self.read_column(column))
            .as_ref()?
            .get(self.range(column, entry))
    }

    fn read_column(&self, column: usize) -> Option<Vec<u8>> {
        let (start, starts) = &self.starts[column];
        self.checked(*start, *starts.last()?, self.table.checksums[column])
    }

    /// A volume that proves damaged is removed, so that the next renewal makes it afresh.
    fn checked(&self, start: u64, length: usize, sum: u64) -> Option<Vec<u8>> {
        let bytes = read(&self.file, start, length, sum);
        let inode = |metadata: io::Result<Metadata>| metadata.ok().map(|it| it.ino());
        if bytes.is_none() && inode(self.file.metadata()) == inode(self.path.metadata()) {
            let _ = fs::remove_file(&self.path);
        }
        bytes
    }
}

fn read(file: &File, start: u64, length: usize, sum: u64) -> Option<Vec<u8>> {
    let mut bytes = vec![0; length];
    file.read_exact_at(&mut bytes, start).ok()?;
    (checksum([&bytes[..]]) == sum).then_some(bytes)
}
