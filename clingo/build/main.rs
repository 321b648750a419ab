//! Fetches clingo's source, compiles it once for all of cargo's profiles, and links it.

mod compile;
mod source;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use sha2::{Digest, Sha256};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn variable(name: &str) -> Result<String> {
    std::env::var(name).map_err(|error| format!("{name}: {error}").into())
}

/// The folder that holds the profiles, such as `target`. Where cargo's layout is another, the crate's own folder.
fn shared_folder() -> Result<PathBuf> {
    let own = PathBuf::from(variable("OUT_DIR")?);
    let scripts = own.ancestors().find(|folder| folder.ends_with("build"));
    let profiles = scripts.and_then(Path::parent).and_then(Path::parent);
    Ok(profiles.unwrap_or(&own).to_owned())
}

/// Names all that the library depends on, so that another compiler or flag gets a library of its own.
fn fingerprint(compiler: &cc::Build) -> Result<String> {
    let tool = compiler.try_get_compiler()?;
    let recipe = format!("{} {} {:?} {:?}", source::SHA256, variable("TARGET")?, tool.path(), tool.args());
    Ok(format!("{:.12x}", Sha256::digest(recipe)))
}

/// The C++ library that the target's compiler uses. Microsoft's linker finds its own.
fn standard_library(target: &str) -> Option<&'static str> {
    if target.contains("msvc") {
        None
    } else if ["apple", "freebsd", "openbsd"].iter().any(|system| target.contains(system)) {
        Some("c++")
    } else {
        Some("stdc++")
    }
}

fn build() -> Result<()> {
    println!("cargo::rerun-if-changed=build");
    for name in [source::COPY, "CXX", "CXXFLAGS"] {
        println!("cargo::rerun-if-env-changed={name}");
    }
    let compiler = compile::compiler();
    let home = shared_folder()?.join(format!("clingo-{}-{}", source::VERSION, fingerprint(&compiler)?));
    fs::create_dir_all(&home)?;

    // Builds of two profiles may run at the same time.
    let lock = File::create(home.join("lock"))?;
    lock.lock()?;
    let (library, work) = (home.join("lib"), home.join("work"));
    if !library.exists() {
        if work.exists() {
            fs::remove_dir_all(&work)?;
        }
        let root = source::unpack(&work)?;
        let built = compile::library(compiler, &root, &work)?;
        // The last step, so that an interrupted build is never taken for a whole one.
        fs::rename(built, &library)?;
        fs::remove_dir_all(&work)?;
    }

    println!("cargo::rustc-link-search=native={}", library.display());
    println!("cargo::rustc-link-lib=static:-bundle=clingo");
    if let Some(name) = standard_library(&variable("TARGET")?) {
        println!("cargo::rustc-link-lib={name}");
    }
    Ok(())
}

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("clingo {} could not be built: {error}", source::VERSION);
            ExitCode::FAILURE
        }
    }
}
