//! Builds the examples' wasm bundle. In an app of your own, cargo-leptos does this.

#[path = "../../server/build/bundle.rs"]
mod bundle;

use std::path::{Path, PathBuf};
use std::{env, fs};

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Fallible<()> {
    let workspace = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for source in ["Cargo.lock", "src", "app", "examples/app"] {
        println!("cargo::rerun-if-changed={}", workspace.join(source).display());
    }
    let (wasm, bindings) = bundle::build(&workspace, &out, "facetry-examples", "")?;
    fs::write(out.join("app.wasm"), wasm)?;
    let start = include_str!("../../frontend/start.js").replace("BUNDLE.wasm", "app.wasm");
    Ok(fs::write(out.join("app.js"), bindings + &start)?)
}
