//! One folder for each version of the helper: its library, evcxr's settings and the kernelspec.
//!
//! A folder is named after its contents and never changes, so editing `src/` cannot disturb a
//! running kernel, and going back to an earlier version builds nothing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde_json::json;

use super::files::{self, At};
use super::{Home, Result, Toolchain, evcxr, helper, python};

const RELAY: &str = "lab/python/cotejo_kernel.py";
/// Written last. It is dated at each use, and locked for as long as that lasts.
const RECEIPT: &str = "ready";
const KEPT_UNUSED_FOR: Duration = Duration::from_secs(60 * 60);

pub struct Kernel {
    pub folder: PathBuf,
    pub lease: File,
}

pub fn prepare(home: &Home, root: &Path, rust: &Toolchain, std_source: &Path) -> Result<Kernel> {
    let source = helper::source(root)?;
    let mut inputs = files::read(root, &[RELAY, "lab/launcher"])?;
    inputs.extend(source.clone());
    let setting = json!([rust.version, rust.sysroot.to_string_lossy(), home.path()]);
    inputs.insert("setting".into(), setting.to_string().into());
    let folder = home.join("kernels").join(files::digest(&inputs));
    if let Some(kernel) = lease(&folder) {
        return Ok(kernel);
    }
    let _lock = home.lock("cotejo")?;
    let receipt = folder.join(RECEIPT);
    if !receipt.exists() {
        files::remove_folder(&folder)?;
        helper::build(home, rust, &source, &folder)?;
        files::write(&folder.join("relay.py"), &inputs[Path::new(RELAY)])?;
        configure_evcxr(rust, &folder)?;
        write_kernelspec(home, rust, std_source, &folder)?;
        files::write(&receipt, "")?;
        remove_unused(&home.join("kernels"));
    }
    let lease = hold(&receipt).at(&receipt)?;
    Ok(Kernel { folder, lease })
}

fn lease(folder: &Path) -> Option<Kernel> {
    let receipt = folder.join(RECEIPT);
    let lease = hold(&receipt).ok()?;
    // It may have been removed while we waited for the lock.
    receipt.exists().then(|| Kernel {
        folder: folder.to_owned(),
        lease,
    })
}

fn hold(receipt: &Path) -> std::io::Result<File> {
    let file = File::options().read(true).write(true).open(receipt)?;
    file.lock_shared()?;
    file.set_modified(SystemTime::now())?;
    Ok(file)
}

/// Only saves space, so a folder that cannot be removed is left for next time.
fn remove_unused(kernels: &Path) {
    for entry in fs::read_dir(kernels).into_iter().flatten().flatten() {
        let path = entry.path().join(RECEIPT);
        let receipt = File::open(&path);
        let is_unused = receipt.as_ref().map_or(!path.exists(), |receipt| {
            let idle = || receipt.metadata().ok()?.modified().ok()?.elapsed().ok();
            idle() > Some(KEPT_UNUSED_FOR) && receipt.try_lock().is_ok()
        });
        if is_unused {
            let _ = fs::remove_file(&path);
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

fn configure_evcxr(rust: &Toolchain, folder: &Path) -> Result<()> {
    let mut flags = vec![
        "-Cprefer-dynamic".to_owned(),
        "--cfg=prebuilt".to_owned(),
        format!("--extern=helper={}", helper::library(folder).display()),
        format!("-Ldependency={}", folder.join("lib").display()),
    ];
    // The relative search paths that rustc records go wrong when evcxr moves a cell's library.
    let std_libraries = rust
        .sysroot
        .join("lib/rustlib")
        .join(rust.host())
        .join("lib");
    for libraries in [folder.join("lib"), std_libraries] {
        let option = [
            "-Xlinker",
            "-rpath",
            "-Xlinker",
            &libraries.to_string_lossy(),
        ];
        flags.extend(option.map(|word| format!("-Clink-arg={word}")));
    }
    // Most of a cell's build is the code that drops its variables. Small, lightly optimised units
    // let the compiler reuse that from the cell before, or from polars. Optimising across the
    // units would add an eighth to every cell.
    let commands = format!(
        ":build_env CARGO_ENCODED_RUSTFLAGS={}\n\
         :build_env CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false\n\
         :build_env CARGO_PROFILE_DEV_CODEGEN_UNITS=256\n\
         :build_env CARGO_PROFILE_DEV_LTO=off\n\
         :opt 1\n\
         :fmt {{:-?}}\n\
         :dep cotejo = {{ package = \"cotejo-kernel\", path = {} }}\n\
         {WARM_UP}",
        flags.join("\x1f"),
        json!(folder.join("outline/front")),
    );
    files::write(&folder.join("evcxr/init.evcxr"), commands)
}

/// Runs while the user is still reading: the first inference and the first `?` are the slow ones.
const WARM_UP: &str = "let warm = 1.to_string().parse::<String>()?; drop(warm);\n";

fn write_kernelspec(home: &Home, rust: &Toolchain, std_source: &Path, folder: &Path) -> Result<()> {
    let kernelspec = json!({
        "argv": [
            python::program(home),
            "-I",
            folder.join("relay.py"),
            evcxr::program(home),
            "{connection_file}",
        ],
        "display_name": "Rust (Cotejo)",
        "language": "rust",
        "interrupt_mode": "message",
        "env": {
            "COTEJO_HOME": home.path(),
            "EVCXR_CONFIG_DIR": folder.join("evcxr"),
            "RUST_SRC_PATH": std_source.to_string_lossy(),
            "RUSTUP_TOOLCHAIN": rust.sysroot.to_string_lossy(),
        },
    });
    let path = folder.join("jupyter/kernels/cotejo/kernel.json");
    files::write(&path, format!("{kernelspec:#}\n"))
}
