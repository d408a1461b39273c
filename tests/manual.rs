//! Runs the `lcdscope` commands in the README and the docs, and follows their links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::Bench;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let files = [files_in("docs"), files_in("docs/maintainers")].concat();
    let docs = files.into_iter().filter(|path| path.extension().is_some_and(|it| it == "md"));
    docs.chain([root().join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// Commands that need hardware, or files of the reader's own, stand in blocks of another kind than `sh`.
fn commands(page: &str) -> Vec<&str> {
    let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let arguments =
        |line| str::strip_prefix(line, "lcdscope ").or(str::strip_prefix(line, "cargo run --release -- "));
    blocks.flat_map(str::lines).filter_map(arguments).collect()
}

#[test]
fn every_command_runs() {
    let (bench, mut count) = (Bench::new(), 0);
    for folder in ["captures", "docs"] {
        fs::create_dir(bench.path(folder)).unwrap();
        for file in files_in(folder).into_iter().filter(|path| path.is_file()) {
            fs::copy(&file, bench.path(folder).join(file.file_name().unwrap())).unwrap();
        }
    }
    for (path, page) in pages() {
        for command in commands(&page) {
            let words = shlex::split(command).unwrap();
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            let (arguments, output) = match &words[..] {
                [arguments @ .., ">", file] => (arguments, Some(*file)),
                arguments => (arguments, None),
            };
            let run = bench.run_with(arguments, b"");
            // Many examples are of faulty captures, which give status 1.
            assert!(run.status < 2, "{}: lcdscope {command}\n{}", path.display(), run.err);
            output.into_iter().for_each(|file| bench.write(file, &run.out));
            count += 1;
        }
    }
    assert!(count > 20, "only {count} commands were found");
}

#[test]
fn the_readme_shows_what_its_first_command_prints() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let shown = readme.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let printed = crate::common::run(commands(&readme)[0]).out;
    for line in shown.lines() {
        assert!(printed.contains(line), "{line:?} is not in:\n{printed}");
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in pages() {
        for link in page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                link.starts_with("http") || path.with_file_name(link).exists(),
                "{}: {link}",
                path.display()
            );
        }
    }
}
