//! The file that keeps the settings.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Settings, plain_key};
use crate::files::{self, Readers, private};

const VERSION: i64 = 1;

#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct Error {
    path: PathBuf,
    problem: String,
}

/// The defaults, if there is no such file.
pub fn load(path: &Path) -> Result<Settings, Error> {
    read_or_start(path)
        .and_then(|text| parse(&text))
        .map_err(|problem| Error { path: path.to_owned(), problem })
}

/// Changes one setting in the file at `path`, keeps the other lines, and returns the new line.
pub fn save(path: &Path, key: &str, value: &str) -> Result<String, Error> {
    let save = || {
        let old = read_or_start(path)?;
        let mut settings = parse(&old)?;
        settings.set(key, value)?;
        let key = plain_key(key);
        let sets_key = |line: &str| line.split('=').next().is_some_and(|it| plain_key(it) == key);
        let line = settings.lines().into_iter().find(|line| sets_key(line)).unwrap_or_default();
        let mut lines: Vec<&str> = old.lines().collect();
        match lines.iter().position(|line| sets_key(line)) {
            Some(index) => lines[index] = &line,
            None => lines.push(&line),
        }
        let new = lines.join("\n") + "\n";
        parse(&new).map_err(|_| format!("{key} spans several lines; change it in an editor"))?;
        path.parent().map(private::create_folder).transpose().map_err(|it| it.to_string())?;
        files::replace(path, new.as_bytes(), Readers::Owner).map_err(|it| it.to_string())?;
        Ok(line)
    };
    save().map_err(|problem| Error { path: path.to_owned(), problem })
}

fn read_or_start(path: &Path) -> Result<String, String> {
    use io::ErrorKind::{NotADirectory, NotFound};
    match fs::read_to_string(path) {
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) => {
            Ok(format!("version = {VERSION}\n"))
        }
        result => result.map_err(|error| error.to_string()),
    }
}

pub(super) fn parse(text: &str) -> Result<Settings, String> {
    let mut table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start);
        let (line, column) = crate::syntax::line_and_column(text.as_bytes(), offset);
        format!("line {line}, column {column}: {}", error.message())
    })?;
    if let Some(version) = table.remove("version").filter(|it| it.as_integer() != Some(VERSION)) {
        return Err(format!("this acl2ml reads version {VERSION} of the settings, not {version}"));
    }
    let mut settings = Settings::default();
    for (key, value) in table {
        settings.set(&key, &value.to_string())?;
    }
    Ok(settings)
}

#[test]
fn saving_keeps_comments_and_leaves_a_bad_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.toml");
    fs::write(&path, "\u{feff}version = 1\n# Slow laptop.\nbudget = 30").unwrap();
    save(&path, "budget", "45").unwrap();
    save(&path, "progress", "off").unwrap();
    let saved = "\u{feff}version = 1\n# Slow laptop.\nbudget = 45.0\nprogress = false\n";
    assert_eq!(fs::read_to_string(&path).unwrap(), saved);

    for (text, problem) in [("version = 2", "not 2"), ("\nbudget = = 3", "line 2")] {
        fs::write(&path, text).unwrap();
        assert!(save(&path, "budget", "5").unwrap_err().to_string().contains(problem));
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}
