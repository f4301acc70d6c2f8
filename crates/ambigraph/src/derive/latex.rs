//! A derivation as a LaTeX document. Each rule is one `\inference`, to be pasted into a paper.

use std::io::{self, Write};

use ambigraph_calculus::derive::Formula;
use ambigraph_viz::latex::{Math, PREAMBLE, escape};

use super::{Derivation, Item};

/// A rule that is too wide for the line is set smaller.
const MACROS: &str = r"\newcommand{\step}[3]{#1 \xrightarrow{#2} #3}
\newsavebox{\rulebox}
\newcommand{\setrule}[4]{\sbox{\rulebox}{#1\begin{tabular}[b]{@{}l@{}}%
  (\textsc{#2})\\[2pt]$\dfrac{#3}{#4}$\end{tabular}}}
\newcommand{\inference}[3]{\setrule{\normalsize}{#1}{#2}{#3}%
  \ifdim\wd\rulebox>\linewidth\setrule{\footnotesize}{#1}{#2}{#3}\fi
  \ifdim\wd\rulebox>\linewidth\setrule{\tiny}{#1}{#2}{#3}\fi
  \leavevmode\usebox{\rulebox}\hskip 2em plus 1fil\relax}
\newenvironment{inferences}{\par\medskip\raggedright\lineskip=2.5ex\lineskiplimit=2.5ex}{\par}
\setlength{\parindent}{0pt}
\setlength{\oddsidemargin}{-0.25in}
\setlength{\textwidth}{\dimexpr\paperwidth-1.5in}
\setlength{\topmargin}{-0.75in}
\setlength{\textheight}{\dimexpr\paperheight-1.75in}
";

pub(super) fn write(out: &mut dyn Write, document: &Derivation) -> io::Result<()> {
    let math = Math::new(&document.keywords);
    let prose = |text: &str| -> String {
        let formula = |piece| format!("${}$", math.set(piece));
        let set = |(at, piece)| if at % 2 == 0 { escape(piece) } else { formula(piece) };
        text.split('`').enumerate().map(set).collect()
    };
    let step = |parts: &[String; 3]| {
        let [source, label, target] = parts.each_ref().map(|part| math.set(part));
        format!(r"\step{{{source}}}{{{label}}}{{{target}}}")
    };
    let formula = |formula: &Formula| match formula {
        Formula::Step(parts) => step(parts),
        Formula::Relation(..) => math.set(&formula.to_string()),
    };

    write!(out, "\\documentclass{{article}}\n\\usepackage{{amsmath}}\n{PREAMBLE}{MACROS}")?;
    writeln!(out, r"\begin{{document}}\raggedright\leavevmode")?;
    for section in &document.sections {
        writeln!(out, "\n\\section*{{{}}}", escape(&section.title))?;
        section.notes.iter().try_for_each(|note| writeln!(out, "{}", prose(note)))?;
        let has_rules = matches!(section.items.first(), Some(Item::Rule(..)));
        if has_rules {
            writeln!(out, r"\begin{{inferences}}")?;
        }
        for item in &section.items {
            match item {
                Item::Entry(name, remark, fields) => {
                    let (name, remark) = (escape(name), prose(remark));
                    writeln!(out, r"\par\medskip\textbf{{{name}}}\quad {remark}")?;
                    for (caption, text) in fields {
                        let text = math.set(text).replace(',', r",\allowbreak");
                        writeln!(
                            out,
                            r"\par\nopagebreak\hangindent=5em\quad\makebox[4em][l]{{\emph{{{caption}}}}}${text}$"
                        )?;
                    }
                }
                Item::Rule(rule, remark) => {
                    let mut above: Vec<_> = rule.above().map(formula).collect();
                    // A remark with a formula in it is a condition. The others only cite.
                    above.extend(
                        remark.contains('`').then(|| format!(r"\text{{{}}}", prose(remark))),
                    );
                    let (name, above) = (escape(&rule.name), above.join(r" \qquad "));
                    let below = step(&rule.conclusion);
                    writeln!(out, "\\inference{{{name}}}\n  {{{above}}}\n  {{{below}}}")?;
                }
            }
        }
        if has_rules {
            writeln!(out, r"\end{{inferences}}")?;
        }
    }
    writeln!(out, "\n\\end{{document}}")
}
