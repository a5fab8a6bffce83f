//! Each bad argument of `sjt_kernel!` is a compile error on its own token.

use std::env;
use std::process::Command;

#[test]
fn bad_arguments() {
    if env::var_os("CARGO_TERM_QUIET").is_some() {
        return trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
    }
    // trybuild copies the workspace's profiles into a project of its own, where cargo would warn of
    // each package that they name. So the test runs again with cargo told to be quiet.
    let mut again = Command::new(env::current_exe().unwrap());
    let output = again.env("CARGO_TERM_QUIET", "true").output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        output.status.success() && said.contains("1 passed"),
        "{said}"
    );
}
