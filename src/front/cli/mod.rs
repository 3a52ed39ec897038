//! The `acl2ml` command.

mod books;
mod certify;
mod corpus;
mod doctor;
mod output;
mod repair;
mod serve;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::output::{Exit, TROUBLE, complain, show};
use crate::home;
use crate::proof_store::ProofStore;
use crate::settings::{self};

/// Finds the lemma that a failed ACL2 proof is missing
#[derive(Parser)]
#[command(
    name = "acl2ml",
    version,
    after_help = "For advice inside an ACL2 session, start that with `acl2ml-wrap acl2`."
)]
struct Cli {
    #[command(subcommand)]
    command: Verb,
}

#[derive(Subcommand)]
enum Verb {
    /// Load a file, and repair each theorem or definition that fails
    #[command(after_help = "\
Exit status: 0 if all passes or was repaired, 1 if an event stays open, false or refused, or its
repair has no place in the file, 2 for a bad call, a missing ACL2 or a file that does not load.")]
    Repair(repair::Args),
    /// Certify books and those that they include, with advice on each failure
    Certify(certify::Args),
    #[command(flatten)]
    Corpus(corpus::CorpusVerb),
    /// The books that start the co-pilot from inside ACL2
    #[command(subcommand)]
    Books(books::Args),
    /// Serve an editor, as a language server on standard input and output
    Lsp(serve::Lsp),
    /// Serve a coding agent, as an MCP server on standard input and output
    #[command(after_help = "A client can run whatever ACL2 can, with your rights.")]
    Mcp(serve::Mcp),
    /// Show the settings, or save one
    Set {
        #[arg(value_parser = settings::KEYS, requires = "value")]
        key: Option<String>,
        value: Option<String>,
    },
    /// Forget the proofs that have passed, which failures are compared with
    Forget,
    /// Check the installation
    Doctor(doctor::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

pub fn main() -> ExitCode {
    run(Cli::parse().command).unwrap_or_else(|error| {
        complain(error);
        ExitCode::from(TROUBLE)
    })
}

fn run(command: Verb) -> Exit {
    match command {
        Verb::Repair(args) => repair::run(args, &home::settings()?),
        Verb::Certify(args) => certify::run(args, &home::settings()?),
        Verb::Lsp(args) => args.run(&home::settings()?),
        Verb::Mcp(args) => args.run(&home::settings()?),
        Verb::Books(args) => books::run(args),
        Verb::Doctor(args) => doctor::run(args),
        Verb::Corpus(command) => command.run(),
        Verb::Set { key, value } => {
            let lines = match key.zip(value) {
                Some((key, value)) => {
                    vec![settings::file::save(&home::settings_file(), &key, &value)?]
                }
                None => home::settings()?.lines(),
            };
            show((lines.join("\n") + "\n").as_bytes())?;
            Ok(ExitCode::SUCCESS)
        }
        Verb::Forget => {
            let store = ProofStore::new(&home::folder());
            let file = store.file().display().to_string();
            let had_any =
                store.forget().map_err(|error| format!("cannot remove {file}: {error}"))?;
            complain(if had_any { format!("removed {file}") } else { "no proof is stored".into() });
            Ok(ExitCode::SUCCESS)
        }
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "acl2ml", &mut script);
            show(&script)?;
            Ok(ExitCode::SUCCESS)
        }
    }
}
