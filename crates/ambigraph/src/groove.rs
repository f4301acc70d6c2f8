//! Reading the folder of a GROOVE grammar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ambigraph_syntax::MAX_BYTES;
use ambigraph_syntax::groove::{self, File};

use crate::source::unreadable;
use crate::{CodePage, Error, Model, Source};

/// The most files and folders in a grammar, and the most folders one inside the other.
const MAX_ENTRIES: usize = 10_000;
const MAX_DEPTH: usize = 16;

/// The most bytes in all its files.
const MAX_TOTAL: usize = 4 * MAX_BYTES;

impl Model {
    /// The grammar of GROOVE's in a folder `NAME.gps`. [`Model::parse`] and a [`Reader`](crate::Reader) then
    /// read its `.gst` files too, and [`Model::rules`] is the grammar in our notation.
    ///
    /// GROOVE declares no labels, so they are gathered from the folder. Give any graphs from elsewhere that
    /// you will read as `graphs`. `legacy` is the encoding of files that are not Unicode.
    pub fn from_groove(
        folder: impl AsRef<Path>,
        graphs: &[Source],
        legacy: Option<CodePage>,
    ) -> Result<Model, Error> {
        let (folder, mut files, mut total) = (folder.as_ref(), Vec::new(), 0);
        for (name, path) in list(folder)? {
            // Java writes these in Latin-1, and control programs are never read.
            let is_latin = name.ends_with(".properties") || name.ends_with(".gcp");
            let source =
                match Source::file(path, if is_latin { "latin1".parse().ok() } else { legacy }) {
                    // A graph is refused only when it is an input.
                    Err(_) if name.ends_with(".gst") => continue,
                    source => source?,
                };
            total += source.text().len();
            if total > MAX_TOTAL {
                return Err(too_large(folder, MAX_TOTAL, "bytes"));
            }
            files.push((name, source));
        }
        if !files.iter().any(|(name, _)| name.ends_with(".gpr") || name == "system.properties") {
            let folder = folder.display();
            return Err(Error::input(format!(
                "`{folder}` is a folder, but no grammar of GROOVE's: it has no `.gpr` file"
            )));
        }
        let texts =
            Vec::from_iter(files.iter().map(|(path, source)| File { path, text: source.text() }));
        let graphs = graphs.iter().map(Source::text).filter(|it| groove::is_graph(it));
        let graphs =
            Vec::from_iter(graphs.filter(|text| texts.iter().all(|file| file.text != *text)));
        let whole = folder.canonicalize().unwrap_or_default();
        let name = whole.file_stem().unwrap_or_default().to_string_lossy();
        let translation = groove::translate(&name, &texts, &graphs)
            .map_err(|(at, error)| files[at].1.error(error))?;
        let inner = ambigraph_calculus::Model::from_rules(&translation.rules).map_err(|error| {
            let origin = translation
                .origin(error.span)
                .map_or(folder.display().to_string(), |at| files[at].1.origin().into());
            Error::input(error.render(&format!("{origin}, in our notation"), &translation.rules))
        })?;
        Ok(Model {
            rules: translation.rules.as_str().into(),
            inner,
            groove: Some(Arc::new(translation)),
        })
    }
}

fn too_large(folder: &Path, limit: usize, what: &str) -> Error {
    Error::input(format!("`{}` is too large: the limit is {limit} {what}", folder.display()))
}

/// The files that matter, in order, each with its path within the folder. Hidden ones are left out.
fn list(root: &Path) -> Result<Vec<(String, PathBuf)>, Error> {
    let (mut files, mut waiting, mut entries) =
        (Vec::new(), vec![(String::new(), root.to_owned())], 0);
    while let Some((prefix, folder)) = waiting.pop() {
        if prefix.matches('/').count() > MAX_DEPTH {
            return Err(too_large(root, MAX_DEPTH, "folders, one inside the other"));
        }
        let failed = |error| unreadable(&folder.display().to_string(), error);
        for entry in folder.read_dir().map_err(failed)? {
            entries += 1;
            if entries > MAX_ENTRIES {
                return Err(too_large(root, MAX_ENTRIES, "files"));
            }
            let entry = entry.map_err(failed)?;
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            let matters =
                name.rsplit_once('.').is_some_and(|(_, end)| groove::EXTENSIONS.contains(&end));
            match (path.is_dir(), matters) {
                _ if name.starts_with('.') => {}
                (true, _) => waiting.push((format!("{prefix}{name}/"), path)),
                (_, true) if path.is_file() => files.push((format!("{prefix}{name}"), path)),
                (_, true) => {
                    return Err(Error::input(format!(
                        "cannot read `{}`: it is no plain file",
                        path.display()
                    )));
                }
                _ => {}
            }
        }
    }
    files.sort();
    Ok(files)
}
