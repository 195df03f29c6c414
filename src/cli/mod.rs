//! Arguments and exit status. Each command has a file with its `Args` and its `run`.

mod check;
mod collect;
mod completions;
#[cfg(windows)]
mod console;
mod convert;
mod fix;
mod info;
mod inputs;
mod join;
mod outcome;
mod output;
mod planning;
mod progress_line;
mod render;
mod route;
mod sample;
mod signals;
mod slurm;
mod tour;
mod values;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueHint};

use outcome::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  flypath                                    Open the editor on the demo
  flypath gallery.glb                        Start a flight in a scene
  flypath tour house.ifc -o tour.flypath     Propose a whole film
  flypath render tour.flypath -o tour.mp4    Render a film
  flypath convert tour.flypath camera.glb    Export the camera, for Blender
  flypath check tour.flypath                 List collisions and rough motion

Exit status:
  0 success, 1 problems found or no route exists, 2 bad input or usage, 130 interrupted";

/// Design smooth camera flythroughs, render them, and take them to other tools
#[derive(Parser)]
#[command(name = "flypath", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 100)]
struct Cli {
    /// A path file, a scene or another tool's camera file to open in the editor [default: the demo]
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Tour(tour::Args),
    Render(render::Args),
    Join(join::Args),
    Collect(collect::Args),
    Convert(convert::Args),
    Check(check::Args),
    Fix(fix::Args),
    Route(route::Args),
    Sample(sample::Args),
    Info(info::Args),
    Completions(completions::Args),
}

/// Runs the `flypath` program on this process's arguments.
pub fn run() -> ExitCode {
    output::exit_status(refuse_mistyped_command().and_then(|()| dispatch(Cli::parse())))
}

fn dispatch(cli: Cli) -> Result<Outcome, Failure> {
    match cli.command {
        Some(Command::Tour(args)) => tour::run(args),
        Some(Command::Render(args)) => render::run(args),
        Some(Command::Join(args)) => join::run(args),
        Some(Command::Collect(args)) => collect::run(args),
        Some(Command::Convert(args)) => convert::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Sample(args)) => sample::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Fix(args)) => fix::run(args),
        Some(Command::Route(args)) => route::run(args),
        Some(Command::Completions(args)) => completions::run(args),
        None => edit(cli.file),
    }
}

fn edit(file: Option<PathBuf>) -> Result<Outcome, Failure> {
    #[cfg(windows)]
    console::close_own();
    crate::editor::run(file).map_err(Failure::bad_input)?;
    Ok(Outcome::Success)
}

/// clap would take a mistyped command for the file to open, and then complain of the words after it.
fn refuse_mistyped_command() -> Result<(), Failure> {
    let Some(word) = env::args_os().nth(1).and_then(|word| word.into_string().ok()) else { return Ok(()) };
    let mut cli = Cli::command();
    cli.build();
    if !word.chars().all(char::is_alphabetic) || cli.find_subcommand(&word).is_some() || Path::new(&word).exists() {
        return Ok(());
    }
    let meant = cli.get_subcommands().map(clap::Command::get_name).find(|name| strsim::osa_distance(name, &word) <= 2);
    let hint = meant.map_or("see `flypath --help`".to_owned(), |name| format!("did you mean `{name}`?"));
    Err(Failure::bad_input(format!("`{word}` is neither a command nor a file; {hint}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_in_the_help_parses() {
        let cli = Cli::command();
        cli.clone().debug_assert();
        for command in cli.get_subcommands().chain([&cli]) {
            let help = command.get_after_help().or(command.get_after_long_help()).map(ToString::to_string);
            let help = help.unwrap_or_default();
            let examples: Vec<_> = help.lines().map(str::trim).filter(|line| line.starts_with("flypath")).collect();
            assert!(!examples.is_empty(), "{} has no example", command.get_name());
            for example in examples {
                // Two spaces start an explanation.
                let words =
                    example.split("  ").next().unwrap().split(' ').take_while(|&word| word != ">" && word != "|");
                if let Err(error) = Cli::try_parse_from(words) {
                    panic!("{example}: {error}");
                }
            }
        }
    }
}
