//! Turns a program into a library: from the cache, by rustc, or by cargo if the notebook has added
//! crates of its own. It works in evcxr's folder.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use anyhow::{Result, bail};
use serde_json::Value;

use crate::cache::{self, Cache};
use crate::{tools, wire};

pub const SOURCE: &str = "src/lib.rs";
const OUTPUT: &str = "built";

pub struct Compiled {
    pub diagnostics: Vec<Value>,
    /// Empty if the program has errors.
    pub library: Vec<u8>,
}

pub fn compile(source: &str) -> Result<Compiled> {
    fs::write(SOURCE, source)?;
    let manifest = fs::read_to_string("Cargo.toml")?;
    if !dependencies(&manifest).is_empty() {
        return with_cargo();
    }
    let level = manifest
        .lines()
        .find_map(|line| line.strip_prefix("opt-level = "));
    let mut flags = vec![format!(
        "-Copt-level={}",
        level.unwrap_or("1").trim_matches('"')
    )];
    flags.extend(
        env::var("RUSTFLAGS")
            .unwrap_or_default()
            .split_whitespace()
            .map(String::from),
    );
    let build = wire::kernel_folder()?;
    let cache = Cache::new(wire::cache_folder()?, build.join("cells"));
    let name = build.file_name().unwrap_or_default().as_encoded_bytes();
    let key = cache::digest([name, source.as_bytes(), flags.join(" ").as_bytes()]);
    if let Some(compiled) = cache.get(&key).as_deref().and_then(Compiled::decode) {
        return Ok(compiled);
    }
    let compiled = with_rustc(source, &flags)?;
    if is_repeatable(&compiled) {
        cache.put(&key, &compiled.encode()?);
    }
    Ok(compiled)
}

/// The crates that the notebook has added, as lines of evcxr's manifest.
pub fn dependencies(manifest: &str) -> &str {
    manifest
        .split_once("[dependencies]")
        .unwrap_or_default()
        .1
        .trim()
}

fn library_name() -> String {
    format!("{DLL_PREFIX}ctx{DLL_SUFFIX}")
}

fn with_rustc(source: &str, flags: &[String]) -> Result<Compiled> {
    _ = fs::remove_dir_all(OUTPUT);
    fs::create_dir(OUTPUT)?;
    let mut rustc = tools::command(tools::real("rustc")?);
    rustc
        .args([
            SOURCE,
            "--crate-name=ctx",
            "--crate-type=cdylib",
            "--edition=2024",
        ])
        .args([
            "--emit=link,dep-info",
            "--error-format=json",
            "--out-dir",
            OUTPUT,
        ])
        // Not incremental: hashing all that polars exports costs more than reuse saves.
        .arg("-Ccodegen-units=1")
        .args([
            "-Cdebug-assertions=off",
            "-Coverflow-checks=on",
            "-Cembed-bitcode=no",
        ])
        .args(flags);
    if cfg!(target_os = "linux") && !source.contains("#[link") {
        rustc.arg(format!(
            "-Clinker={}",
            tools::stand_in(tools::LINKER)?.display()
        ));
        rustc.arg("-Clinker-flavor=gcc");
    }
    let output = against_helper(&mut rustc)?.output()?;
    let diagnostics = json_lines(&output.stderr).collect();
    Compiled::new(
        &output,
        diagnostics,
        &Path::new(OUTPUT).join(library_name()),
    )
}

fn with_cargo() -> Result<Compiled> {
    let mut cargo = tools::command(tools::real("cargo")?);
    cargo
        .env("CARGO_PROFILE_DEV_DEBUG_ASSERTIONS", "false")
        .env("CARGO_PROFILE_DEV_LTO", "off")
        .env("CARGO_INCREMENTAL", "0")
        .env_remove("RUSTC_WRAPPER")
        .stderr(Stdio::inherit())
        .args(["rustc", "--lib", "--message-format=json", "--"]);
    let output = against_helper(&mut cargo)?.output()?;
    let messages: Vec<Value> = json_lines(&output.stdout).collect();
    let library = (messages.iter().rev())
        .filter_map(|message| message["filenames"][0].as_str().map(PathBuf::from))
        .find(|path| path.ends_with(library_name()));
    let diagnostics = messages.iter().map(|it| it["message"].clone());
    let diagnostics = diagnostics.filter(Value::is_object).collect();
    Compiled::new(&output, diagnostics, &library.unwrap_or_default())
}

fn against_helper(compiler: &mut Command) -> Result<&mut Command> {
    let libraries = wire::kernel_folder()?.join("lib");
    let helper = libraries.join(format!("{DLL_PREFIX}cotejo{DLL_SUFFIX}"));
    Ok(compiler
        .arg(format!("--extern=cotejo={}", helper.display()))
        .arg(format!("-Lall={}", libraries.display()))
        .args([
            "-Cprefer-dynamic",
            "-Awarnings",
            "--force-warn=dropping_references",
            "--force-warn=ambiguous_glob_imports",
        ])
        // The compiler is gone in half a second, so it need not hand memory back.
        .env(
            "MALLOC_CONF",
            "dirty_decay_ms:-1,muzzy_decay_ms:-1,oversize_threshold:0",
        )
        // That warning must print whole types, and no stable option asks for them.
        .env("RUSTC_BOOTSTRAP", "ctx")
        .args([
            "-Ztrim-diagnostic-paths=no",
            "-Zwrite-long-types-to-disk=no",
        ]))
}

/// Only the syntax of `source`, which must be one item under `#[cfg(false)]`.
pub fn parse(source: &str) -> Result<Vec<Value>> {
    let folder = wire::work_folder()?;
    fs::write(folder.join("syntax.rs"), source)?;
    let mut rustc = tools::command(tools::real("rustc")?);
    rustc.args([
        "syntax.rs",
        "--crate-type=lib",
        "--edition=2024",
        "--emit=metadata",
    ]);
    let output = rustc
        .arg("--error-format=json")
        .current_dir(folder)
        .output()?;
    Ok(json_lines(&output.stderr).filter(is_error).collect())
}

/// An error of the code's own, and not the compiler's closing count of them.
pub fn is_error(diagnostic: &Value) -> bool {
    let message = diagnostic["message"].as_str().unwrap_or_default();
    diagnostic["level"] == "error" && !message.starts_with("aborting due to")
}

fn json_lines(output: &[u8]) -> impl Iterator<Item = Value> {
    (output.split(|byte| *byte == b'\n')).filter_map(|line| serde_json::from_slice(line).ok())
}

/// Whether the source alone decided the result: it includes no file and no environment variable,
/// and no error came from outside it, as a full disk's would.
fn is_repeatable(compiled: &Compiled) -> bool {
    let inputs = fs::read_to_string(Path::new(OUTPUT).join("ctx.d")).unwrap_or_default();
    let mut errors = compiled.diagnostics.iter().filter(|it| is_error(it));
    inputs
        .lines()
        .next()
        .is_some_and(|rule| rule.ends_with(&format!(": {SOURCE}")))
        && !inputs.contains("# env-dep:")
        && errors.all(|error| error["code"].is_object() && error["code"]["code"] != "E0583")
}

impl Compiled {
    fn new(output: &Output, diagnostics: Vec<Value>, library: &Path) -> Result<Self> {
        let library = match output.status.success() {
            true => fs::read(library)?,
            false if diagnostics.iter().any(is_error) => Vec::new(),
            false => bail!(
                "{}\n{}",
                output.status,
                String::from_utf8_lossy(&output.stderr)
            ),
        };
        Ok(Self {
            diagnostics,
            library,
        })
    }

    fn encode(&self) -> Result<Vec<u8>> {
        Ok([
            &serde_json::to_vec(&self.diagnostics)?,
            &b"\n"[..],
            &self.library,
        ]
        .concat())
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let mut parts = bytes.splitn(2, |byte| *byte == b'\n');
        Some(Self {
            diagnostics: serde_json::from_slice(parts.next()?).ok()?,
            library: parts.next()?.to_vec(),
        })
    }
}
