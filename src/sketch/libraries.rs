//! Arduino libraries: where they are, and which of their files are compiled.

use std::path::{Path, PathBuf};

use crate::error::{Result, unreadable};

#[derive(Clone, PartialEq)]
pub struct Library {
    root: PathBuf,
    /// Where its headers are: `src` in the current layout, and its root in the older one.
    pub headers: PathBuf,
}

impl Library {
    fn at(root: PathBuf) -> Self {
        let source = root.join("src");
        Self { headers: if source.is_dir() { source } else { root.clone() }, root }
    }

    pub fn sources(&self) -> Vec<PathBuf> {
        if self.headers == self.root {
            [self.root.clone(), self.root.join("utility")].iter().flat_map(|it| sources_in(it)).collect()
        } else {
            sources_below(&self.headers)
        }
    }

    /// Libraries in the older layout include the headers there by their bare names.
    pub fn utility(&self) -> PathBuf {
        self.root.join("utility")
    }
}

/// In the order in which they are searched.
pub struct Libraries(Vec<Library>);

impl Libraries {
    /// Each of the `given` folders is a library, or holds libraries.
    pub fn new(given: &[PathBuf], sketch_folder: &Path) -> Result<Self> {
        for folder in given {
            folder.read_dir().map_err(|cause| unreadable(cause).in_file(folder.display()))?;
        }
        let given = given.iter().flat_map(|folder| [vec![folder.clone()], entries(folder)].concat());
        let is_an_example = |folder: &&Path| folder.ends_with("examples");
        let of_an_example = sketch_folder.ancestors().find(is_an_example).and_then(Path::parent);
        let home = std::env::home_dir().unwrap_or_default();
        let sketchbooks = [
            sketch_folder.to_owned(),
            sketch_folder.join(".."),
            home.join("Arduino"),
            home.join("Documents/Arduino"),
        ];
        let installed = sketchbooks.into_iter().flat_map(|book| entries(&book.join("libraries")));
        let roots = given.chain(of_an_example.map(Path::to_owned)).chain(installed);
        Ok(Self(roots.filter(|root| root.is_dir()).map(Library::at).collect()))
    }

    pub fn with_header(&self, header: &str) -> Option<&Library> {
        self.0.iter().find(|library| library.headers.join(header).is_file())
    }
}

/// In order of name. A folder that cannot be read has none.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    paths
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own == *it))
}

pub fn sources_in(folder: &Path) -> Vec<PathBuf> {
    entries(folder).into_iter().filter(|path| has_extension(path, &["c", "cc", "cpp"])).collect()
}

pub fn sources_below(folder: &Path) -> Vec<PathBuf> {
    let folders = entries(folder).into_iter().filter(|path| path.is_dir() && !path.is_symlink());
    sources_in(folder).into_iter().chain(folders.flat_map(|path| sources_below(&path))).collect()
}
