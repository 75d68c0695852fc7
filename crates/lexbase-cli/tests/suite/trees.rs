//! `loads`, `pack` and `cut`.

use serde_json::json;

use crate::*;

#[test]
fn loads_name_the_bottleneck_and_are_verified() {
    let folder = Folder::with(FIGURE);
    let result = folder.json("loads g.txt -o out.csv --certificate proof");
    assert!(
        result["strength"] == "1" && result["fractional_arboricity"] == "2" && result["arboricity"] == "2"
    );
    assert_eq!(result["layers"][1], json!({"strength": "3/2", "load": "2/3", "edges": 3, "weight": "3"}));
    assert!(folder.read("out.csv").starts_with("source,target,layer,load,fraction\na,b,3,0.5,1/2\n"));
    assert_eq!(folder.json("verify g.txt proof")["layers"], result["layers"]);
    let summary = folder.run("loads g.txt").out;
    assert!(summary.contains("e — d") && summary.contains("e, f, g"), "{summary}");
}

#[test]
fn greedy_packing_comes_within_its_bound() {
    for method in ["greedy", "frank-wolfe"] {
        let result = Folder::with(FIGURE).json(&format!("loads g.txt --method {method} --epsilon 0.05"));
        assert!(
            result["exact"] == false
                && result["error_bound"].as_f64() <= Some(0.05)
                && result["strength"] == "1"
        );
    }
}

#[test]
fn parallel_edges_stay_distinct_in_a_packing() {
    let result = Folder::with("a b\na b\n").json("pack g.txt --disjoint --multigraph");
    let tree = |number| json!({"weight": "1", "edges": [["a", "b"]], "edge_numbers": [number]});
    assert_eq!((&result["value"], &result["trees"]), (&json!("2"), &json!([tree(1), tree(2)])));
}

#[test]
fn a_disconnected_graph_is_said_to_be_and_can_be_solved_by_component() {
    let folder = Folder::with("a b\nb c\na c\nx y\n");
    assert!(folder.run("pack g.txt").err.contains("--per-component"));
    let result = folder.json("pack g.txt --per-component --epsilon 0.001");
    assert!(
        result["value"] == "0"
            && result["trees"] == json!([])
            && result["per_component"][0]["value"] == "3/2"
    );
    assert_eq!(folder.json("pack g.txt --cover")["value"], "2");
    assert_eq!(
        folder.json("loads g.txt --per-component")["per_component"][1],
        json!({"members": ["x", "y"], "strength": "1"})
    );
    let result = folder.json("cut g.txt --per-component");
    assert!(result["value"] == "0" && result["per_component"][0]["value"] == "2");
}

#[test]
fn cuts_list_their_parts() {
    let folder = Folder::with(FIGURE);
    let result = folder.json("cut g.txt -k 3 -o out.csv");
    assert!(result["value"] == "2" && result["lower_bound"] == "2" && result["exact"] == true);
    assert_eq!(result["parts"], json!([["a", "b", "c", "d"], ["e", "f", "g"], ["h"]]));
    assert!(folder.read("out.csv").ends_with("g,2\nh,3\n"));
    folder.fails("cut g.txt -k 9", 1, "one for each vertex");
    Folder::with("a b 0.5\n").fails("pack g.txt --weight 3 --cover", 1, "whole");
}
