//! `lcdscope-pack MODULE.wasm PAGE.html` fills each `{{ how what }}` in `page/page.html`.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use wasm_bindgen_cli_support::Bindgen;

/// It loads in a few seconds on a slow line, and passes as a mail's attachment.
const LARGEST_PAGE: usize = 4_000_000;

struct Parts {
    /// What the paths in the page are relative to.
    folder: PathBuf,
    wasm: Vec<u8>,
    /// The script through which the worker calls the module.
    glue: String,
}

fn main() -> Result<()> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [module, output] = &arguments[..] else { bail!("usage: lcdscope-pack MODULE.wasm PAGE.html") };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).no_modules(true)?.remove_name_section(true).remove_producers_section(true);
    let mut bound = bindgen.generate_output()?;
    let parts = Parts {
        folder: Path::new(env!("CARGO_MANIFEST_DIR")).join("../page"),
        glue: bound.js().to_owned(),
        wasm: bound.wasm_mut().emit_wasm(),
    };
    let page = parts.page()?;
    ensure!(page.len() < LARGEST_PAGE, "the page has {} bytes, and may have {LARGEST_PAGE}", page.len());
    fs::write(output, &page).with_context(|| format!("cannot write {}", output.display()))?;
    println!("wrote {}: {} bytes", output.display(), page.len());
    Ok(())
}

impl Parts {
    fn page(&self) -> Result<String> {
        let template = read(&self.folder.join("page.html"))?;
        let (mut page, mut rest) = (String::new(), template.as_str());
        while let Some((before, after)) = rest.split_once("{{ ") {
            let (request, after) = after.split_once(" }}").context("a {{ is never closed")?;
            page += before;
            page += &self.part(request)?;
            rest = after;
        }
        Ok(page + rest)
    }

    fn part(&self, request: &str) -> Result<String> {
        let (how, what) = request.split_once(' ').unwrap_or((request, ""));
        let path = self.folder.join(what);
        let text = match how {
            "version" => env!("CARGO_PKG_VERSION").to_owned(),
            "wasm" => packed(&self.wasm)?,
            "glue" => self.glue.clone(),
            "text" => read(&path)?,
            "packed" => packed(read(&path)?.as_bytes())?,
            "modules" => joined_modules(&path, &mut Vec::new())?,
            _ => bail!("page.html asks for {request:?}, which is not known"),
        };
        ensure!(!text.contains("</script") && !text.contains("<!--"), "{request} would end its element");
        Ok(text)
    }
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

fn packed(bytes: &[u8]) -> Result<String> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    Ok(BASE64_STANDARD.encode(encoder.finish()?))
}

/// A module after those that it imports, with no imports left. Each import must be on one line.
fn joined_modules(path: &Path, taken: &mut Vec<PathBuf>) -> Result<String> {
    let path = path.canonicalize().with_context(|| format!("cannot find {}", path.display()))?;
    if taken.contains(&path) {
        return Ok(String::new());
    }
    taken.push(path.clone());
    let mut joined = String::new();
    for line in read(&path)?.lines() {
        joined += &match line.strip_prefix("import ").map(|import| import.split('"').nth(1)) {
            Some(Some(imported)) => joined_modules(&path.with_file_name(imported), taken)?,
            Some(None) => bail!("{} has an import on several lines", path.display()),
            None => format!("{line}\n"),
        };
    }
    Ok(joined)
}
