//! A module imports only from the layers above it, and the files of a folder form no cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::{Item, UseTree};

/// As in docs/maintainers/architecture.md. Each may import those before it.
const LAYERS: [&str; 24] = [
    "text",
    "error",
    "names",
    "files",
    "output",
    "units",
    "pin",
    "judge",
    "chip",
    "setup",
    "capture",
    "bus",
    "emulator",
    "rules",
    "engine",
    "detect",
    "analysis",
    "synth",
    "virtual_display",
    "sketch",
    "regress",
    "report",
    "terminal",
    "cli",
];
/// These sit on top of the layers, or are only for tests.
const OUTSIDE: [&str; 6] = ["lib", "main", "api", "fuzzing", "tests", "seeded"];

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|it| it == "rs") && !path.ends_with("tests.rs")).collect()
}

/// `src/bus/port.rs` is `["bus", "port"]`, and `src/bus/mod.rs` is `["bus"]`.
fn module_of(file: &Path) -> Vec<String> {
    let path = file.with_extension("");
    path.iter().skip(1).map(|part| part.to_str().unwrap().to_owned()).filter(|part| part != "mod").collect()
}

fn without_tests(file: &Path) -> String {
    fs::read_to_string(file).unwrap().split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()
}

fn flatten(tree: &UseTree, prefix: &[String]) -> Vec<Vec<String>> {
    let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &with(&path.ident)),
        UseTree::Name(name) => vec![with(&name.ident)],
        UseTree::Rename(rename) => vec![with(&rename.ident)],
        UseTree::Glob(_) => vec![prefix.to_vec()],
        UseTree::Group(group) => group.items.iter().flat_map(|tree| flatten(tree, prefix)).collect(),
    }
}

/// The paths that a module's text uses, from the root of the crate.
fn imports(module: &[String], text: &str) -> Vec<Vec<String>> {
    let items = syn::parse_file(text).unwrap().items;
    let trees = items.iter().filter_map(|item| if let Item::Use(it) = item { Some(&it.tree) } else { None });
    let mut paths: Vec<Vec<String>> = trees.flat_map(|tree| flatten(tree, &[])).collect();
    // Paths can also be spelled out where they are used.
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    let spelled = words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
    paths.extend(spelled.map(|word| word.split_terminator("::").map(str::to_owned).collect()));
    let from_root = |path: Vec<String>| {
        let ups = path.iter().take_while(|part| *part == "super").count();
        if path[0] == "crate" {
            path[1..].to_vec()
        } else {
            [&module[..module.len() - ups], &path[ups..]].concat()
        }
    };
    paths.into_iter().map(from_root).filter(|path| !path.is_empty()).collect()
}

fn upward_imports(module: &[String], text: &str) -> Vec<String> {
    let layer = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    let own = layer(&module[0]).unwrap_or_else(|| panic!("{} has no place among the layers", module[0]));
    let mut paths = imports(module, text);
    paths.retain(|path| layer(&path[0]).is_none_or(|other| other > own));
    paths.iter().map(|path| format!("{} imports {}", module.join("::"), path.join("::"))).collect()
}

fn layered_files() -> Vec<(Vec<String>, String)> {
    let all = files(Path::new("src")).into_iter().map(|file| (module_of(&file), without_tests(&file)));
    all.filter(|(module, _)| !OUTSIDE.contains(&module[0].as_str())).collect()
}

#[test]
fn no_module_imports_from_a_later_layer() {
    let found: Vec<String> =
        layered_files().iter().flat_map(|(module, text)| upward_imports(module, text)).collect();
    assert_eq!(found, [""; 0]);
}

#[test]
fn an_upward_import_is_noticed_however_it_is_spelled() {
    let module = ["bus".to_owned(), "port".to_owned()];
    assert!(upward_imports(&module, "use crate::{chip::Bus, units::Time};").is_empty());
    for text in [
        "use crate::{chip::Bus, rules::Rule};",
        "use super::super::cli::Arguments;",
        "use crate::Finding;",
        "fn f() { crate::report::draw() }",
    ] {
        assert!(!upward_imports(&module, text).is_empty(), "{text}");
    }
}

/// Who imports whom among the files and subfolders of each folder. A `mod.rs` only passes names on.
fn sibling_imports() -> BTreeMap<Vec<String>, BTreeSet<Vec<String>>> {
    let all: BTreeMap<Vec<String>, Vec<Vec<String>>> =
        layered_files().into_iter().map(|(module, text)| (module.clone(), imports(&module, &text))).collect();
    let mut edges: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (module, paths) in &all {
        for path in paths {
            let shared = module.iter().zip(path).take_while(|(a, b)| a == b).count();
            let (folder, Some(name)) = (&module[..shared], path.get(shared)) else { continue };
            let passed_on = all.get(folder).into_iter().flatten().find(|it| it.last() == Some(name));
            let sibling = passed_on.unwrap_or(path).get(..=shared).filter(|it| all.contains_key(*it));
            if let (Some(from), Some(to)) = (module.get(..=shared), sibling)
                && from != to
            {
                edges.entry(from.to_vec()).or_default().insert(to.to_vec());
            }
        }
    }
    edges
}

#[test]
fn the_files_of_a_folder_form_no_cycle() {
    let mut edges = sibling_imports();
    assert!(edges.len() > 100);
    // What imports nothing that is left, or is imported by nothing that is left, is in no cycle.
    loop {
        let before = edges.clone();
        edges.retain(|from, imported| {
            imported.retain(|to| before.contains_key(to));
            !imported.is_empty() && before.values().any(|others| others.contains(from))
        });
        if edges == before {
            break;
        }
    }
    assert!(edges.is_empty(), "{edges:?}");
}

#[test]
fn the_engine_has_no_file_thread_or_terminal() {
    let core = ["bus", "emulator", "rules", "engine"];
    for (module, text) in layered_files().iter().filter(|(module, _)| core.contains(&module[0].as_str())) {
        for word in ["std::fs", "std::io", "std::thread", "rayon", "clap", "println!", "Source", "Stream"] {
            assert!(!text.contains(word), "{} uses {word}", module.join("::"));
        }
    }
}

#[test]
fn only_the_conveniences_use_files_and_threads() {
    let conveniences =
        ["files", "output", "sketch", "regress", "cli", "capture::open", "capture::means", "capture::stream"];
    // This has another way too.
    let readers = ["capture::fst::changes"];
    for (module, text) in layered_files() {
        let name = module.join("::");
        let may = conveniences.iter().chain(&readers).any(|allowed| name.starts_with(allowed));
        assert!(may || !["std::fs", "std::thread", "tempfile"].iter().any(|it| text.contains(it)), "{name}");
    }
}
