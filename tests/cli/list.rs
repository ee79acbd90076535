//! Tests the table that `symbreak list` prints.

use serde_json::Value;

use crate::symbreak;

#[test]
fn every_cell_of_the_list_starts_under_its_title_and_two_spaces_after_the_cell_before() {
    let catalog: Value = symbreak("list --json", &[], "").report();
    let mut rows: Vec<[&str; 4]> = vec![["ENGINE", "DEFAULT FOR", "GUARANTEE", "COST PER UPDATE"]];
    for engine in catalog.as_array().unwrap() {
        let field = |name: &str| engine[name].as_str().unwrap();
        let default_for: &str = if engine["default"] == true { field("problem") } else { "" };
        rows.push([field("name"), default_for, field("guarantee"), field("bound")]);
    }

    let table: String = symbreak("list", &[], "").stdout;
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(lines.len(), rows.len(), "{table}");
    let starts: [usize; 4] = rows[0].map(|title| lines[0].find(title).unwrap());
    for (line, cells) in lines.iter().zip(&rows) {
        // Positions count characters, since a guarantee may have symbols such as `Δ`.
        let characters: Vec<char> = line.chars().collect();
        for column in 0..3 {
            let padded: String = characters[starts[column]..starts[column + 1]].iter().collect();
            assert_eq!(padded.trim_end(), cells[column], "{line}");
            assert!(padded.ends_with("  "), "{line}");
        }
        let last: String = characters[starts[3]..].iter().collect();
        assert_eq!(last, cells[3], "{line}");
    }
}
