//! The `boxwood` program. It is a library too, so that the Python package can bring it along.

fn main() -> std::process::ExitCode {
    boxwood_cli::run(&std::env::args_os().collect::<Vec<_>>()).into()
}
