//! `acl2ml index`.

use std::ffi::OsString;
use std::process::ExitCode;

use super::common::show_json;
use super::installed;
use crate::acl2::Launch;
use crate::front::cli::{Exit, show};
use crate::home;
use crate::library::index::{self, Census, Coverage, Hiding, Installation, Root, Workplace};
use crate::survey::counted;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Index only this folder's project and those of $ACL2_PROJECTS, and not the system books
    #[arg(long)]
    projects: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The ACL2 whose books to index [default: $ACL2ML_ACL2, else acl2]
    #[arg(long, value_name = "PROGRAM")]
    acl2: Option<OsString>,
    /// How a failure starts it: with the folders as JSON, and quietly
    #[arg(long, hide = true)]
    background: Option<String>,
}

impl Args {
    pub fn run(self) -> Exit {
        let narrowed = |reach| if self.projects { Coverage::Projects } else { reach };
        if let Some(roots) = &self.background {
            index::renew_unless_busy(
                &Installation::of(serde_json::from_str(roots)?),
                narrowed(Coverage::All),
            );
            return Ok(ExitCode::SUCCESS);
        }
        let settings = home::settings()?;
        let mut idle = match settings.index {
            Coverage::Off => {
                Some("the index is switched off; `acl2ml set index on` switches it on")
            }
            _ => Hiding::from_environment()
                .hides_all()
                .then_some("$ACL2ML_SKIP_BOOKS hides all the books"),
        };
        let mut tallies = Vec::new();
        if idle.is_none() {
            let mut installation = installed::ask(&Launch::new(self.acl2.clone()))?;
            installation.workplace = Workplace::in_folder(".".as_ref());
            installation.roots.extend(installation.project());
            for root in installation.indexed(narrowed(settings.index)) {
                if !root.folder.is_dir() {
                    return Err(format!(
                        "{}, of :{}, is not a folder",
                        root.folder.display(),
                        root.name
                    )
                    .into());
                }
                let tally = index::renew(root, &installation.roots, terminal::progress(&settings))?;
                tallies.push((root.clone(), tally));
            }
            idle = tallies
                .is_empty()
                .then_some("there is no book here, and $ACL2_PROJECTS names no project");
        }
        if self.json {
            let folders = tallies.iter().map(|(root, tally)| {
                let mut json = serde_json::json!(tally);
                json["folder"] = root.folder.display().to_string().into();
                json["file"] = index::volume_path(root).map(|it| it.display().to_string()).into();
                json
            });
            show_json(
                &serde_json::json!({ "version": 1, "folders": folders.collect::<Vec<_>>() }),
            )?;
        } else {
            let idle = idle.map(|why| format!("Nothing to index: {why}.\n"));
            show(tallies.iter().map(line).chain(idle).collect::<String>().as_bytes())?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn line((root, tally): &(Root, Census)) -> String {
    format!(
        "{}: {}, {}, {} in {:.1} MB; {}.\n",
        root.folder.display(),
        counted(tally.books, "book"),
        counted(tally.theorems, "theorem"),
        counted(tally.definitions, "definition"),
        tally.bytes as f64 / 1e6,
        if tally.read == 0 {
            "up to date".into()
        } else {
            format!("read {}", counted(tally.read, "book"))
        },
    )
}
