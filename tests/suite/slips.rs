//! Each kind of slip in each construct where it can occur, beside the correct programs that look like it.
//!
//! A file of `tests/slips` is named after a code, and has one program on each line. One that begins with `!` must get that
//! code as a warning and no other warning; each of its edits must leave a program that clingo accepts, and the first
//! must end the finding. Any other must get no warning.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Folder, clingo, fixed, in_repository, is_loud};

/// The warnings of each program. They are checked in one run, each in a folder of its own.
fn warnings(programs: &[String]) -> Vec<Vec<Value>> {
    let folder = Folder::with(&[]);
    programs.iter().enumerate().for_each(|(number, text)| folder.write(&format!("{number}/a.lp"), text));
    let mut found: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for finding in folder.check(&["--fixes", "."]).into_iter().filter(is_loud) {
        found.entry(finding["file"].as_str().unwrap().replace('\\', "/")).or_default().push(finding);
    }
    (0..programs.len()).map(|number| found.remove(&format!("{number}/a.lp")).unwrap_or_default()).collect()
}

fn check_table(code: &str) {
    let table = std::fs::read_to_string(in_repository(&format!("tests/slips/{code}.txt"))).unwrap();
    let lines: Vec<&str> = table.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).collect();
    let programs: Vec<String> = lines.iter().map(|line| line.trim_start_matches("! ").to_owned() + "\n").collect();
    let (mut faults, mut mended, mut shown) = (Vec::new(), Vec::new(), String::new());
    for ((line, program), found) in lines.iter().zip(&programs).zip(warnings(&programs)) {
        if found.iter().any(|finding| finding["code"] != code) || found.is_empty() == line.starts_with('!') {
            faults
                .push(format!("{line}\n    {:?}", found.iter().map(|finding| &finding["message"]).collect::<Vec<_>>()));
        }
        let Some(finding) = found.first() else { continue };
        shown += &format!("{program}    {}\n", finding["message"].as_str().unwrap());
        for (position, fix) in
            finding["fixes"].as_array().unwrap().iter().filter(|fix| fix["kind"] == "edit").enumerate()
        {
            let after = fixed(program, finding["file"].as_str().unwrap(), fix);
            shown += &format!("    fix: {}\n", after.trim_end().replace('\n', " "));
            faults.extend((!clingo::accepts(&after)).then(|| format!("clingo refuses {after}")));
            mended.extend((position == 0 && found.len() == 1).then_some(after));
        }
    }
    let afterwards = if mended.is_empty() { Vec::new() } else { warnings(&mended) };
    for (program, found) in mended.iter().zip(afterwards) {
        faults.extend(found.iter().map(|finding| format!("after the fix: {program}    {}", finding["message"])));
    }
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "snapshots/tables" }, {
        insta::assert_snapshot!(code, shown);
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! tables {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check_table(&stringify!($name).replace('_', "-"));
        }
    )*};
}

tables! {
    accidental_disjunction bad_weight collapsed_tuple endless_grounding forbids_every_guess global_variable
    idle_declaration idle_part idle_show integer_overflow kind_mismatch large_grounding lowercase_variable negated_interval
    never_applies never_fires parameter rule_conflict singleton_variable undefined_operation undefined_predicate unsafe_variable
}
