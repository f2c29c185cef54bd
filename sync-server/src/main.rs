fn main() -> std::process::ExitCode {
    sizeup_server::run_command_line()
}
