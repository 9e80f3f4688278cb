//! Imports go one way, as ARCHITECTURE.md says, and a type's name has one meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const ORDER: &str =
    "error limits run exact monomials problem seeds cone sink grow ring system text ffi bin";

type Module = Vec<String>;
/// The words and signs of each module, without its comments and tests.
type Source = BTreeMap<Module, Vec<String>>;

fn read(path: &Path, module: Module, source: &mut Source) {
    if let Ok(folder) = fs::read_dir(path) {
        for path in folder.map(|entry| entry.unwrap().path()) {
            match path.file_stem().unwrap().to_str().unwrap() {
                "tests" | "fit" => {}
                "mod" | "lib" | "main" => read(&path, module.clone(), source),
                name => read(&path, [&module[..], &[name.into()]].concat(), source),
            }
        }
        return;
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("\n#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
    let mut tokens = Vec::<String>::new();
    let (is_word, mut last) = (|c: char| c.is_alphanumeric() || c == '_', ' ');
    for c in lines.flat_map(|line| line.chars().chain([' '])) {
        if is_word(c) && is_word(last) || c == ':' && last == ':' {
            tokens.last_mut().unwrap().push(c);
        } else if c != ' ' {
            tokens.push(c.into());
        }
        last = c;
    }
    source.insert(module, tokens);
}

/// The paths that start at the first token, with any braces multiplied out; and their length.
fn paths(tokens: &[String]) -> (Vec<Vec<String>>, usize) {
    if tokens[0] == "{" {
        let (mut all, mut end) = (Vec::new(), 1);
        while tokens[end] != "}" {
            let (more, length) = paths(&tokens[end..]);
            all.extend(more);
            end += length + usize::from(tokens[end + length] == ",");
        }
        return (all, end + 1);
    }
    let (rests, length) = match &*tokens[1] {
        "::" => paths(&tokens[2..]),
        _ => return (vec![tokens[..1].to_vec()], 1),
    };
    let whole = rests.iter().map(|rest| [&tokens[..1], rest].concat());
    (whole.collect(), length + 2)
}

fn defines(tokens: &[String], name: &str) -> bool {
    let kinds = "fn struct enum trait type const static !";
    (tokens.windows(2)).any(|pair| pair[1] == name && kinds.split(' ').any(|kind| pair[0] == kind))
}

/// The module that defines what a path names, through any imports on the way.
fn resolve(source: &Source, module: &Module, path: &[String]) -> Option<Module> {
    let [first, rest @ ..] = path else {
        return Some(module.clone());
    };
    let (tokens, child) = (source.get(module)?, [module, &path[..1]].concat());
    match &**first {
        "crate" => resolve(
            source,
            &module[..2 * usize::from(is_program(module))].to_vec(),
            rest,
        ),
        "super" => resolve(source, &module[..module.len() - 1].to_vec(), rest),
        "self" => resolve(source, module, rest),
        _ if source.contains_key(&child) => resolve(source, &child, rest),
        _ if defines(tokens, first) => Some(module.clone()),
        _ => {
            let uses = (1..tokens.len()).filter(|&i| tokens[i - 1] == "use" && tokens[i] != "<");
            let mut imports = Vec::from_iter(uses.flat_map(|i| paths(&tokens[i..]).0));
            imports.sort_by_key(|import| import.ends_with(&["*".into()]));
            imports.iter().find_map(|import| {
                let (last, start) = import.split_last()?;
                let is_it =
                    !start.is_empty() && start[0] != *first && (last == first || last == "*");
                let is_ours = ["crate", "super"].contains(&&*import[0])
                    || source.contains_key(&[module, &import[..1]].concat());
                (is_it && is_ours).then(|| resolve(source, module, &[start, path].concat()))?
            })
        }
    }
}

fn is_program(module: &Module) -> bool {
    module.len() > 1 && module[0] == "bin"
}

fn source() -> Source {
    let mut source = Source::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    read(&root, Module::new(), &mut source);
    source
}

/// The other modules whose items each module names. Passing an item on is no use of it.
fn imports(source: &Source) -> BTreeMap<&Module, BTreeSet<Module>> {
    let used = |module: &Module| {
        let tokens = &source[module];
        let starts = (2..tokens.len().max(2) - 1).filter(|&i| {
            let is_passed_on = tokens[i - 1] == "use" && ["pub", ")"].contains(&&*tokens[i - 2]);
            tokens[i + 1] == "::" && tokens[i - 1] != "::" && !is_passed_on
        });
        let first = (tokens[0] == "use").then_some(1);
        let all = starts.chain(first).flat_map(|i| paths(&tokens[i..]).0);
        let homes = all.filter_map(|path| resolve(source, module, &path));
        homes.filter(|home| home != module).collect()
    };
    source.keys().map(|module| (module, used(module))).collect()
}

#[test]
fn each_module_imports_only_from_those_before_it() {
    let source = source();
    let place = |module: &Module| {
        let place = ORDER.split(' ').position(|name| name == module[0]);
        place.unwrap_or_else(|| panic!("{module:?} has no place"))
    };
    let imports = imports(&source);
    assert!(imports.values().map(BTreeSet::len).sum::<usize>() > 3 * source.len());
    for (module, homes) in imports.iter().filter(|(module, _)| !module.is_empty()) {
        for home in homes {
            assert!(place(home) <= place(module), "{module:?} imports {home:?}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let source = source();
    let mut left = imports(&source);
    // What imports nothing that is left, or is imported by nothing, is in no circle.
    while let Some(&end) = left.keys().find(|&&module| {
        let is_imported = left.values().any(|homes| homes.contains(module));
        !is_imported || !left[module].iter().any(|home| left.contains_key(home))
    }) {
        left.remove(end);
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}

#[test]
fn no_two_types_share_a_name() {
    let (source, mut homes) = (source(), BTreeMap::<_, Vec<_>>::new());
    for (module, tokens) in &source {
        for words in tokens.windows(3) {
            // The types that a trait leaves open have the names that it gives them.
            let is_alias = words[1] == "type" && [")", "pub"].contains(&&*words[0]);
            if is_alias || ["struct", "enum", "trait"].contains(&&*words[1]) {
                homes.entry(&words[2]).or_default().push(module.join("/"));
            }
        }
    }
    assert!(homes.len() > 100);
    homes.retain(|_, modules| modules.len() > 1);
    assert!(homes.is_empty(), "{homes:?}");
}
