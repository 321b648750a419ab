//! Compiles clingo as its own release build does, without scripting. It needs a C++ compiler and no other tool.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;

/// The slowest come first, so that no core waits at the end.
const SOURCES: [&str; 6] =
    ["clasp/src", "libclingo/src", "libgringo/src", "libgringo/gen", "clasp/libpotassco/src", "libreify/src"];

/// The sources that are compiled alone.
const APART: [&str; 6] = [
    // Its arithmetic overflows, and gives other values than stock clingo's where a symbol's constructor is inlined into it.
    "libgringo/src/term.cc",
    // Each of these defines a name that a neighbour has too.
    "libgringo/src/input/aggregates.cc",
    "libclingo/src/astv2_build.cc",
    "libclingo/src/astv2_parse.cc",
    "libclingo/src/astv2_str.cc",
    "libclingo/src/astv2_unpool.cc",
];

const HEADERS: [&str; 12] = [
    "libclingo",
    "libgringo",
    "libgringo/gen/src",
    "libreify",
    "clasp",
    "clasp/libpotassco",
    "third_party/hopscotch-map/include",
    "third_party/optional/include",
    "third_party/ordered-map/include",
    "third_party/sparse-map/include",
    "third_party/variant/include",
    "third_party/wide-integer",
];

/// What CMake would write for each placeholder of clasp's `config.h.in`.
const CLASP_SETTINGS: [(&str, &str); 8] = [
    ("@CLASP_VERSION_STRING@", "3.4.2"),
    ("@CLASP_VERSION_MAJOR@", "3"),
    ("@CLASP_VERSION_MINOR@", "4"),
    ("@CLASP_VERSION_PATCH@", "2"),
    ("#cmakedefine01 CLASP_HAS_THREADS", "#define CLASP_HAS_THREADS 1"),
    ("@CLASP_USE_STD_VECTOR@", "0"),
    ("@CLASP_DEFINE_ATOMIC@", "namespace mt { using std::atomic; }"),
    ("@CLASP_ATOMIC_TYPE@", "std::atomic"),
];

/// The same in every profile: an unoptimised solver is too slow even to test with.
pub fn compiler() -> cc::Build {
    let mut build = cc::Build::new();
    build.cpp(true).std("c++14").opt_level(3).debug(false).force_frame_pointer(false);
    build.warnings(false).cargo_metadata(false);
    build.define("NDEBUG", None).define("CLINGO_NO_VISIBILITY", None).define("CLINGO_MAP_TYPE", "0");
    let compiler = build.get_compiler();
    if compiler.is_like_msvc() {
        build.flag("/EHsc").flag("/bigobj");
    } else if compiler.is_like_gnu() {
        // Nothing replaces clingo's functions at load time, so they may be inlined.
        build.flag("-fvisibility=hidden");
    }
    build
}

fn fill_in(template: &Path, settings: &[(&str, &str)], header: &Path) -> Result<()> {
    let mut text = fs::read_to_string(template)?;
    for (placeholder, value) in settings {
        text = text.replace(placeholder, value);
    }
    fs::write(header, text)?;
    Ok(())
}

/// Writes a file that includes the sources of `folder`, and one for each folder below it. Each source takes seconds to
/// read the same headers, so a folder at once is far quicker.
fn add_units(root: &Path, folder: &Path, units: &mut Vec<PathBuf>) -> Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut includes = String::new();
    for path in paths {
        if path.is_dir() {
            add_units(root, &path, units)?;
        } else if APART.iter().any(|name| root.join(name) == path) {
            units.push(path);
        } else if path.extension().is_some_and(|extension| extension == "cc" || extension == "cpp") {
            includes += &format!("#include \"{}\"\n", path.file_name().unwrap_or_default().display());
        }
    }
    if !includes.is_empty() {
        let unit = folder.join("whole_folder.cxx");
        fs::write(&unit, includes)?;
        units.push(unit);
    }
    Ok(())
}

/// Builds the static library from the source at `root`, and returns a folder below `work` that holds it alone.
pub fn library(mut compiler: cc::Build, root: &Path, work: &Path) -> Result<PathBuf> {
    fill_in(&root.join("clasp/clasp/config.h.in"), &CLASP_SETTINGS, &root.join("clasp/clasp/config.h"))?;
    fill_in(
        &root.join("libgringo/src/input/clingopath.hh.in"),
        &[("@CLINGO_CLINGOPATH@", "")],
        &root.join("libgringo/gen/src/input/clingopath.hh"),
    )?;
    let mut units = Vec::new();
    for folder in SOURCES {
        add_units(root, &root.join(folder), &mut units)?;
    }
    let (objects, result) = (work.join("objects"), work.join("lib"));
    fs::create_dir_all(&objects)?;
    fs::create_dir_all(&result)?;
    compiler.files(units).includes(HEADERS.map(|folder| root.join(folder))).out_dir(&objects);
    compiler.try_compile("clingo")?;
    for name in ["libclingo.a", "clingo.lib"] {
        if objects.join(name).exists() {
            fs::rename(objects.join(name), result.join(name))?;
        }
    }
    Ok(result)
}
