//! Words that look like other words.

use hashbrown::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_security::skeleton;

use crate::{Name, diagnostic::quote};

/// How the silent prefix is spelled in a calculus that has one.
pub(crate) const TAU: &str = "tau";

/// What books and other tools write for `0`, in lower case.
const NILS: [&str; 7] = ["nil", "null", "stop", "skip", "zero", "inaction", "ø"];

/// The word as it was before it was typeset, if that differs. What is `reserved` stays as declared.
pub(crate) fn corrected(word: &str, reserved: impl Fn(&str) -> bool) -> Option<Name> {
    if word.is_ascii() || reserved(word) {
        return None;
    }
    if word.nfkc().eq(['τ']) && reserved(TAU) {
        return Some(TAU.into());
    }
    let mut letters = String::new();
    for c in word.chars() {
        if is_ligature(c) { letters.extend(c.nfkc()) } else { letters.push(c) }
    }
    (letters != word).then(|| letters.nfc().collect::<String>().into())
}

/// Several letters set as one. `æ` and `œ` are letters in their own right.
fn is_ligature(c: char) -> bool {
    matches!(c, 'ﬀ'..='ﬆ' | 'Ĳ' | 'ĳ' | 'Ǆ'..='ǌ' | 'Ǳ'..='ǳ' | '\u{fb13}'..='\u{fb17}')
        || matches!(c, '\u{fb4f}' | '\u{fef5}'..='\u{fefc}')
}

pub(super) fn is_invisible(c: char) -> bool {
    !c.is_ascii() && skeleton(c.encode_utf8(&mut [0; 4])).next().is_none()
}

/// What one would type on seeing `word`: its skeleton (Unicode TS 39), except that ASCII stays, so
/// that `l` is not `1`. So does a Greek word, since no mathematician takes `α` for `a`.
pub(super) fn typed(word: &str) -> String {
    if word.is_ascii() {
        return word.into();
    }
    let has_latin = word.nfkd().any(|c| c.is_ascii_alphabetic());
    let mut text = String::new();
    for c in word.nfkd() {
        let like: String = skeleton(c.encode_utf8(&mut [0; 4])).collect();
        match (c, like.as_str()) {
            ('τ', _) => text += TAU,
            ('\0'..='\x7f', _) => text.push(c),
            ('α'..='ξ' | 'π'..='ω', _) if !has_latin => text.push(c),
            (_, "l") if c.is_uppercase() => text.push('I'),
            (_, "rn") => text.push('m'),
            _ => text += &like,
        }
    }
    text.nfc().collect()
}

/// [`typed`], in lower case.
pub(super) fn folded(word: &str) -> String {
    typed(word).to_lowercase()
}

/// Whether `word` is another notation's `0`.
pub(super) fn is_nil(word: &str) -> bool {
    NILS.contains(&folded(word).as_str()) || typed(word) == "O" || matches!(word, "Ø" | "ø")
}

/// Whether `word` is a letter with at most an index or primes, as in `n`, `a1` and `k'`.
pub fn is_letter(word: &str) -> bool {
    let index = word.strip_prefix(char::is_alphabetic);
    index.is_some_and(|index| index.chars().all(|c| c.is_numeric() || "'_".contains(c)))
}

pub(super) fn is_bar(c: char) -> bool {
    matches!(c, '\u{304}' | '\u{305}' | '\u{33f}' | '\u{35e}' | '\u{fe24}'..='\u{fe26}' | 'ˉ')
}

/// The word without its overbars, if it has any.
pub(super) fn unbarred(word: &str) -> Option<String> {
    (!word.is_ascii() && word.nfd().any(is_bar))
        .then(|| word.nfd().filter(|&c| !is_bar(c)).nfc().collect())
}

/// Whether a bar is on the first or the last letter, where it is more likely notation than Latvian.
pub(super) fn is_barred_at_an_end(word: &str) -> bool {
    word.nfd().take(2).chain(word.nfd().last()).any(is_bar)
}

/// The words met so far, by what they look like.
#[derive(Debug, Default)]
pub(super) struct Lookalikes {
    by_look: HashMap<Name, Name>,
    /// No two ASCII words look alike, so they wait here until another word comes.
    waiting: Vec<Name>,
}

impl Lookalikes {
    /// Notes `word`, and says what is wrong if it looks like another word.
    pub(super) fn meet(&mut self, word: &Name) -> Option<String> {
        if word.is_ascii() && self.by_look.is_empty() {
            self.waiting.push(word.clone());
            return None;
        }
        self.by_look.extend(self.waiting.drain(..).map(|word| (word.clone(), word)));
        let look = if word.is_ascii() { word.clone() } else { typed(word).into() };
        let first = self.by_look.entry(look.clone()).or_insert_with(|| word.clone());
        let (plain, odd) = if word.is_ascii() { (word, &*first) } else { (&*first, word) };
        if let Some(c) = word.chars().find(|&c| is_invisible(c)).filter(|_| look.is_ascii()) {
            let (code, look) = (c as u32, quote(&look));
            return Some(format!("this name holds the invisible U+{code:04X}: write {look}"));
        }
        (plain != odd).then(|| {
            let letters: HashSet<char> = plain.chars().collect();
            let code = odd.chars().find(|c| !c.is_ascii() && !letters.contains(c));
            let code = code.map_or(String::new(), |c| format!(", with U+{:04X},", c as u32));
            let (plain, odd) = (quote(plain), quote(odd));
            format!("{odd}{code} looks like {plain}, but is another word: write {plain}")
        })
    }
}
