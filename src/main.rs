//! The `norbench` command.

fn main() -> std::process::ExitCode {
    norbench::command_line()
}
