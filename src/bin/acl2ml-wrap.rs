//! ACL2 with a co-pilot.

fn main() -> std::process::ExitCode {
    acl2ml::front::repl::main()
}
