//! The user's folders and settings.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;

use crate::acl2::protocol::Peer;
use crate::advice::EngineName;
use crate::files::{self, Readers, private};
use crate::inquiry;
use crate::library::index::{BarChoice, Coverage, Installation, Workplace};
use crate::library::{Library, Store, Wait};
use crate::proof_store::ProofStore;

const FILE: &str = "settings.toml";
const VERSION: i64 = 1;
const LONGEST_WAIT: Duration = Duration::from_secs(7 * 24 * 3600);

pub const KEYS: [&str; 10] = [
    "algorithm",
    "granularity",
    "budget",
    "engines",
    "index",
    "remember",
    "off",
    "line-editing",
    "progress",
    "colour",
];

fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// The folder for the library, the proofs and the settings. It may not exist yet; if it does, it is made
/// private. In a chosen folder that has other things too, such as `/tmp`, only our own part is.
pub fn home() -> PathBuf {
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

pub fn file() -> PathBuf {
    home().join(FILE)
}

#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct Error {
    path: PathBuf,
    problem: String,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub search: inquiry::Options,
    /// Which books are indexed.
    pub index: Coverage,
    /// Whether proofs that pass are kept in the store, and failures compared with them.
    pub remember: bool,
    /// Whether a failure in the REPL starts no search.
    pub off: bool,
    pub line_editing: bool,
    pub progress: bool,
    pub colour: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        let search = inquiry::Options::default();
        Settings {
            search,
            index: Coverage::All,
            remember: true,
            off: false,
            line_editing: true,
            progress: true,
            colour: true,
        }
    }
}

impl Settings {
    /// The settings in [`file`], or the defaults if there is no such file.
    pub fn load() -> Result<Settings, Error> {
        let path = file();
        read_or_start(&path)
            .and_then(|text| parse(&text))
            .map_err(|problem| Error { path, problem })
    }

    /// Takes the value as it is typed in a shell or in ACL2: `analogy,hints` or `(analogy hints)`,
    /// `0.5` or `1/2`, `on` or `t`, in any case. On an error nothing changes.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let (key, value) = (plain_key(key), plain(value));
        let switch = || match value.as_str() {
            "t" | "true" | "on" | "yes" => Ok(true),
            "nil" | "false" | "off" | "no" => Ok(false),
            _ => Err(format!("{key} is true or false (t or nil), not '{value}'")),
        };
        match key.as_str() {
            "algorithm" => self.search.clustering.algorithm = choice("algorithm", &value)?,
            "granularity" => {
                let level = value.parse().ok().filter(|level| (1..=5).contains(level));
                self.search.clustering.granularity =
                    level.ok_or_else(|| format!("granularity is from 1 to 5, not '{value}'"))?;
            }
            "budget" => self.search.budget = parse_seconds(&value)?,
            "engines" => self.search.engines = parse_engines(&value)?,
            "index" if value == "projects" => self.index = Coverage::Projects,
            "index" => {
                let on = switch()
                    .map_err(|_| format!("index is true, false or projects, not '{value}'"))?;
                self.index = if on { Coverage::All } else { Coverage::Off };
            }
            "remember" => self.remember = switch()?,
            "off" => self.off = switch()?,
            "line-editing" => self.line_editing = switch()?,
            "progress" => self.progress = switch()?,
            "colour" => self.colour = switch()?,
            _ => return Err(format!("'{key}' is not one of the settings {}", KEYS.join(", "))),
        }
        Ok(())
    }

    /// Each of [`KEYS`] with its value, as lines of the settings file.
    pub fn lines(&self) -> Vec<String> {
        let engines: Vec<&str> = self.search.engines.clone();
        let values: [toml::Value; KEYS.len()] = [
            name_of(&self.search.clustering.algorithm).into(),
            self.search.clustering.granularity.into(),
            self.search.budget.as_secs_f64().into(),
            engines.into(),
            match self.index {
                Coverage::Projects => "projects".into(),
                reach => (reach == Coverage::All).into(),
            },
            self.remember.into(),
            self.off.into(),
            self.line_editing.into(),
            self.progress.into(),
            self.colour.into(),
        ];
        KEYS.iter().zip(values).map(|(key, value)| format!("{key} = {value}")).collect()
    }

    /// The library for a failure or a look-up in this ACL2, and a warning for each
    /// part of it that cannot be used.
    pub fn library(&self, acl2: &mut dyn Peer, wait: Wait) -> (Library, Vec<String>) {
        self.library_at(None, acl2, wait)
    }

    /// The same with the project of this place, and not that of the connected book directory.
    pub fn library_at(
        &self,
        workplace: Option<Workplace>,
        acl2: &mut dyn Peer,
        wait: Wait,
    ) -> (Library, Vec<String>) {
        let (mut library, mut warnings) = Library::load(&home());
        match Installation::ask(acl2) {
            Ok(mut installation) => {
                installation.workplace = workplace.or(installation.workplace);
                let opened = library.open_index(installation, self.index, wait, self.progress());
                warnings.extend(opened.err().map(|error| error.to_string()));
            }
            Err(error) => warnings.push(format!("ACL2 does not say where its books are: {error}")),
        }
        (library, warnings)
    }

    pub fn proofs(&self) -> Option<ProofStore> {
        self.remember.then(|| ProofStore::new(&home()))
    }

    /// Whether long work shows a bar on stderr.
    pub fn progress(&self) -> BarChoice {
        if self.progress && is_capable_terminal(&io::stderr()) {
            BarChoice::Shown
        } else {
            BarChoice::Hidden
        }
    }

    /// Whether to colour what goes to a stream.
    pub fn colours(&self, stream: &impl io::IsTerminal) -> bool {
        self.colour && variable("NO_COLOR").is_none() && is_capable_terminal(stream)
    }
}

/// False for a pipe, a dumb terminal and Emacs.
pub fn is_capable_terminal(stream: &impl io::IsTerminal) -> bool {
    stream.is_terminal()
        && variable("INSIDE_EMACS").is_none()
        && variable("TERM").is_some_and(|terminal| terminal != "dumb")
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

fn parse(text: &str) -> Result<Settings, String> {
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

/// A word without the marks that ACL2 or TOML may have put around it.
fn plain(word: &str) -> String {
    word.trim().trim_matches(['"', '\'', ':', '|']).to_ascii_lowercase()
}

fn plain_key(key: &str) -> String {
    plain(key).replace('_', "-").replace("color", "colour")
}

/// The name by which users know an algorithm.
pub fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn choice<T: ValueEnum>(what: &str, word: &str) -> Result<T, String> {
    let is_named = |value: &&T| name_of(*value).replace('-', "") == word.replace('-', "");
    T::value_variants().iter().find(is_named).cloned().ok_or_else(|| {
        let names: Vec<String> = T::value_variants().iter().map(name_of).collect();
        format!("'{word}' is not one of the {what}s {}", names.join(", "))
    })
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let seconds = above.parse::<f64>().ok().zip(below.parse::<f64>().ok()).map(|(a, b)| a / b);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|&time| !time.is_zero() && time <= LONGEST_WAIT)
        .ok_or_else(|| format!("'{text}' is not a number of seconds above 0 and up to a week"))
}

pub fn parse_engines(text: &str) -> Result<Vec<EngineName>, String> {
    let words = text.split(|c: char| c.is_whitespace() || ",()[]".contains(c)).map(plain);
    let words: Vec<String> = words.filter(|word| !word.is_empty()).collect();
    let mut engines = crate::engines::names();
    let names = |word: &str, engine: &str| word == "all" || word.replace('-', "") == engine;
    if let Some(word) = words.iter().find(|word| !engines.iter().any(|it| names(word, it))) {
        return Err(format!("'{word}' is not one of the engines {}", engines.join(", ")));
    }
    engines.retain(|engine| words.iter().any(|word| names(word, engine)));
    if engines.is_empty() { Err("name at least one engine, or all".into()) } else { Ok(engines) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::Algorithm;

    #[test]
    fn takes_values_as_acl2_prints_them() {
        let mut settings = Settings::default();
        let typed = [
            (":ALGORITHM", "FarthestFirst"),
            ("budget", "1/2"),
            ("engines", "'(:hints ANALOGY hints)"),
            ("off", "T"),
            ("color", "nil"),
            ("index", ":PROJECTS"),
        ];
        for (key, value) in typed {
            settings.set(key, value).unwrap();
        }
        assert_eq!(settings.search.clustering.algorithm, Algorithm::FarthestFirst);
        assert_eq!(settings.search.budget, Duration::from_millis(500));
        assert_eq!(settings.search.engines, ["analogy", "hints"]);
        assert!(settings.index == Coverage::Projects && settings.off && !settings.colour);
        assert_eq!(parse(&settings.lines().join("\n")).unwrap().lines(), settings.lines());
    }

    #[test]
    fn refuses_bad_values_and_keeps_the_old() {
        let mut settings = Settings::default();
        let budgets = ["0", "-1", "1/0", "nan", "1e300"].map(|value| ("budget", value));
        let others = [("granularity", "6"), ("engines", "analogy,x"), ("off", "2"), ("x", "1")];
        for (key, value) in budgets.into_iter().chain(others) {
            assert!(settings.set(key, value).is_err(), "{key} {value}");
        }
        assert_eq!(settings.lines(), Settings::default().lines());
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
}
