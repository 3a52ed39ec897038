//! The store of proofs: a text for each event that has passed, in an SQLite database.
//!
//! Many processes may write at once, and be killed. Nothing here is worth an error to the user, so
//! whatever goes wrong only costs the digest at hand.

use std::fs;
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior, params};

use crate::files::private;

const FILE: &str = "proofs.sqlite";
const VERSION: i64 = 1;
/// Some 50,000 proofs. Beyond it, those that have not passed for longest go.
const MOST_BYTES: i64 = 256 << 20;
/// A write takes about a millisecond, so whoever holds the lock this long has been stopped.
const PATIENCE: Duration = Duration::from_secs(2);

/// Where the digests are, and which book's are meant.
#[derive(Clone, Debug)]
pub struct ProofStore {
    folder: PathBuf,
    /// Its name without its folder, so that a checkout may move. Empty if there is none.
    book: String,
    most_bytes: i64,
}

/// What tells one event from another, whatever its hints and its world.
pub struct Key {
    pub name: String,
    pub subject: String,
}

impl ProofStore {
    pub const FOLDER: &str = "proofs";

    pub fn new(home: &Path) -> ProofStore {
        ProofStore {
            folder: home.join(ProofStore::FOLDER),
            book: String::new(),
            most_bytes: MOST_BYTES,
        }
    }

    pub fn for_book(&self, file: Option<&Path>) -> ProofStore {
        let stem = file.and_then(Path::file_stem).map(|stem| stem.to_string_lossy().into());
        ProofStore { book: stem.unwrap_or_else(|| self.book.clone()), ..self.clone() }
    }

    pub fn file(&self) -> PathBuf {
        self.folder.join(FILE)
    }

    /// The digest from this book, or else the newest of those where either side has no book.
    pub fn find(&self, key: &Key) -> Option<String> {
        let connection = self.open().ok().filter(|it| version(it) == Ok(VERSION))?;
        let query = "SELECT digest FROM proofs WHERE name = ?1 AND subject = ?2
                     AND (book = ?3 OR book = '' OR ?3 = '')
                     ORDER BY book = ?3 AND book != '' DESC, rowid DESC";
        connection
            .query_row(query, params![key.name, key.subject, self.book], |row| row.get(0))
            .ok()
    }

    /// The newest of this book's digests that have the text in them.
    pub fn find_with(&self, text: &str) -> Option<String> {
        let connection = self.open().ok().filter(|it| version(it) == Ok(VERSION))?;
        let query = "SELECT digest FROM proofs WHERE book = ?1 AND book != '' AND instr(digest, ?2)
                     ORDER BY rowid DESC";
        connection.query_row(query, params![self.book, text], |row| row.get(0)).ok()
    }

    /// For each name, the book and the digest of the newest event that has it.
    pub fn find_named(&self, names: &[String]) -> Option<Vec<Option<(String, String)>>> {
        let connection = self.open().ok().filter(|it| version(it) == Ok(VERSION))?;
        let query = "SELECT book, digest FROM proofs WHERE name = ?1 ORDER BY rowid DESC";
        let mut query = connection.prepare(query).ok()?;
        Some(names.iter().map(|name| query.query_row([name], |row| row.try_into()).ok()).collect())
    }

    /// Returns whether there was anything to forget.
    pub fn forget(&self) -> io::Result<bool> {
        let remove = |path: PathBuf| match fs::remove_file(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
            result => result.map(|()| true),
        };
        remove(self.folder.join(format!("{FILE}-journal")))?;
        remove(self.file())
    }

    fn open(&self) -> rusqlite::Result<Connection> {
        let connection =
            Connection::open_with_flags(self.file(), OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        connection.busy_timeout(PATIENCE)?;
        Ok(connection)
    }

    /// `None` if the store cannot be made, or is of another version.
    fn create(&self) -> rusqlite::Result<Option<Connection>> {
        let mut options = fs::File::options();
        options.write(true).create_new(true).mode(0o600);
        // If this fails, so does opening it, unless it is there already.
        let _ = private::create_folder(&self.folder).and_then(|()| options.open(self.file()));
        let mut connection = self.open()?;
        // The journal alone is proof against a kill, and unlike a log it works on a network's disk.
        connection.execute_batch("PRAGMA synchronous = OFF")?;
        let start = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        if version(&start)? == 0 {
            start.execute_batch(&format!(
                "CREATE TABLE proofs (name TEXT NOT NULL, subject TEXT NOT NULL, book TEXT NOT NULL,
                                      digest TEXT NOT NULL, UNIQUE (name, subject, book));
                 CREATE INDEX by_book ON proofs (book);
                 PRAGMA user_version = {VERSION}"
            ))?;
        }
        start.commit()?;
        Ok((version(&connection)? == VERSION).then_some(connection))
    }
}

fn version(connection: &Connection) -> rusqlite::Result<i64> {
    number(connection, "user_version")
}

fn number(connection: &Connection, pragma: &str) -> rusqlite::Result<i64> {
    connection.pragma_query_value(None, pragma, |row| row.get(0))
}

/// The file's size mostly settles it, and is much quicker to ask for.
fn is_larger(connection: &Connection, bytes: i64) -> rusqlite::Result<bool> {
    let file = connection.path().and_then(|path| fs::metadata(path).ok());
    if file.is_some_and(|it| it.len() < bytes.unsigned_abs()) {
        return Ok(false);
    }
    let pages = number(connection, "page_count")? - number(connection, "freelist_count")?;
    Ok(pages * number(connection, "page_size")? > bytes)
}

/// Keeps the store open between digests.
#[derive(Default)]
pub struct Scribe(Option<Connection>);

impl Scribe {
    /// Returns whether it is worth writing more.
    pub fn write(&mut self, store: &ProofStore, key: &Key, digest: &str) -> bool {
        // The store may have been forgotten or replaced since it was opened.
        let result = self.insert(store, key, digest).or_else(|error| {
            match error.sqlite_error_code() {
                Some(ErrorCode::DatabaseBusy) => return Err(error),
                Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => drop(store.forget()),
                _ => {}
            }
            self.insert(store, key, digest)
        });
        result.unwrap_or(false)
    }

    fn insert(&mut self, store: &ProofStore, key: &Key, digest: &str) -> rusqlite::Result<bool> {
        let opened = self.0.take().map_or_else(|| store.create(), |it| Ok(Some(it)))?;
        let Some(mut connection) = opened else { return Ok(false) };
        let write = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        // A row that is replaced gets the highest number.
        write.execute(
            "INSERT OR REPLACE INTO proofs VALUES (?1, ?2, ?3, ?4)",
            params![key.name, key.subject, store.book, digest],
        )?;
        if is_larger(&write, store.most_bytes)? {
            write.execute_batch(
                "DELETE FROM proofs WHERE rowid IN (SELECT rowid FROM proofs ORDER BY rowid
                                                    LIMIT (SELECT count(*) / 10 + 1 FROM proofs))",
            )?;
        }
        write.commit()?;
        self.0 = Some(connection);
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(number: usize) -> Key {
        Key { name: format!("t{number}"), subject: "s".into() }
    }

    #[test]
    fn the_oldest_go_at_the_limit_and_another_book_has_its_own() {
        let home = tempfile::tempdir().unwrap();
        let store = ProofStore { most_bytes: 100_000, ..ProofStore::new(home.path()) };
        let (own, mut scribe) = (store.for_book(Some("here/a.lisp".as_ref())), Scribe::default());
        assert!((0..100).all(|it| scribe.write(&own, &key(it), &"d".repeat(3000))));
        assert!(store.file().metadata().unwrap().len() < 120_000 && store.find(&key(0)).is_none());
        let finds = |file: &str| store.for_book(Some(file.as_ref())).find(&key(99)).is_some();
        assert!(finds("moved/a.lisp") && !finds("here/b.lisp") && store.find(&key(99)).is_some());
    }

    #[test]
    fn a_damaged_or_forgotten_store_starts_again_and_a_newer_one_is_left_alone() {
        let home = tempfile::tempdir().unwrap();
        let (store, mut scribe) = (ProofStore::new(home.path()), Scribe::default());
        private::store(&store.file(), &[7; 5000]).unwrap();
        assert!(store.find(&key(0)).is_none() && scribe.write(&store, &key(0), "d"));
        assert!(store.forget().unwrap() && scribe.write(&store, &key(1), "d"));
        assert!(store.find(&key(0)).is_none() && store.find(&key(1)).is_some());
        store.open().unwrap().execute_batch("PRAGMA user_version = 2").unwrap();
        let newer = fs::read(store.file()).unwrap();
        assert!(!Scribe::default().write(&store, &key(2), "d") && store.find(&key(1)).is_none());
        assert_eq!(fs::read(store.file()).unwrap(), newer);
    }
}
