//! Commands, flags with their values, and exit statuses.

use crate::{entries, released_files};

/// The flags whose value is something to write.
const OUTPUTS: [&str; 5] = ["--html", "--junit", "--save", "--wave", "--waves"];

#[test]
fn each_command_line_exits_as_it_did_and_writes_the_files_that_it_names() {
    let folder = released_files();
    for line in entries(include_str!("files/commands.txt")) {
        let (status, arguments) = line.split_once(' ').unwrap();
        let run = folder.norbench(arguments);
        assert_eq!(run.status.to_string(), status, "{arguments}\n{}{}", run.stdout, run.stderr);

        let words: Vec<&str> = arguments.split(' ').collect();
        for pair in words.windows(2).filter(|pair| OUTPUTS.contains(&pair[0])) {
            assert!(folder.path(pair[1]).exists(), "`{arguments}` wrote no {}", pair[1]);
        }
    }
}
