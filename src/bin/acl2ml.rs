fn main() -> std::process::ExitCode {
    acl2ml::cli::main()
}
