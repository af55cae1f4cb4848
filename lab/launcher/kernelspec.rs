//! How Jupyter starts the kernel. Its paths are this machine's, so it is written at each launch.

use std::ffi::OsStr;
use std::path::Path;

use super::{Home, Result, Toolchain, files, python};

pub fn write(home: &Home, rust: &Toolchain, std_source: &Path, kernel: &Path) -> Result<()> {
    let mut command = vec![python::program(home).into_os_string()];
    command.extend(python::module(&kernel.join("python"), "cotejo_kernel"));
    command.extend(["-f".into(), "{connection_file}".into()]);
    let command: Vec<String> = command.iter().map(quoted).collect();
    let variables = [
        ("COTEJO_HOME", home.path().as_os_str()),
        ("COTEJO_KERNEL", kernel.as_ref()),
        (
            "COTEJO_RUST_VERSION",
            rust.name().split(' ').nth(1).unwrap_or_default().as_ref(),
        ),
        ("COTEJO_SYSROOT", rust.sysroot.as_ref()),
        ("RUST_SRC_PATH", std_source.as_ref()),
        ("RUSTUP_TOOLCHAIN", rust.sysroot.as_ref()),
    ];
    // Jupyter expands `$NAME` in these.
    let variables =
        variables.map(|(name, value)| format!("\"{name}\": {}", quoted(value).replace('$', "$$")));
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
    files::write(
        &kernel.join("jupyter/kernels/cotejo/kernel.json"),
        kernelspec,
    )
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
