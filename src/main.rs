//! The `baitball` command.

fn main() -> std::process::ExitCode {
    baitball::main()
}
