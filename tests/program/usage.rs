use crate::support::Sandbox;

#[test]
fn help_and_version_go_to_standard_output() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(&["--version"]).success(), format!("flypath {}\n", env!("CARGO_PKG_VERSION")));
    assert!(sandbox.run(&["--help"]).success().contains("Examples:"));
}
