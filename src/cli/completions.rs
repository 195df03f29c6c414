//! `flypath completions`

use clap::CommandFactory;
use clap_complete::{Generator, Shell};

use super::{Cli, Failure, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  flypath completions bash > ~/.local/share/bash-completion/completions/flypath
  flypath completions fish > ~/.config/fish/completions/flypath.fish
  flypath completions zsh > ~/.zfunc/_flypath";

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let mut cli = Cli::command().bin_name("flypath");
    cli.build();
    output::print(|out| args.shell.try_generate(&cli, out))?;
    Ok(Outcome::Success)
}
