//! Comparing labels by their words and symbols, whatever the spaces between them.

use unicode_normalization::UnicodeNormalization;

use crate::Name;
use crate::lexer::{continues_word, is_blank, plain, word_length};

fn starts_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The words and the other symbols of a label. A name variable keeps its `?`, and a name its backticks.
pub fn pieces(label: &str) -> Vec<Name> {
    let label: String = label.chars().map(plain).nfc().collect();
    let (mut rest, mut pieces) = (label.trim_start_matches(is_blank), Vec::new());
    while let Some(c) = rest.chars().next() {
        let (first, after) = rest.split_at(c.len_utf8());
        let length = match (c, after.find('`')) {
            ('`', Some(end)) => end + 2 + word_length(&after[end + 1..]),
            ('?', _) if after.starts_with(starts_word) => 1 + word_length(after),
            _ if starts_word(c) => word_length(rest),
            _ => first.len(),
        };
        pieces.push(rest[..length].into());
        rest = rest[length..].trim_start_matches(is_blank);
    }
    pieces
}

/// One text for some pieces, without backticks, and with a space only where two words meet.
pub fn join(pieces: impl IntoIterator<Item = Name>) -> String {
    let mut text = String::new();
    for piece in pieces {
        let piece = piece.replace('`', "");
        if text.ends_with(|c| c != '\'' && continues_word(c)) && piece.starts_with(starts_word) {
            text.push(' ');
        }
        text += &piece;
    }
    text
}
