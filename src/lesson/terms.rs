//! Puts a phrase made of the course's terms into both languages.

use std::sync::LazyLock;

use crate::base::Text;

/// The words that may stand between two terms.
const LINKS: [(&str, &str); 13] = [
    ("against", "frente a"),
    ("and", "y"),
    ("at", "en"),
    ("by", "según"),
    ("for", "para"),
    ("in", "en"),
    ("minus", "menos"),
    ("of", "de"),
    ("or", "o"),
    ("per", "por"),
    ("to", "a"),
    ("with", "con"),
    ("without", "sin"),
];

/// Columns, values and code, which no language changes. Their case must match: `age` is the
/// column, and `Age` is the term.
const NAMES: &str = "age job marital education default balance housing loan contact day month \
    duration campaign pdays previous poutcome yes unknown success failure nonexistent alcohol \
    sulphates density chlorides quality exp log max min sqrt tanh reg gamma linfa Cotejo \
    Spark Rust Gini Pipeline VectorAssembler StringIndexer VectorIndexer DataFrame MLlib";

const PUNCTUATION: [char; 6] = [' ', ',', ':', ';', '(', ')'];

struct Entry {
    en: &'static str,
    article: Option<&'static str>,
    es: &'static str,
}

static VOCABULARY: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let lines = include_str!("vocabulary.txt").lines();
    let entry = |(en, es): (&'static str, &'static str)| {
        let (article, es) = match es.strip_prefix('[').and_then(|es| es.split_once("] ")) {
            Some((article, es)) => (Some(article), es),
            None => (None, es),
        };
        Entry { en, article, es }
    };
    let pairs = lines.filter_map(|line| line.split_once(" = "));
    pairs.map(entry).collect()
});

/// A phrase of the course's vocabulary, in both languages and with a capital letter.
///
/// Terms may be joined by punctuation, numbers, symbols, the data's column names, `` `code` `` and
/// the words *against, and, at, by, for, in, minus, of, or, per, to, with* and *without*. Any other
/// phrase shows as typed; with `COTEJO_MARK_TERMS=1` it shows between `⟦` and `⟧`, for a test to
/// find. A [`Text`] that is already in two languages is kept.
///
/// ```
/// use cotejo::lesson::term;
///
/// assert_eq!(term("accuracy by depth").es(), "Exactitud según la profundidad");
/// assert_eq!(term("tree: 50 leaves, without duration").es(), "Árbol: 50 hojas, sin duration");
/// assert_eq!(term("x₁").es(), "x₁");
/// ```
pub fn term(phrase: impl Into<Text>) -> Text {
    translated(phrase.into())
}

/// Whether [`term`] can put all of `phrase` into Spanish.
///
/// ```
/// assert!(cotejo::lesson::is_term("learning rate 0.1"));
/// assert!(!cotejo::lesson::is_term("a turn of phrase"));
/// ```
pub fn is_term(phrase: &str) -> bool {
    compose(phrase).is_some()
}

fn translated(phrase: Text) -> Text {
    if phrase.en() != phrase.es() {
        return phrase;
    }
    compose(phrase.en()).unwrap_or_else(|| {
        match std::env::var_os("COTEJO_MARK_TERMS").is_some_and(|value| value == "1") {
            true => Text::from("⟦") + phrase + "⟧",
            false => phrase,
        }
    })
}

/// What came last, spaces aside.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Start,
    Term,
    Link(&'static str),
    Other,
}

fn compose(phrase: &str) -> Option<Text> {
    let (mut rest, mut last, mut whole) = (phrase, Last::Start, Text::default());
    while !rest.is_empty() {
        let word = rest.split(PUNCTUATION).next().unwrap_or(rest);
        let is_name = NAMES.split(' ').any(|name| name == word);
        let entry = longest_term(rest).filter(|entry| !is_name || entry.en.len() > word.len());
        let link = LINKS.iter().find(|(en, _)| en.eq_ignore_ascii_case(word));
        let (length, piece, kind) = if let Some(entry) = entry {
            // Spanish would not keep the order of two terms in a row.
            if last == Last::Term && !follows_a_term(entry) {
                return None;
            }
            let piece = Text::new(entry.en, spanish(entry, last));
            (entry.en.len(), piece, Last::Term)
        } else if let Some(&(en, es)) = link {
            (en.len(), Text::new(en, es), Last::Link(en))
        } else if let Some(code) = rest.strip_prefix('`') {
            let (code, _) = code.split_once('`')?;
            (code.len() + 2, code.into(), Last::Other)
        } else if word.is_empty() {
            let kind = if rest.starts_with(' ') {
                last
            } else {
                Last::Other
            };
            (1, rest[..1].into(), kind)
        } else if is_name || is_symbol(word) {
            (word.len(), word.into(), Last::Other)
        } else {
            return None;
        };
        whole = match (last, kind) {
            (Last::Start, Last::Term | Last::Link(_)) => whole + capitalised(&piece),
            _ => whole + piece,
        };
        (rest, last) = (&rest[length..], kind);
    }
    let es = whole.es().replace(" a el ", " al ");
    Some(Text::new(whole.en(), es.replace(" de el ", " del ")))
}

/// As "from scratch" and "on each fold" do, in both languages.
fn follows_a_term(entry: &Entry) -> bool {
    let first = entry.en.split(' ').next().unwrap_or_default();
    ["from", "on"].contains(&first) || LINKS.iter().any(|link| link.0 == first)
}

fn longest_term(text: &str) -> Option<&'static Entry> {
    let opens = |entry: &&Entry| {
        text.split_at_checked(entry.en.len())
            .is_some_and(|(start, rest)| {
                start.eq_ignore_ascii_case(entry.en)
                    && (rest.is_empty() || rest.starts_with(PUNCTUATION))
            })
    };
    (VOCABULARY.iter().filter(opens)).max_by_key(|entry| entry.en.len())
}

/// "según la profundidad" and "de la mezcla", but "de filas" and "por fila".
fn spanish(entry: &Entry, last: Last) -> String {
    match (last, entry.article) {
        (Last::Link("by" | "against"), Some(article))
        | (Last::Link("of"), Some(article @ ("el" | "la"))) => format!("{article} {}", entry.es),
        _ => entry.es.into(),
    }
}

/// A number, an identifier, or too few small letters in a row to be a word.
fn is_symbol(word: &str) -> bool {
    let is_code = |letter: char| letter.is_ascii_digit() || "_.=".contains(letter);
    let mut runs = word.split(|letter: char| !letter.is_ascii_lowercase());
    let is_short_word = [
        "an", "as", "be", "if", "is", "it", "on", "up", "we", "The", "All", "Our",
    ];
    word.trim_end_matches('.').contains(is_code)
        || (runs.all(|run| run.len() < 3) && !is_short_word.contains(&word))
}

fn capitalised(text: &Text) -> Text {
    let raise = |words: &str| -> String {
        let mut letters = words.chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        first.chain(letters).collect()
    };
    Text::new(raise(text.en()), raise(text.es()))
}
