//! Requests that make another ACL2 like this one.

use std::path::PathBuf;

use rustix::process::Pid;

use super::requests;
use crate::syntax::Value;

requests! {
    /// Forks a worker that serves the channel at these paths. `None` if the fork fails.
    ForkServer = "FORK-SERVER" { input: PathBuf, output: PathBuf } -> Option<Pid>;
    /// Forks a user's ACL2, as it was before its failed command, to be driven.
    ForkDriver = "FORK-DRIVER" { paths: Vec<PathBuf> } -> Option<Pid>;
    /// What stands in for that where Lisp cannot fork, if anything can.
    DriverScript = "DRIVER-SCRIPT" {} -> Option<Value>;
    /// Admits events without proofs, and says whether all went in.
    RebuildWorld = "REBUILD-WORLD" {
        directory: Value,
        events: Value,
        package: Value,
        /// What the proofs used and assumed when they were done, and what the effects gave.
        history: Value,
        /// Whether the world is to have just these events, whatever ACL2 started with.
        is_whole: bool,
    } -> bool;
}
