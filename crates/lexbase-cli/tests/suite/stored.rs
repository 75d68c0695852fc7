//! Certificates as released versions wrote them. Every later version must verify these files unchanged.

use serde_json::json;

use crate::*;

fn verified(arguments: &str) -> Value {
    let folder = Folder::with("");
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1")).unwrap() {
        let file = file.unwrap();
        folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    folder.json(&format!("verify {arguments}"))
}

#[test]
fn format_1_densest() {
    let result = verified("graph.csv densest.proof");
    assert_eq!(
        [&result["kind"], &result["density"], &result["size"]],
        [&json!("densest"), &json!("3"), &json!(4)]
    );
}

#[test]
fn format_1_decomposition() {
    let tail = "7500000000000001/25000000000000000";
    assert_eq!(
        verified("graph.csv decompose.proof")["layers"],
        json!([{"density": "3", "size": 4}, {"density": "17/12", "size": 3}, {"density": tail, "size": 1}])
    );
}

#[test]
fn format_1_decomposition_of_a_hypergraph_with_vertex_weights() {
    assert_eq!(
        verified("hyperedges.txt hypergraph.proof --format hyperedges --vertex-weights sizes.txt")["layers"],
        json!([{"density": "5/6", "size": 4}, {"density": "2/3", "size": 2}, {"density": "1/4", "size": 1}])
    );
}

#[test]
fn format_1_loads() {
    let result = verified("graph.csv loads.proof");
    let strengths: Vec<_> =
        result["layers"].as_array().unwrap().iter().map(|layer| &layer["strength"]).collect();
    assert_eq!(strengths, ["7500000000000001/25000000000000000", "1/2", "15/8", "4"]);
}
