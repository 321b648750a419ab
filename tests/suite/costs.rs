//! What makes an answer set cost what it does.

use std::collections::BTreeMap;

use crate::support::Folder;

const MENU: &str = "price(soup,3). price(pie,5). price(stew,9).\n1 { serve(D) : price(D,_) } 2.\n\
    :~ serve(D). [-4@1,D,dish]\n#minimize { P@1,D : serve(D), price(D,P) }.\n:~ not serve(stew). [1@2]\n#show serve/1.\n";

#[test]
fn a_cost_is_told_by_priority_line_and_tuple() {
    let folder = Folder::with(&[("a.lp", MENU)]);
    let solved = folder.run(&["solve", "a.lp"]).stdout;
    let mut shown = solved[solved.find("OPTIMUM").unwrap()..].to_owned();
    for question in ["not serve(stew)", "serve(pie)", "not serve(soup)"] {
        shown += &format!("\n$ aspguard why '{question}'\n{}", folder.run(&["why", question, "a.lp"]).stdout);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn the_charges_add_up_to_the_cost_that_clingo_gives() {
    for text in [
        MENU,
        // Two statements give one tuple, which counts once; and a weight that is no number counts nothing.
        "{ a; b }. :- not a. :- not b.\n:~ a. [2,x]\n:~ b. [2,x]\n:~ b. [w,y]\n",
        "{ p(1..4) } = 2.\n#maximize { X@X\\2 : p(X) }.\n#show.\n",
        "#include <incmode>.\n#program step(t).\n{ go(t) }.\n:~ go(t). [t]\n#program check(t).\n:- query(t), not go(2).\n",
    ] {
        let json = Folder::with(&[("a.lp", text)]).run(&["solve", "--format=json", "a.lp"]).json();
        let mut levels = BTreeMap::new();
        for charge in json["charges"].as_array().unwrap() {
            *levels.entry(-charge["priority"].as_i64().unwrap()).or_insert(0) += charge["weight"].as_i64().unwrap();
        }
        let cost = json["models"].as_array().unwrap().last().unwrap()["cost"].as_array().unwrap();
        let paid: Vec<i64> = cost.iter().map(|level| level.as_i64().unwrap()).filter(|level| *level != 0).collect();
        assert_eq!(levels.into_values().collect::<Vec<_>>(), paid, "{text}");
    }
}
