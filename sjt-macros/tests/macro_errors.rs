//! Each bad argument of `sjt_kernel!` is a compile error on its own token.

#[test]
fn bad_arguments() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
