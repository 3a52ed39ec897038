fn main() -> std::process::ExitCode {
    acl2ml::front::cli::main()
}
