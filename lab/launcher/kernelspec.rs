//! How Jupyter starts the kernel.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use super::{Home, Result, Toolchain, files, python};

/// Where a kernelspec lies in one of Jupyter's data folders.
pub const FILE: &str = "kernels/cotejo/kernel.json";
pub const PACKAGE: &str = "cotejo_kernel";

/// A build's own kernelspec. Its paths are this machine's, so it is written at each launch. The
/// kernel reads these variables from it, whichever kernelspec started it.
pub fn write_own(home: &Home, rust: &Toolchain, std_source: &Path, kernel: &Path) -> Result<()> {
    let variables = [
        ("COTEJO_HOME", home.path().into()),
        ("COTEJO_KERNEL", kernel.into()),
        ("COTEJO_RUST_VERSION", rust.number().into()),
        ("COTEJO_RUSTC", rust.name().into()),
        ("COTEJO_SYSROOT", (&rust.sysroot).into()),
        ("RUST_SRC_PATH", std_source.into()),
        ("RUSTUP_TOOLCHAIN", (&rust.sysroot).into()),
    ];
    write(&kernel.join("jupyter").join(FILE), home, kernel, &variables)
}

pub fn write(
    file: &Path,
    home: &Home,
    kernel: &Path,
    variables: &[(&str, OsString)],
) -> Result<()> {
    let mut command = vec![python::program(home).into_os_string()];
    command.extend(python::module(&kernel.join("python"), PACKAGE));
    command.extend(["-f".into(), "{connection_file}".into()]);
    let command = Vec::from_iter(command.iter().map(quoted));
    // Jupyter expands `$NAME` in these.
    let entry =
        |(name, value): &(_, _)| format!("\"{name}\": {}", quoted(value).replace('$', "$$"));
    let variables = Vec::from_iter(variables.iter().map(entry));
    let (command, variables) = (command.join(", "), variables.join(", "));
    let kernelspec = format!(
        r#"{{
  "argv": [{command}],
  "display_name": "Rust (Cotejo)",
  "language": "rust",
  "env": {{{variables}}}
}}
"#
    );
    files::write(file, kernelspec)
}

/// As a JSON string.
fn quoted(text: impl AsRef<OsStr>) -> String {
    let text = text.as_ref().to_string_lossy();
    let escaped = text.chars().map(|letter| match letter {
        '"' | '\\' | '\0'..' ' => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
