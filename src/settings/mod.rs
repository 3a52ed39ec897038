//! The settings, as plain data, and how their values are typed.

pub mod file;

use std::time::Duration;

use clap::ValueEnum;

use crate::advice::{ENGINE_NAMES, EngineName};
use crate::cluster;
use crate::library::index::Coverage;
use crate::sources::Likeness;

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

#[derive(Clone, Debug)]
pub struct Settings {
    pub search: Search,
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

/// What a user decides about a search.
#[derive(Clone, Debug)]
pub struct Search {
    pub budget: Duration,
    pub engines: Vec<EngineName>,
    pub clustering: cluster::Params,
    pub likeness: Likeness,
    /// The text of events whose lemmas and hints are tried first.
    pub candidates: Option<Vec<u8>>,
    /// Whether to fill the advice's trace.
    pub trace: bool,
}

impl Default for Search {
    fn default() -> Search {
        Search {
            budget: Duration::from_secs(10),
            engines: ENGINE_NAMES.to_vec(),
            clustering: cluster::Params::default(),
            likeness: Likeness::default(),
            candidates: None,
            trace: false,
        }
    }
}

impl Default for Settings {
    fn default() -> Settings {
        let search = Search::default();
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
    let mut engines = ENGINE_NAMES.to_vec();
    let names = |word: &str, engine: &str| word == "all" || word == engine;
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
        assert_eq!(file::parse(&settings.lines().join("\n")).unwrap().lines(), settings.lines());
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
}
