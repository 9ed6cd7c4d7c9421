//! No modules of one folder import each other, directly or through others, at any depth.
//!
//! A subfolder counts as one module, with all that its files import.

mod checker;
mod rust;
mod typescript;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The folders down to a module, then its name.
type Module = Vec<String>;

/// A file's path from the root of the repository, and its text.
type File = (String, String);

/// Who imports whom.
type Import = (Module, Module);

fn files(folder: &str, extensions: &[&str]) -> Vec<File> {
    let mut found = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let name = format!("{folder}/{}", path.file_name().unwrap().to_str().unwrap());
        if path.is_dir() {
            found.extend(files(&name, extensions));
        } else if extensions.iter().any(|extension| name.ends_with(extension)) {
            found.push((name, fs::read_to_string(path).unwrap()));
        }
    }
    found
}

/// The imports that lie on a cycle among siblings, one for each pair of siblings and direction.
fn cycles(imports: &[Import]) -> Vec<String> {
    let mut edges = BTreeMap::new();
    for (from, to) in imports {
        let Some(depth) = from.iter().zip(to).position(|(a, b)| a != b) else { continue };
        edges.insert((&from[..=depth], &to[..=depth]), format!("{} -> {}", from.join("/"), to.join("/")));
    }
    let leads = |from: &[String], to: &[String]| {
        let mut reached = vec![from];
        while let Some((_, next)) = edges.keys().find(|(a, b)| reached.contains(a) && !reached.contains(b)) {
            reached.push(next);
        }
        reached.contains(&to)
    };
    edges.iter().filter(|((from, to), _)| leads(to, from)).map(|(_, import)| import.clone()).collect()
}

fn assert_layered(imports: &[Import], known: [&str; 2]) {
    let is_seen = imports.iter().any(|(from, to)| [from.join("/"), to.join("/")] == known);
    assert!(is_seen, "the scan missed that {} imports {}", known[0], known[1]);
    let cycles = cycles(imports);
    assert!(cycles.is_empty(), "these imports form cycles:\n{}", cycles.join("\n"));
}

/// A top module keeps its released paths by one re-export, from its namesake in `released` or from that itself.
fn keeps_released_paths((from, to): &Import) -> bool {
    let [_, name] = &from[..] else { return false };
    ["src/released".into(), format!("src/released/{name}")].contains(&to.join("/"))
}

fn written(files: &[(&str, &str)]) -> Vec<File> {
    files.iter().map(|&(path, text)| (path.into(), text.into())).collect()
}

#[test]
fn the_crate_has_no_cycle() {
    let mut imports = rust::imports(&files("src", &[".rs"]));
    imports.retain(|import| !keeps_released_paths(import));
    assert_layered(&imports, ["src/model/pool", "src/uncertainty/shape"]);
}

#[test]
fn the_page_has_no_cycle() {
    let imports = typescript::imports(&files("www/src", &[".ts", ".tsx"]));
    assert_layered(&imports, ["www/src/state/engine", "www/src/worker/client"]);
}

#[test]
fn a_rust_cycle_is_found_through_reexports_groups_and_inline_paths() {
    let tree = written(&[
        ("src/lib.rs", "mod top;"),
        ("src/top/mod.rs", "mod a; mod b; mod c; mod d; pub use b::{Other, Thing as Renamed};"),
        ("src/top/a.rs", "use super::{Renamed, d::{self, Leaf}};"),
        ("src/top/b/mod.rs", "mod inner; pub struct Thing;"),
        ("src/top/b/inner.rs", "fn f<'a>() { g('\"', \"// \\\"\"); crate::top::c::run() }"),
        ("src/top/c.rs", "mod tests { use super::super::a::*; }"),
        ("src/top/d.rs", "// use super::a;\nconst A: &str = r#\"\" super::a\"#; mod tests { use super::a; }"),
    ]);
    let found = cycles(&rust::imports(&tree));
    assert_eq!(found, ["src/top/a -> src/top/b", "src/top/b/inner -> src/top/c", "src/top/c -> src/top/a"]);
}

#[test]
fn a_typescript_cycle_is_found_between_folders_whose_files_have_none() {
    let tree = written(&[
        ("a/one.ts", "import type {\n  T,\n} from \"../b\";\nimport \"preact\";"),
        ("a/two.ts", "export * from \"../c/leaf\";"),
        ("b/deep/three.tsx", "await import(\"../../a/two.ts\");"),
    ]);
    assert_eq!(cycles(&typescript::imports(&tree)), ["a/one -> b", "b/deep/three -> a/two"]);
}
