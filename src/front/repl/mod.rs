//! `acl2ml-wrap`: ACL2 as it is, with advice after a failed proof.

mod accept;
mod attach;
mod case;
mod commands;
mod copilot;
mod editor;
mod keyboard;
mod keys;
mod loading;
mod plain;
mod relay;
mod screen;
mod supervisor;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use crate::acl2::{self, Launch};
use crate::home;
use crate::settings::Settings;
use plain::{become_plain_acl2, complain};

/// Runs ACL2, and looks for the missing lemma when a proof fails
#[derive(Parser)]
#[command(name = "acl2ml-wrap", version, after_help = "In the session, :ml-help lists commands.")]
struct WrapperCli {
    /// Search time for each failure [default: 10]
    #[arg(long, value_name = "SECONDS")]
    budget: Option<String>,
    /// Some of analogy,generalize,explore,hints [default: all]
    #[arg(long, value_name = "LIST")]
    engines: Option<String>,
    /// k-means, em or farthest-first
    #[arg(long, value_name = "NAME")]
    algorithm: Option<String>,
    /// From 1, for few large clusters, to 5
    #[arg(long, value_name = "LEVEL")]
    granularity: Option<String>,
    /// Search only when asked to with :ml
    #[arg(long)]
    off: bool,
    /// No line editing, progress sign or colour
    #[arg(long)]
    plain: bool,
    /// Search in a second ACL2 that replays the session (also: set ACL2ML_NO_FORK)
    #[arg(long)]
    no_fork: bool,
    /// Serve the ACL2 whose include hook started this process
    #[arg(long, hide = true)]
    attach: bool,
    /// The real ACL2 [default: $ACL2ML_ACL2, else acl2], and its arguments
    #[arg(value_name = "ACL2", trailing_var_arg = true)]
    command: Vec<OsString>,
}

pub fn main() -> ExitCode {
    let cli = WrapperCli::parse();
    let mut launch = Launch::new(cli.command.first().cloned());
    launch.args = cli.command.iter().skip(1).cloned().collect();
    launch.replay |= cli.no_fork;
    let run = |settings: Settings| {
        launch.proofs = home::proofs(&settings);
        let ended = if cli.attach {
            attach::serve(&launch, settings)
        } else if acl2::launch::depth() > 0 {
            Err(become_plain_acl2(&launch))
        } else {
            supervisor::run(&launch, settings)
        };
        ended.map_err(|error| error.to_string())
    };
    cli.settings().and_then(run).unwrap_or_else(|error| {
        complain(error);
        ExitCode::from(2)
    })
}

impl WrapperCli {
    fn settings(&self) -> Result<Settings, String> {
        let mut settings = home::settings().unwrap_or_else(|error| {
            complain(format_args!("{error}; going on with the default settings"));
            Settings::default()
        });
        let given = [
            ("budget", &self.budget),
            ("engines", &self.engines),
            ("algorithm", &self.algorithm),
            ("granularity", &self.granularity),
        ];
        for (key, value) in given {
            let set = value.as_ref().map(|value| settings.set(key, value));
            set.transpose().map_err(|problem| format!("--{key}: {problem}"))?;
        }
        settings.off |= self.off;
        if self.plain || keyboard::is_unechoed_terminal() {
            (settings.line_editing, settings.progress, settings.colour) = (false, false, false);
        }
        Ok(settings)
    }
}
