//! Compiles a package to wasm with a cargo of its own, and generates its JavaScript bindings.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::Fallible;

const TARGET: &str = "wasm32-unknown-unknown";
const PROFILE: &str = "wasm-release";

/// Settings of the user's that the inner cargo needs too. The rest describe the outer build.
const KEPT_VARIABLES: [&str; 6] =
    ["CARGO_HOME", "CARGO_HTTP_", "CARGO_MAKEFLAGS", "CARGO_NET_", "CARGO_REGISTR", "CARGO_TERM_"];

const NO_TOOLCHAIN: &str = "Facetry's pages need a compiler for WebAssembly. Install one with

    rustup target add wasm32-unknown-unknown

or, on Debian where that cannot be downloaded, with

    apt-get update && apt-get install -y --no-install-recommends rustc-web cargo-web rust-web-src";

/// The wasm module, and the JavaScript module that loads it.
pub(crate) fn build(
    workspace: &Path,
    out: &Path,
    package: &str,
    features: &str,
) -> Fallible<(Vec<u8>, String)> {
    // Beside the outer profiles, so that debug, release and check builds share one bundle.
    let target_dir = out.ancestors().nth(4).unwrap_or(out).join("frontend");
    let mut cargo = cargo()?;
    cargo.args([
        "--locked",
        "--package",
        package,
        "--features",
        features,
        "--target",
        TARGET,
        "--profile",
        PROFILE,
        "--target-dir",
    ]);
    if !cargo.arg(&target_dir).current_dir(workspace).status()?.success() {
        return Err("the wasm bundle did not compile; the reason is above".into());
    }
    let name = package.replace('-', "_");
    let module = target_dir.join(TARGET).join(PROFILE).join(&name).with_extension("wasm");
    let generated = out.join("bindings");
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .web(true)?
        .typescript(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&generated)?;
    let wasm = fs::read(generated.join(format!("{name}_bg.wasm")))?;
    Ok((wasm, fs::read_to_string(generated.join(format!("{name}.js")))?))
}

fn sysroot(rustc: &str) -> Option<PathBuf> {
    let output = Command::new(rustc).args(["--print", "sysroot"]).output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.trim().into())
}

/// `cargo build`, from the first toolchain that can make wasm.
fn cargo() -> Fallible<Command> {
    let rustc = env::var("RUSTC")?;
    let libraries = sysroot(&rustc).ok_or("rustc did not tell its sysroot")?.join("lib/rustlib");
    if libraries.join(TARGET).exists() {
        return Ok(isolated(&env::var("CARGO")?, &rustc));
    }
    // Debian has no wasm target for its newer compiler, but has the source to build one from.
    let has_source = sysroot("/usr/bin/rustc")
        .is_some_and(|root| root.join("lib/rustlib/src/rust/library").exists());
    let linker = libraries.join(env::var("HOST")?).join("bin/rust-lld");
    if !(has_source && linker.exists() && Path::new("/usr/bin/cargo").exists()) {
        return Err(NO_TOOLCHAIN.into());
    }
    let mut cargo = isolated("/usr/bin/cargo", "/usr/bin/rustc");
    cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
    cargo.arg("-Zbuild-std=std,panic_abort");
    Ok(cargo)
}

fn isolated(cargo: &str, rustc: &str) -> Command {
    let mut command = Command::new(cargo);
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        let is_outer =
            ["CARGO", "RUSTC", "RUSTFLAGS", "CLIPPY"].iter().any(|prefix| text.starts_with(prefix));
        if is_outer && !KEPT_VARIABLES.iter().any(|prefix| text.starts_with(prefix)) {
            command.env_remove(&name);
        }
    }
    command.env("RUSTC", rustc).arg("build");
    command
}
