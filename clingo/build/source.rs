//! Gets clingo's source: the source distribution of its Python package, which has the generated parsers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};

use crate::Result;

pub const VERSION: &str = "5.8.3";
pub const SHA256: &str = "28778784f8f4e8d842a027ceabc8afd3493d0ce49494c8a7dfe960a7556be0e9";

/// Names a copy of the archive, for a build without a network.
pub const COPY: &str = "ASPGUARD_CLINGO_SOURCE";

/// Ways to run pip, which knows the user's index, mirror and certificates.
const PIPS: [&[&str]; 5] =
    [&["python3", "-m", "pip"], &["python", "-m", "pip"], &["py", "-m", "pip"], &["pip3"], &["pip"]];

/// Whether `pip install` sets the variable for the build that it runs. Those hide pip itself, or send it to our build
/// backend for clingo's, under a name that differs between its versions.
fn is_of_the_outer_pip(name: &str) -> bool {
    ["PYTHONPATH", "PYTHONNOUSERSITE"].contains(&name) || name.contains("_BACKEND_PATH")
}

fn pip(words: &[&str]) -> Command {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]);
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(is_of_the_outer_pip) {
            command.env_remove(name);
        }
    }
    command
}

fn download(folder: &Path) -> Result<PathBuf> {
    let name = format!("clingo-{VERSION}.tar.gz");
    let advice = format!("To build without pip or a network, set {COPY} to the path of {name}.");
    let works = |words: &&[&str]| pip(words).arg("--version").output().is_ok_and(|output| output.status.success());
    let Some(words) = PIPS.into_iter().find(works) else {
        return Err(format!("its source is fetched with pip, and there is none on PATH.\n{advice}").into());
    };
    let requirements = folder.join("requirements.txt");
    fs::write(&requirements, format!("clingo=={VERSION} --hash=sha256:{SHA256}\n"))?;
    let output = pip(words)
        .args(["download", "--quiet", "--disable-pip-version-check", "--no-deps", "--no-binary=clingo", "--dest"])
        .arg(folder)
        .arg("--requirement")
        .arg(&requirements)
        .output()?;
    if !output.status.success() {
        return Err(format!("pip could not fetch it.\n{}\n{advice}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(folder.join(name))
}

/// Unpacks the source below `folder`, and returns its root.
pub fn unpack(folder: &Path) -> Result<PathBuf> {
    fs::create_dir_all(folder)?;
    let path = match std::env::var_os(COPY) {
        Some(copy) => PathBuf::from(copy),
        None => download(folder)?,
    };
    let archive = fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let found = format!("{:x}", Sha256::digest(&archive));
    if found != SHA256 {
        return Err(format!("{} has the SHA-256 {found}, and must have {SHA256}", path.display()).into());
    }
    tar::Archive::new(flate2::read::GzDecoder::new(archive.as_slice())).unpack(folder)?;
    Ok(folder.join(format!("clingo-{VERSION}")))
}
