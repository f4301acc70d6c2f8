//! Letters beyond ASCII, in commands that need no package and no font but LaTeX's own.

use unicode_normalization::UnicodeNormalization;

// In each table, an entry is a character and then how TeX writes it.

/// What TeX has only in formulas.
pub(super) const MATH: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta
    ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi
    χ\chi ψ\psi ω\omega ϵ\epsilon ϑ\vartheta ϕ\phi ϖ\varpi ϱ\varrho µ\mu Γ\Gamma Δ\Delta Θ\Theta
    Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega →\rightarrow −- ≡\equiv ∈\in ∉\notin
    ≠\neq ∩\cap ∅\emptyset";

/// Letters that are not another with an accent, and the Greek capitals that look Latin.
const LETTERS: &str = r"ß\ss ẞ\SS æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L đ\dj Đ\DJ ð\dh Ð\DH þ\th Þ\TH
    ŋ\ng Ŋ\NG ı\i ĳij ĲIJ ŀl\textperiodcentered ĿL\textperiodcentered ŉ'n ĸ\textsc{k}
    ə\rotatebox[origin=c]{180}{e} Ə\resizebox{!}{1.55ex}{\rotatebox[origin=c]{180}{e}}
    ħ\rlap{\raisebox{.6ex}{-}}h Ħ\rlap{\raisebox{.5ex}{--}}H ŧ\rlap{-}t Ŧ\rlap{\raisebox{.1ex}{--}}T
    ǥ\rlap{\raisebox{-.5ex}{--}}g Ǥ\rlap{\kern.3em-}G
    ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX";

const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \
    \u{30a}r \u{30b}H \u{30c}v \u{323}d \u{326}textcommabelow \u{327}c \u{328}k \u{331}b";

/// An accent of text sits only on a bare Latin letter. One of formulas sits on anything.
const MATH_ACCENTS: &str = "\u{300}grave \u{301}acute \u{302}hat \u{303}tilde \u{304}bar \
    \u{306}breve \u{307}dot \u{308}ddot \u{30a}mathring \u{30c}check \u{342}tilde";

pub(super) fn find(table: &'static str, c: char) -> Option<&'static str> {
    table.split_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// One character and its accents, or their code points if TeX has no such letter.
pub(super) fn set(accented: &str) -> String {
    let point = |c| format!(r"\unichar{{{:02X}}}{{{:02X}}}", c as u32 >> 8, c as u32 & 0xff);
    letter(accented).unwrap_or_else(|| accented.chars().map(point).collect())
}

fn letter(accented: &str) -> Option<String> {
    if let Some(symbol) = accented.parse().ok().and_then(|c| find(MATH, c)) {
        return Some(format!(r"\ensuremath{{{symbol}}}"));
    }
    let mut accents = accented.nfd();
    let base = accents.next()?;
    let plain: String = accented.nfkd().collect();
    if let Some(side) = script(base).filter(|_| !plain.starts_with(base)) {
        let set = if plain.is_ascii() { plain } else { letter(&plain)? };
        return Some(format!(r"\text{side}{{{set}}}"));
    }
    let mut set = if find(MATH, base).is_some() {
        letter(&base.to_string())?
    } else {
        let bare = if base.is_ascii_alphanumeric() { &plain[..1] } else { find(LETTERS, base)? };
        match accents.next() {
            Some(accent) => format!(r"\latinletter{{\{}{{{bare}}}}}", find(ACCENTS, accent)?),
            None => format!(r"\latinletter{{{bare}}}"),
        }
    };
    for accent in accents {
        set = format!(r"\ensuremath{{\{}{{\mbox{{{set}}}}}}}", find(MATH_ACCENTS, accent)?);
    }
    Some(set)
}

/// The side of the line for the blocks of Unicode that hold small forms of other characters.
fn script(c: char) -> Option<&'static str> {
    match c {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Some("subscript"),
        'ª' | 'º' | '¹' | '²' | '³' | '⁰'..='ⁿ' => Some("superscript"),
        'ʰ'..='ʸ' | 'ˠ'..='ˤ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' => Some("superscript"),
        _ => None,
    }
}
