//! The words that describe a design, on the command line and in `.f` files.

use std::env;
use std::path::{Path, PathBuf};

use super::Design;
use crate::error::{Diagnostic, Error, Result};
use crate::files::read_text;

/// The options that may have their value in the same word, as in `-DWAIT=4`.
const JOINED: [&str; 4] = ["-I", "-D", "-G", "-y"];
const SEPARATE: [&str; 5] = ["-f", "-F", "-v", "--top", "--top-module"];

impl Design {
    /// Takes a file, or a word that starts with `+`. Paths count from `base`.
    pub fn add_word(&mut self, word: &Path, base: &Path) {
        let text = word.to_string_lossy();
        let list = |prefix: &str| {
            let items = text.strip_prefix(prefix)?.split('+').filter(|item| !item.is_empty());
            Some(items.map(str::to_owned))
        };
        if let Some(folders) = list("+incdir+") {
            self.includes.extend(folders.map(|folder| base.join(folder)));
        } else if let Some(defines) = list("+define+") {
            self.defines.extend(defines);
        } else if let Some(extensions) = list("+libext+") {
            self.library_extensions.extend(extensions);
        } else if text.starts_with('+') {
            self.plusargs.push(text.into_owned());
        } else {
            self.files.push(base.join(word));
        }
    }

    /// Takes a file list. Its paths count from its own folder if it `is_relative`, as with `-F`.
    pub fn add_list(&mut self, path: &Path, is_relative: bool) -> Result<()> {
        self.add_nested_list(path, is_relative, &[])
    }

    fn add_nested_list(&mut self, path: &Path, is_relative: bool, outer: &[PathBuf]) -> Result<()> {
        let text = read_text(path)?;
        let mistake = |line: usize, message: String, help: &str| -> Error {
            Diagnostic::new(format!("line {line} {message}")).in_file(path).help(help).into()
        };
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if outer.contains(&real) {
            let mistake = Diagnostic::new("this file list includes itself").in_file(path);
            return Err(mistake.help("take out the -f or -F that leads back to it").into());
        }
        self.lists.push(path.to_owned());
        let outer = [outer, &[real]].concat();
        let base = path.parent().filter(|_| is_relative).unwrap_or(Path::new(""));

        let mut expanded = Vec::new();
        for (line, word) in words(&text) {
            let unset =
                |name| mistake(line, format!("uses ${name}, which is not set"), "export it");
            expanded.push((line, with_variables(&word).map_err(unset)?));
        }
        let mut words = expanded.into_iter().peekable();
        while let Some((line, word)) = words.next() {
            let joined = JOINED.into_iter().find(|flag| word.starts_with(flag));
            let Some(flag) = SEPARATE.into_iter().find(|flag| *flag == word).or(joined) else {
                if word.starts_with('-') {
                    self.simulator_arguments.push(word);
                    // Only the simulator knows whether its option takes a value.
                    let is_value = |(own, next): &(usize, String)| {
                        *own == line && !next.starts_with(['-', '+']) && !is_verilog(next)
                    };
                    self.simulator_arguments
                        .extend(words.next_if(is_value).map(|(_, value)| value));
                } else {
                    self.add_word(word.as_ref(), base);
                }
                continue;
            };
            let value = Some(word[flag.len()..].to_owned()).filter(|value| !value.is_empty());
            let Some(value) = value.or_else(|| Some(words.next()?.1)) else {
                return Err(mistake(line, format!("ends in {flag}"), "give it a value"));
            };
            match flag {
                "-f" | "-F" => self.add_nested_list(&base.join(value), flag == "-F", &outer)?,
                "-I" => self.includes.push(base.join(value)),
                "-y" => self.library_folders.push(base.join(value)),
                "-v" => self.library_files.push(base.join(value)),
                "-D" => self.defines.push(value),
                "-G" => self.parameters.push(value),
                // The command line names the top.
                _ => {}
            }
        }
        Ok(())
    }
}

fn is_verilog(word: &str) -> bool {
    [".v", ".sv", ".vh", ".svh", ".vlt"].iter().any(|extension| word.ends_with(extension))
}

/// Each word with its line, without the comments. Quotes around a whole word are taken off. Those
/// within one stay, as in `+define+IMAGE="boot rom.mem"`.
fn words(text: &str) -> Vec<(usize, String)> {
    let (mut words, mut rest, mut line) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let past = |mark: &str| rest.find(mark).map_or(rest.len(), |at| at + mark.len());
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if rest.starts_with("//") || first == '#' {
            past("\n")
        } else if rest.starts_with("/*") {
            past("*/")
        } else {
            let mut is_quoted = false;
            let ends = |c: char| {
                is_quoted ^= c == '"';
                c == '\n' || (c.is_whitespace() && !is_quoted)
            };
            let word = &rest[..rest.find(ends).unwrap_or(rest.len())];
            let bare =
                word.strip_prefix('"').and_then(|word| word.strip_suffix('"')).unwrap_or(word);
            words.push((line, bare.replace("\\\"", "\"")));
            word.len()
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    words
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)`. The error is the name of one that is not set.
fn with_variables(word: &str) -> Result<String, String> {
    let mut pieces = word.split('$');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let inner = piece.strip_prefix(['{', '(']);
        let start = inner.unwrap_or(piece);
        let end =
            start.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(start.len());
        let (name, rest) = start.split_at(end);
        if name.is_empty() {
            expanded.extend(["$", piece]);
            continue;
        }
        expanded += &env::var(name).map_err(|_| name.to_owned())?;
        expanded += inner.and_then(|_| rest.strip_prefix(['}', ')'])).unwrap_or(rest);
    }
    Ok(expanded)
}
