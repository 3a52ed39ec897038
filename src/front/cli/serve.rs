//! `acl2ml lsp` and `acl2ml mcp`.

use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::time::Duration;

use super::output::Exit;
use super::repair::SearchArgs;
use crate::front::{lsp, mcp};
use crate::repair::Repairer;
use crate::session::Setup;
use crate::settings::{Settings, parse_seconds};

#[derive(clap::Args)]
pub struct Lsp {
    /// The most ACL2s to keep, one a file
    #[arg(long, value_name = "N", default_value = "4")]
    sessions: NonZeroUsize,
    /// Some editors pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    search: SearchArgs,
}

#[derive(clap::Args)]
pub struct Mcp {
    /// The time limit of a call that gives none
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = parse_seconds)]
    timeout: Duration,
    #[command(flatten)]
    search: SearchArgs,
}

fn configured(search: SearchArgs, settings: &Settings) -> (Setup, Settings) {
    let Repairer { launch, attempt, settings, .. } = search.repairer(settings);
    (Setup { launch, attempt }, settings)
}

impl Lsp {
    pub fn run(self, settings: &Settings) -> Exit {
        let (setup, settings) = configured(self.search, settings);
        let was_shut_down = lsp::serve(setup, settings, self.sessions)?;
        Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

impl Mcp {
    pub fn run(self, settings: &Settings) -> Exit {
        let (setup, settings) = configured(self.search, settings);
        mcp::serve(setup, settings, self.timeout)?;
        Ok(ExitCode::SUCCESS)
    }
}
