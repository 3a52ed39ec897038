//! `acl2ml similar` and `acl2ml clusters`.

use std::error::Error;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use super::common::{Loading, show_json, show_lines};
use super::installed;
use crate::cluster::{Algorithm, Params};
use crate::files::{self, Readers};
use crate::front::cli::{Exit, complain};
use crate::home;
use crate::library::{ClusterMember, EntryKind, Library, Loaded, failed_proof};
use crate::settings::{self};
use crate::survey::{SimilarMembers, Survey};
use crate::syntax::{Package, SourceFile, Value, latin1, read_in, unicode};
use crate::theory::{Origin, Theorem, Theory};

/// An ambiguous name is reported with this many of its meanings.
const SHOWN_MEANINGS: usize = 8;

#[derive(clap::Args)]
pub struct SimilarArgs {
    /// A theorem or function, of FILE or of any book
    name: OsString,
    /// A script or book to load, and to cluster along with the books
    file: Option<PathBuf>,
    /// The book that NAME is in, if several have it; the end of the book's name will do
    #[arg(long)]
    book: Option<PathBuf>,
    #[command(flatten)]
    view: View,
}

#[derive(clap::Args)]
pub struct ClustersArgs {
    /// A script or book to load and cluster [default: the learned libraries]
    file: Option<PathBuf>,
    /// Cluster definitions, not theorems
    #[arg(long)]
    definitions: bool,
    /// Cluster the learned libraries along with FILE
    #[arg(long, requires = "file")]
    with_library: bool,
    #[command(flatten)]
    view: View,
}

#[derive(clap::Args)]
struct View {
    /// The clustering algorithm [default: as in the settings]
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// From 1, for few large clusters, to 5, for many small ones [default: as in the settings]
    #[arg(long, value_name = "1-5", value_parser = clap::value_parser!(u8).range(1..=5))]
    granularity: Option<u8>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write a self-contained web page, in place of the text
    #[arg(long, value_name = "PAGE", num_args = 0..=1, default_missing_value = "clusters.html")]
    html: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
}

impl SimilarArgs {
    pub fn run(self) -> Exit {
        let params = self.view.params()?;
        let (mut library, session) = self.view.corpus(self.file.as_deref(), true)?;
        // The learned books can be seen with no ACL2.
        installed::open_index(&mut library, &self.view.loading.launch(), self.file.as_deref())
            .unwrap_or_else(complain);
        let similar =
            SimilarMembers::new(&library, &session, self.subject(&library, &session)?, params);
        let page = || similar.survey.page(Some(similar.subject));
        self.view.present(|| similar.lines(), || similar.json(), page)
    }

    fn subject(&self, library: &Library, session: &Arc<Theory>) -> Result<ClusterMember, String> {
        let (typed, shown) = (self.name.as_bytes(), self.name.display());
        let symbol = read_in(typed, &Package::acl2()).ok().as_ref().and_then(Value::as_symbol);
        let symbol = symbol.map(|name| library.index.spelling().function(name));
        let name = symbol.map_or(typed, |symbol| symbol.name());
        let wanted = self.book.as_ref().map(|book| latin1(book.as_os_str().as_bytes()));
        let wanted = wanted.as_deref().map(|book| book.strip_suffix(".lisp").unwrap_or(book));
        let is_wanted = |member: &ClusterMember| {
            wanted.is_none_or(|wanted| {
                member.book.as_ref().is_some_and(|book| Path::new(book).ends_with(wanted))
            })
        };
        let mut found: Vec<_> =
            library.named(session, name).into_iter().filter(is_wanted).collect();
        if found.is_empty() {
            found.extend(library.named_in_index(name).into_iter().find(is_wanted));
        }
        prefer(&mut found, |member| member.book.is_none());
        prefer(&mut found, |member| Some(member.name) == symbol);
        match &found[..] {
            [one] => Ok(one.clone()),
            [] if self.book.is_some() => Err(format!("no learned book of that name has {shown}")),
            [] if self.file.is_some() => {
                Err(format!("neither the file nor a learned book has {shown}"))
            }
            [] => Err(format!(
                "no learned or indexed book has {shown}; name the file that has it, or learn it"
            )),
            several => {
                let meanings = several.iter().take(SHOWN_MEANINGS).map(|member| {
                    format!(
                        "\n  {:?} in {}",
                        member.name,
                        member.book.as_deref().unwrap_or("the file")
                    )
                });
                let more = if several.len() > SHOWN_MEANINGS { "\n  ..." } else { "" };
                Err(format!(
                    "{shown} has {} meanings; choose one with --book or a package prefix:{}{more}",
                    several.len(),
                    unicode(&meanings.collect::<String>())
                ))
            }
        }
    }
}

/// Keeps only the members that are `better`, if any is.
fn prefer(members: &mut Vec<ClusterMember>, better: impl Fn(&ClusterMember) -> bool) {
    if members.iter().any(&better) {
        members.retain(better);
    }
}

impl ClustersArgs {
    pub fn run(self) -> Exit {
        let params = self.view.params()?;
        let with_library = self.with_library || self.file.is_none();
        let (library, session) = self.view.corpus(self.file.as_deref(), with_library)?;
        let kind = if self.definitions { EntryKind::Definitions } else { EntryKind::Theorems };
        let survey = Survey::new(&library, &session, kind, params);
        if survey.members.is_empty() && self.file.is_none() {
            return Err(
                "the learned libraries have nothing to cluster; name a file, or learn some books"
                    .into(),
            );
        }
        self.view.present(|| survey.lines(), || survey.json(), || survey.page(None))
    }
}

impl View {
    fn params(&self) -> Result<Params, settings::file::Error> {
        let usual = home::settings()?.search.clustering;
        Ok(Params {
            algorithm: self.algorithm.unwrap_or(usual.algorithm),
            granularity: self.granularity.unwrap_or(usual.granularity),
        })
    }

    /// The library, without `file` if that has been learned too, and the theory of `file`.
    fn corpus(
        &self,
        file: Option<&Path>,
        with_library: bool,
    ) -> Result<(Library, Arc<Theory>), Box<dyn Error>> {
        let (mut library, warnings) =
            if with_library { Library::load(&home::folder()) } else { Default::default() };
        warnings.iter().for_each(complain);
        let Some(file) = file else { return Ok((library, Arc::default())) };
        let learner = self.loading.learner()?;
        let path = learner.find(file).unwrap_or(file.to_owned());
        library.forget(&learner.name(&path));
        let Loaded { mut theory, failure } = learner.load(&SourceFile::open(&path)?)?;
        if let Some(failure) = failure {
            complain(format!(
                "{}: {}; what follows it is left out",
                file.display(),
                failed_proof(&failure)
            ));
            // A theorem that fails is the very one whose cluster a user wants.
            if let Some(name) = failure.name {
                theory.add_theorem(Theorem {
                    name,
                    formula: failure.goal,
                    classes: Vec::new(),
                    used: None,
                    hints: Value::NIL,
                    enabled: false,
                    in_world: false,
                    origin: Origin::User,
                });
            }
        }
        Ok((library, Arc::new(theory)))
    }

    fn present(
        &self,
        lines: impl FnOnce() -> Vec<String>,
        json: impl FnOnce() -> serde_json::Value,
        page: impl FnOnce() -> String,
    ) -> Exit {
        if let Some(path) = &self.html {
            write_page(path, &page())?;
        }
        match &self.html {
            _ if self.json => show_json(&json())?,
            Some(path) => show_lines(&[format!("Wrote {}.", latin1(path.as_os_str().as_bytes()))])?,
            None => show_lines(&lines())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// In `clusters --html book.lisp` the book is taken for the page, and must not be overwritten.
fn write_page(path: &Path, page: &str) -> Result<(), String> {
    let is_page = |extension: &std::ffi::OsStr| {
        ["html", "htm"].iter().any(|it| extension.eq_ignore_ascii_case(it))
    };
    if !path.extension().is_some_and(is_page) {
        return Err(format!(
            "the page's name must end in .html, unlike {}; put FILE before --html",
            path.display()
        ));
    }
    files::replace(path, page.as_bytes(), Readers::Usual).map_err(|error| error.to_string())
}
