//! Bytes to text: what a file marks is trusted, and what is ambiguous is never guessed.

use std::str::FromStr;

use ambigraph_syntax::{Diagnostic, Span, first_non_ascii};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

/// The encoding of files that are not Unicode. Parse it from a name such as `windows-1252`.
#[derive(Clone, Copy, Debug)]
pub struct CodePage(&'static Encoding);

impl FromStr for CodePage {
    type Err = Error;

    fn from_str(name: &str) -> Result<CodePage, Error> {
        let found = Encoding::for_label_no_replacement(name.as_bytes()).map(CodePage);
        found.ok_or(Error::input("try a name such as windows-1252, koi8-r, macintosh or shift_jis"))
    }
}

/// The text of `bytes`, and what makes it doubtful, if anything does. `legacy` is the encoding of
/// a text that is not Unicode.
pub(crate) fn decode(bytes: &[u8], legacy: Option<CodePage>) -> (String, Option<Diagnostic>) {
    if let Some(text) = utf_32(bytes) {
        return (text, None);
    }
    let (marked, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (unmarked_utf_16(bytes), bytes),
    };
    let known = marked.or(str::from_utf8(bytes).is_ok().then_some(UTF_8)).or(legacy.map(|it| it.0));
    let (text, damaged) = known.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes);
    let doubt = match known {
        Some(encoding) => damaged.then(|| {
            let start = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            Diagnostic::new(
                Span { start, end: start },
                format!("this is not valid {}", encoding.name()),
            )
        }),
        // Comments and no-break spaces mean the same in any code page. Names do not.
        None => first_non_ascii(&text).map(|span| {
            Diagnostic::new(
                span,
                "the encoding is not UTF-8, and code pages differ here (shown as Windows-1252): \
                 save the file as UTF-8, or name its encoding, as in `--encoding windows-1252`",
            )
        }),
    };
    (text.into_owned(), doubt)
}

/// UTF-16 without a byte-order mark shows in the zero bytes beside its ASCII.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, []) = bytes.as_chunks::<2>() else { return None };
    let zeros =
        |side: usize| units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count();
    let (big, little) = (zeros(0), zeros(1));
    (4 * big.max(little) > units.len()).then_some(if big > little { UTF_16BE } else { UTF_16LE })
}

fn utf_32(bytes: &[u8]) -> Option<String> {
    let read = match bytes.first_chunk()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    let (units, []) = bytes[4..].as_chunks() else { return None };
    units.iter().map(|&unit| char::from_u32(read(unit))).collect()
}
