//! Iterative methods, hypergraphs and cliques.

use crate::*;

#[test]
fn every_method_brackets_the_top_density() {
    let folder = Folder::with(FIGURE);
    for method in ["greedy", "greedy++", "frank-wolfe --step average", "frank-wolfe", "fista"] {
        let result = folder.json(&format!("densest g.txt --iterations 30 --method {method}"));
        assert!(
            result["exact"] == false
                && result["density"] == "3/2"
                && result["upper_bound"].as_f64() >= Some(1.5),
            "{method}"
        );
        assert_eq!(result["iterations"], if method == "greedy" { 1 } else { 30 });
    }
}

#[test]
fn the_written_loads_are_within_the_error_bound() {
    let folder = Folder::with(FIGURE);
    let result = folder.json("decompose g.txt --method greedy++ --epsilon 0.1 -o out.csv --trace trace.csv");
    let exact = |vertex: &str| {
        if vertex < "e" {
            1.5
        } else if vertex < "h" {
            4.0 / 3.0
        } else {
            1.0
        }
    };
    let table = folder.read("out.csv");
    let rows = table
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect::<Vec<_>>())
        .inspect(|row| assert_eq!(row[3], ""));
    let distance =
        rows.map(|row| (row[2].parse::<f64>().unwrap() - exact(row[0])).powi(2)).sum::<f64>().sqrt();
    let bound = result["error_bound"].as_f64().unwrap();
    assert!(distance <= bound && bound <= 0.1 && result["stopped"] == "epsilon");
    assert_eq!(result["iterations"], folder.read("trace.csv").lines().count() - 1);
}

#[cfg(unix)]
#[test]
fn an_interrupt_prints_the_result_so_far() {
    let folder = Folder::with(FIGURE);
    // An interrupt that comes before the solver starts just ends the process, so wait longer each time.
    let output = (0..8).find_map(|attempt| {
        let child = folder.command("densest g.txt --method fista --time-limit 60 --json").spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(200 << attempt));
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        Some(child.wait_with_output().unwrap()).filter(|output| output.status.success())
    });
    let result: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    assert!(result["stopped"] == "cancelled" && result["density"] == "3/2");
}

#[test]
fn cliques_and_hyperedges_are_exact_and_verified() {
    let folder = Folder::with(FIGURE);
    let result = folder.json("densest g.txt --cliques 3 --certificate proof");
    assert!(
        result["density"] == "1" && result["size"] == 4 && result["cliques"] == 5 && result["edges"] == 11
    );
    assert_eq!(folder.json("verify g.txt proof --cliques 3")["verified"], true);
    folder.fails("verify g.txt proof", 1, "same graph");
    folder.write("h.txt", "a,b,c\na,b\nb,c\na,c\nc,d,e\n");
    assert_eq!(
        folder.json("decompose h.txt --format hyperedges --certificate proof")["layers"][0]["density"],
        "4/3"
    );
    assert_eq!(folder.json("verify h.txt proof --format hyperedges")["verified"], true);
    folder.fails("densest h.txt --format hyperedges --method fista", 1, "needs a graph");
}

#[test]
fn cliques_are_listed_only_where_the_answer_needs_them() {
    let folder = Folder::with(FIGURE);
    let listed = folder.json("densest g.txt --cliques 3 --certificate proof -o listed.csv");
    assert_eq!(folder.json("densest g.txt --cliques 3 -o counted.csv"), listed);
    assert_eq!(folder.read("counted.csv"), folder.read("listed.csv"));
    let pairs = (0..60).flat_map(|u| (0..u).map(move |v| format!("{u} {v}\n")));
    folder.write("k.txt", &(pairs.collect::<String>() + "0 60\n"));
    let result = folder.json("densest k.txt --cliques 15");
    assert!(result["cliques"] == 53_194_089_192_720u64 && result["density"] == "886568153212");
    assert!(result["size"] == 60 && result["exact"] == true);
}

#[test]
fn the_p_mean_prefers_a_star_when_p_is_large() {
    let star: String = (0..20).map(|leaf| format!("hub leaf{leaf}\n")).collect();
    let folder = Folder::with(format!("{FIGURE}{star}"));
    assert_eq!(folder.json("densest g.txt --p-mean 1")["p_mean"], 3.0);
    assert_eq!(folder.json("densest g.txt --p-mean 2")["density"], "20");
}

#[test]
fn flags_that_do_not_go_together_are_bad_usage() {
    let folder = Folder::with(FIGURE);
    for flags in [
        "--iterations 5",
        "--method fista --certificate p",
        "--p-mean 0.5",
        "--p-mean 2 --method exact",
        "--method fista --epsilon 0",
    ] {
        folder.fails(&format!("densest g.txt {flags}"), 2, "error");
    }
}
