//! The levels of gzip, from `-1` to `-9`.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};
use tunstall_core::train::Preference::{self, Balance, Fastest, Size, Speed};

const LEVELS: [(&str, Preference); 9] = [
    ("1", Fastest),
    ("2", Speed),
    ("3", Speed),
    ("4", Balance),
    ("5", Balance),
    ("6", Balance),
    ("7", Balance),
    ("8", Size),
    ("9", Size),
];

/// What the last level on the command line prefers.
pub(crate) struct Level(pub(crate) Preference);

impl Args for Level {
    fn augment_args(command: Command) -> Command {
        command.args(LEVELS.map(|(digit, _)| {
            let flag = Arg::new(digit).short(digit.chars().next()).action(ArgAction::SetTrue);
            let flag = flag.overrides_with_all(LEVELS.map(|(other, _)| other));
            match digit {
                "1" => flag
                    .long("fast")
                    .help("Prefer the fastest code. The levels -2 to -8 lie between this and -9"),
                "9" => flag.long("best").help("Prefer the smallest size"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let given = LEVELS.into_iter().find(|(digit, _)| matches.get_flag(digit));
        Ok(Self(given.map_or(Balance, |(_, preference)| preference)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}
