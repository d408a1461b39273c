fn main() -> std::process::ExitCode {
    lcdscope::run_command_line()
}
