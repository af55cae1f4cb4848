//! What a column's name says about its values.

const KEY_WORDS: &str = "id key index folio clave identificador identifier";

/// The words of a column's name, in lower case: `homeZip_2` has `home` and `zip`.
pub(crate) fn name_words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_small = false;
    for letter in name.chars() {
        spaced.extend((after_small && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        after_small = letter.is_lowercase();
    }
    let parts = spaced.split(|letter: char| !letter.is_alphabetic());
    let parts = parts.filter(|word| !word.is_empty());
    parts.map(str::to_owned).collect()
}

/// Whether `word` is in a `list` that is separated by spaces.
pub(crate) fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

/// Whether any word of the name is in `list`.
pub(crate) fn name_has(name: &str, list: &str) -> bool {
    name_words(name).iter().any(|word| is_among(list, word))
}

pub(super) fn named_as_key(name: &str) -> bool {
    let lower = name.to_lowercase();
    let mut words = lower.split(|letter: char| !letter.is_alphanumeric());
    words.any(|word| is_among(KEY_WORDS, word)) || name.ends_with("Id") || name.ends_with("ID")
}
