//! The reading flags.

use serde_json::json;

use crate::*;

#[test]
fn flags_reach_the_reader_and_json_says_how_the_file_was_read() {
    let folder = Folder::with("payer~payee~sum\na~b~4\nb~a~6\nb~~9\nc~d~1\n");
    let found =
        folder.json("densest g.txt --separator ~ --weight sum --where sum>1 --skip-incomplete --merge max");
    assert_eq!((&found["density"], &found["vertices"]), (&json!("3"), &json!(2)));
    let read = &found["read"];
    assert_eq!(
        ["format", "source", "target", "weight"].map(|key| read[key].as_str().unwrap()),
        ["csv", "payer", "payee", "sum"]
    );
    assert_eq!(read["notices"].as_array().unwrap().len(), 3);
    folder.fails("densest g.txt --where sum", 2, "no condition");
    folder.fails("densest g.txt --merge most", 2, "sum, max, min or mean");
}

#[test]
fn the_remedy_for_a_bad_weight_works_beside_the_flag_that_chose_it() {
    let folder = Folder::with("a b -1\n");
    folder.fails("densest g.txt --weight 3", 1, "--unweighted");
    assert_eq!(folder.json("densest g.txt --weight 3 --unweighted")["density"], "1/2");
}

#[test]
fn people_see_names_where_programs_get_ids() {
    let folder = Folder::with(
        r#"{"nodes": [{"id": "63", "name": "TP53"}], "edges": [{"source": "63", "target": "64"}]}"#,
    );
    assert_eq!(folder.json("densest g.txt")["members"], json!(["63", "64"]));
    assert!(folder.run("densest g.txt").out.contains("TP53, 64"));
    folder.run("report g.txt -o g.html");
    assert!(folder.read("g.html").contains("TP53"));
}
