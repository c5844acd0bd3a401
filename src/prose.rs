//! Small helps for the sentences of reports and errors.

/// `count` things, as in "1 read" and "3 reads".
pub(crate) fn plural(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Users' text with nothing in it that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace('\t', " ").replace(char::is_control, "\u{FFFD}")
}

/// Advice for a misspelt `word`: the nearest of `choices` if one is near, or else all of them.
pub(crate) fn suggest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<&str> = choices.into_iter().collect();
    let word = word.to_lowercase();
    let distance = |choice: &str| strsim::osa_distance(&word, &choice.to_lowercase());
    let nearest = choices.iter().map(|choice| distance(choice)).min().unwrap_or(usize::MAX);
    if nearest > (word.len() / 3).clamp(1, 2) {
        return format!("use one of {}", choices.join(", "));
    }
    let near: Vec<&str> =
        choices.into_iter().filter(|choice| distance(choice) == nearest).collect();
    format!("did you mean `{}`?", near.join("` or `"))
}
