//! The reading rules for loops, repeats, weights and labels.

use std::collections::BTreeSet;

use crate::*;

#[test]
fn loops_and_repeats() {
    check(
        "g",
        &[
            ("a b\nb a\nc c\na b\n", "", "a-b c"),
            ("a b\nb a\nc c\nc c\n", "keep-loops", "a-b c"),
            ("a b\nb a\nc c\n", "multigraph", "a-b b-a c"),
            ("a b 1\nb a 2\na b 0.5\nb c 0\n", "weight=3", "a-b=7/2 b-c=0"),
            ("a b 1\nb a 1.0\nb c 2\nc b 2\nc c 9\n", "weight=3", "a-b=1 b-c=2"),
            ("a b 1\nb a 1\nb c 2\n", "weight=3", "a-b=2 b-c=2"),
            ("a b 1\na b 2\nb a 2\nb a 1\n", "weight=3", "a-b=3"),
            ("a b 1\nb a 1\nc c 4\n", "weight=3 keep-loops", "a-b=1 c=4"),
            ("a b 1\nb a 1\n", "weight=3 multigraph", "a-b=1 b-a=1"),
        ],
    );
    assert_eq!(load("g", "a b\nc c\nc c\n", "keep-loops").network().edge_count(), 2);
}

#[test]
fn each_rule_that_acts_gives_one_notice() {
    let data = load("g", "1 2 9\n2 1 9\n3 3 9\n1 2 9\n4 1 9\n", "");
    let notices = data.notices().join("\n");
    assert_eq!(data.notices().len(), 3, "{notices}");
    for part in ["1 extra column", "--weight", "1 loop", "--keep-loops", "2 repeated", "--multigraph"] {
        assert!(notices.contains(part), "{part} in {notices}");
    }
    assert!(load("g", "1 2\n2 3\n", "").notices().is_empty());
}

#[test]
fn labels_are_text() {
    check(
        "g",
        &[
            ("007 7\n7 99999999999\n+7 7.0\n", "", "007-7 7-99999999999 +7-7.0"),
            ("0 2147483647\n2147483648 0\n", "", "0-2147483647 2147483648-0"),
            ("1 1\n1 2\n2 1\n", "bipartite", "left:1-right:1 left:1-right:2 left:2-right:1"),
            ("user,item\nann,1\nbo,1\n", "bipartite", "ann-1 bo-1"),
        ],
    );
}

#[test]
fn bad_weights_name_their_line() {
    for weight in ["-1", "NaN", "inf", "heavy", "1e999"] {
        check("g", &[(&format!("# note\na b 1\nb c {weight}\n"), "weight=3", "!g, line 3: the weight")]);
    }
}

/// Long enough for several threads, the fast path and every kind of label table.
#[test]
fn long_lists_match_a_plain_reading_for_any_thread_count() {
    for (seed, range) in [300u64, 90_000, 99_999_999, 5_000_000_000].into_iter().enumerate() {
        let mut rng = fastrand::Rng::with_seed(seed as u64);
        let pool: Vec<_> = (0..3000)
            .map(|at| format!("{}{}", if at % 97 == 5 { "0" } else { "" }, rng.u64(..range)))
            .collect();
        let (mut text, mut seen, mut expected) = (String::from("# pairs\n"), BTreeSet::new(), Vec::new());
        for _ in 0..60_000 {
            let (u, v) = (&pool[rng.usize(..3000)], &pool[rng.usize(..3000)]);
            let [between, end] = [[" ", "\n"], ["\t", "\n"], [" ", "\r\n"], ["  ", " \n\n# aside\n"]]
                [rng.usize(..100).min(99) / 33];
            text.extend([u, between, v, end]);
            if u != v && seen.insert((u.min(v), u.max(v))) {
                expected.push(format!("{u}-{v}"));
            }
        }
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(
                pool.install(|| outcome("g", &text, "no-header")) == expected.join(" "),
                "{range} on {threads} threads"
            );
        }
        let lines = text.lines().count() + 1;
        assert!(outcome("g", text + "17", "").contains(&format!("line {lines}:")));
    }
}

#[test]
fn arcs_keep_their_direction_and_edges_without_one_are_refused() {
    const REFUSED: &str = "!without a direction";
    let graphml = |default: &str, own: &str| {
        format!(
            r#"<graphml><graph edgedefault="{default}"><edge source="b" target="a"{own}/></graph></graphml>"#
        )
    };
    check(
        "g",
        &[
            ("a b\nb a\na b\n", "directed", "a-b b-a"),
            ("source,target,weight\na,b,1\nb,a,1\nb,a,2\n", "directed", "a-b=1 b-a=3"),
            ("source,target,weight\na,b,1\nb,a,1\n", "directed", "a-b=1 b-a=1"),
            ("digraph { b -> a; a -> b }", "directed", "b-a a-b"),
            ("graph { b -- a }", "directed", REFUSED),
            ("*Vertices 2\n*Arcs\n2 1\n*Edges\n", "directed", "2-1"),
            ("*Vertices 2\n*Arcs\n2 1\n*Edges\n1 2\n", "directed", REFUSED),
            ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", "directed", "2-1"),
            ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "directed", REFUSED),
            ("p sp 2 1\na 2 1 5\n", "directed unweighted", "2-1"),
            ("p edge 2 1\ne 2 1\n", "directed", REFUSED),
            ("% asym unweighted\n2 1\n", "directed", "2-1"),
            ("% sym unweighted\n2 1\n", "directed", REFUSED),
            (r#"{"links": [{"source": "b", "target": "a"}]}"#, "directed", "b-a"),
            (r#"{"directed": false, "links": [{"source": "b", "target": "a"}]}"#, "directed", REFUSED),
            (&graphml("directed", ""), "directed", "b-a"),
            (&graphml("undirected", r#" directed="true""#), "directed", "b-a"),
            (&graphml("undirected", ""), "directed", REFUSED),
            (&graphml("directed", r#" directed="false""#), "directed", REFUSED),
            ("a b c\n", "directed format=hyperedges", REFUSED),
        ],
    );
}
