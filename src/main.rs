fn main() -> std::process::ExitCode {
    leftcorner::run()
}
