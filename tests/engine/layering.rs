//! The rules of `docs/architecture.md` that a search can hold.

use std::path::Path;

const LAYERS: [&str; 10] =
    ["linalg", "model", "check", "notation", "formats", "lp", "mip", "conic", "geometry", "analysis"];

fn sources(folder: &Path) -> Vec<(String, String)> {
    let read = |path: std::path::PathBuf| match path.is_dir() {
        true => sources(&path),
        false => vec![(path.display().to_string(), std::fs::read_to_string(&path).unwrap())],
    };
    std::fs::read_dir(folder).unwrap().flat_map(|entry| read(entry.unwrap().path())).collect()
}

fn layer(name: &str) -> Vec<(String, String)> {
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name))
}

#[test]
fn a_folder_uses_only_those_before_it() {
    for (index, name) in LAYERS.iter().enumerate() {
        for (path, code) in layer(name) {
            for used in code.split("crate::").skip(1) {
                assert!(
                    LAYERS[..=index].iter().any(|allowed| used.starts_with(&format!("{allowed}::"))),
                    "{path} uses {}",
                    &used[..20]
                );
            }
        }
    }
}

#[test]
fn the_library_touches_nothing_outside_and_only_linalg_names_faer() {
    for (path, code) in LAYERS.iter().chain(&["engine"]).flat_map(|name| layer(name)) {
        for banned in ["std::fs", "std::env", "std::time", "std::thread", "println!", "static mut", "thread_local"] {
            assert!(!code.contains(banned), "{path} has {banned}");
        }
        assert!(!code.contains("faer::") || path.contains("linalg"), "{path}");
    }
}

#[test]
fn the_page_never_solves() {
    for (path, code) in layer("bin/app") {
        assert!(
            ["leeway::run", "page::Relay", "internal::lp", "mip::solve"].iter().all(|solver| !code.contains(solver)),
            "{path}"
        );
    }
}
