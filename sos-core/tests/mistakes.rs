//! What rustc shows for each kind of mistake. `TRYBUILD=overwrite` rewrites the expected messages.

#[test]
fn mistakes_are_reported_at_the_users_token() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
