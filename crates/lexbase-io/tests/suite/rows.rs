//! Which lines of a table are rows, and which rows are kept.

use std::collections::BTreeSet;

use crate::*;

#[test]
fn a_row_that_fits_is_data_whatever_it_starts_with() {
    check(
        "g",
        &[
            ("source,target\na,b\n%C3%89ire,a\n% of all,b\n", "", "a-b %C3%89ire-a % of all-b"),
            (
                "# links, by hand\n\n%C3%85land\tBaltic\nBaltic\tFinland\n",
                "",
                "%C3%85land-Baltic Baltic-Finland",
            ),
            ("#a #b\n#b #c\n", "", "#a-#b #b-#c"),
            ("a b\n# note\n% more words here\nb c\n", "", "a-b b-c"),
            ("day user tag\n1/2/2024 ann #rust\n", "", "ann-#rust"),
            (
                "ann bo cy\n#rust ann bo\nann bo #go\n# aside\n",
                "format=hyperedges",
                "ann-bo-cy ann-bo-#rust ann-bo-#go",
            ),
            ("#script.py\n# GMT\n# \na b c\n", "format=adjacency-list", "a-b a-c"),
            ("1 2 3 #note\n#4 5\n", "format=hyperedges", "1-2-3"),
            (",%a,b\n%a,0,1\nb,1,0\n", "format=matrix", "%a-b"),
        ],
    );
    check_notices(
        "g",
        &[
            ("a,b\n%41,b\n", "", "starting with # or %"),
            ("1 2\n#4 5\n2 3\n", "", "skipped 1 line as comments"),
        ],
    );
}

#[test]
fn a_repeated_header_is_no_edge() {
    let joined = "source,target,weight\na,b,1\n\u{feff}source,target,weight\nb,c,2\n";
    check("g", &[(joined, "", "a-b=1 b-c=2")]);
    check_notices("g", &[(joined, "", "repeat the header")]);
}

#[test]
fn separators() {
    check(
        "g",
        &[
            ("\"Lee, Ann\" Acme\n'Marsh; Bo' Acme\n", "", "Lee, Ann-Acme Marsh; Bo-Acme"),
            ("1::1::4::978\n1::2::4::979\n", "bipartite", "left:1-right:1 left:1-right:2"),
            ("std::vec std::map\nfe80::1 fe80::2\n", "no-header", "std::vec-std::map fe80::1-fe80::2"),
            ("a~b\nb~c\n", "", "!--separator"),
            ("from~to\na~b\n", "header", "!--separator"),
            ("a~b\nb~c\n", "separator=~", "a-b b-c"),
            ("a b->c,d\nc,d->e\n", "separator=->", "a b-c,d c,d-e"),
            ("a→b\n\"b→\"→c\n", "separator=→ no-header", "a-b b→-c"),
            ("a,x\tb\n", "separator=\\t", "a,x-b"),
        ],
    );
}

#[test]
fn incomplete_rows_are_refused_or_dropped_and_counted() {
    let tables = [
        "from,to,weight\na,b,1\nb,,2\n",
        "from,to,weight\na,b,1\nb,c,\n",
        "from,to,weight\na,b,1\nb,c,NA\n",
        "from,to,weight\na,b,1\n#N/A,c,2\n",
        "from to weight\na b 1\nb c\n",
        "{\"from\": \"a\", \"to\": \"b\", \"weight\": 1}\n{\"from\": \"b\", \"to\": null, \"weight\": 2}\n",
        r#"[{"source": "a", "target": "b", "weight": 1}, {"source": "b"}]"#,
    ];
    for table in tables {
        check("g", &[(table, "", "!--skip-incomplete"), (table, "skip-incomplete", "a-b=1")]);
        check_notices("g", &[(table, "skip-incomplete", "dropped 1 ")]);
    }
    let optional = "a b {'weight': 2, 'kind': 'x, y'}\nb c {}\n";
    check(
        "g",
        &[
            (optional, "", "a-b=2 b-c=1"),
            (optional, "skip-incomplete", "a-b=2"),
            (optional, "where=kind>x", "a-b=2"),
        ],
    );
    check_notices("g", &[(optional, "", "gave weight 1 to 1 edge")]);
}

#[test]
fn conditions_compare_numbers_dates_and_text() {
    let table = "from,to,n,day,kind\na,b,9,2024-01-31 23:00,wire\nb,c,10,2024-02-01T00:30:00+01:00,card\nc,d,,2024-02-01,\n";
    check(
        "g",
        &[
            (table, "where=n>9", "b-c"),
            (table, "where=n>'10'", "a-b"),
            (table, "where=N=1e1", "b-c"),
            (table, "where=n!=9", "b-c c-d"),
            (table, "where=day<=2024-01-31", "a-b b-c"),
            (table, "where=day>2024-01-31T23:15", "b-c c-d"),
            (table, "where=kind!= where=from!=a", "b-c"),
            (table, "where=kind=", "c-d"),
            (table, "where=n>=0 weight=n", "a-b=9 b-c=10"),
            (table, "where=kind>5", "!line 2: `wire` is no plain number"),
            (table, "where=size>5", "!choose from `from`"),
            (
                "from,to\n9007199254740993,1\n9007199254740992,2\n",
                "where=from=9007199254740993",
                "9007199254740993-1",
            ),
            ("1 2 -1\n2 3 1\n", "weight=3 where=3>0", "2-3=1"),
            (
                "graph [ edge [ source 1 target 2 w -1 ] edge [ source 2 target 3 w 4 ] ]",
                "weight=w where=w>0",
                "2-3=4 1",
            ),
            ("p sp 3 2\na 1 2 7\na 2 3 250\n", "where=weight>7 unweighted", "2-3 1"),
        ],
    );
    check_notices("g", &[(table, "where=n>9", "kept 1 of 3 rows")]);
    assert!(
        "score".parse::<lexbase_io::Condition>().is_err() && "a=>1".parse::<lexbase_io::Condition>().is_err()
    );
}

#[test]
fn repeats_merge_as_asked() {
    let table = "a b 1\nb a 2\nb c 5\nc b 5\nc d 7\n";
    check(
        "g",
        &[
            (table, "weight=3", "a-b=3 b-c=10 c-d=7"),
            (table, "weight=3 merge=max", "a-b=2 b-c=5 c-d=7"),
            (table, "weight=3 merge=min", "a-b=1 b-c=5 c-d=7"),
            (table, "weight=3 merge=mean", "a-b=3/2 b-c=5 c-d=7"),
            ("a b 1\nb a 1\n", "weight=3 merge=sum", "a-b=2"),
            (table, "merge=sum", "a-b=2 b-c=2 c-d=1"),
            (table, "merge=max", "a-b b-c c-d"),
            (table, "merge=max multigraph", "!only one"),
            ("2 3 1\n4 1 2 3\n6 3 2 1\n", "format=hmetis merge=mean", "1-2-3=5"),
        ],
    );
    check_notices("g", &[(table, "weight=3", "--merge max")]);
    assert!(!load("g", "a b 1\na b 1\na b 2\n", "weight=3 merge=mean").network().is_exact());
}

/// The fast paths take most lines, and the general reader those that are quoted or padded.
#[test]
fn long_tables_read_alike_however_their_fields_are_written() {
    for seed in 0..8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let separator = [",", " ", "::", "\t"][seed as usize % 4];
        let label = |at: u64| match at % 5 {
            0 => at.to_string(),
            1 => (at * 429_497).to_string(),
            2 => format!("{}", (1 << 60) + at),
            3 => format!("é{at}:x"),
            _ => format!("account-{at:030}"),
        };
        let mut text = ["note", "to", "from", "weight"].join(separator) + "\n";
        let (mut seen, mut expected) = (BTreeSet::new(), Vec::new());
        while expected.len() < 8000 {
            let (u, v, weight) = (rng.u64(..5000), rng.u64(..5000), rng.u32(1..99));
            if u != v && seen.insert((u.min(v), u.max(v))) {
                let written = |field: String| match rng.u8(..20) {
                    0 | 1 => format!("\"{field}\""),
                    2 => format!(" {field} "),
                    _ => field,
                };
                let mut fields = ["x".into(), label(v), label(u), weight.to_string()].map(written);
                if separator != " " && rng.u8(..50) == 0 {
                    fields[0] = "\"a \"\"b\"\"\n,c\"".into();
                }
                text += &(fields.join(separator) + ["\n", "\r\n", "\n\n"][rng.usize(..3)]);
                expected.push(format!("{}-{}={weight}", label(u), label(v)));
            }
        }
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| load("g", &text, ""))
        });
        assert!(spelled(&one) == expected.join(" "), "seed {seed}");
        assert!(
            one.labels().iter().eq(three.labels().iter()) && spelled(&one) == spelled(&three),
            "seed {seed}"
        );
    }
}

#[test]
fn plain_numbers_with_weights_read_alike_on_the_fast_path() {
    for (seed, separator) in (0..).zip([" ", ",", "\t", ";"]) {
        let (mut rng, mut expected) = (fastrand::Rng::with_seed(seed), Vec::new());
        let mut text = ["from", "to", "weight"].join(separator) + "\n";
        for u in 0..4000 {
            let [v, weight] = [0; 2].map(|_| rng.u64(..10u64.pow(rng.clone().u32(1..11))));
            let padding = if rng.u8(..20) == 0 { "00" } else { "" };
            text += &format!("{u}{separator}{}{separator}{padding}{weight}", v + 4000);
            text += ["\n", "\n", "\r\n", ".0\n"][rng.usize(..4)];
            expected.push(format!("{u}-{}={weight}", v + 4000));
        }
        assert!(spelled(&load("g", &text, "")) == expected.join(" "), "seed {seed}");
    }
}

#[test]
fn json_lines() {
    let late_weight = "{\"u\": 1, \"v\": 2}\n".repeat(300) + "{\"u\": 2, \"v\": 3, \"weight\": 4}\n";
    check(
        "g",
        &[
            (
                "{\"id\": 0, \"dst\": 2, \"src\": \"\\u00e9\"}\n\n{\"src\": 2, \"dst\": 3, \"x\": NaN}\n",
                "",
                "é-2 2-3",
            ),
            ("[1, 2, 0.5]\n[2, 3, 4]\n", "weight=3", "1-2=1/2 2-3=4"),
            (&late_weight, "skip-incomplete", "2-3=4"),
            ("{\"src\": 1, \"dst\": 2}\n{\"src\": 1, \"dst\"", "", "!line 2"),
        ],
    );
}

#[test]
fn limits_hold_for_every_format_and_are_named() {
    let (long, deep) = ("x".repeat(70_000), format!("{}{}", "[".repeat(101), "]".repeat(101)));
    let many = |item: &dyn Fn(usize) -> String| (0..70_000).map(item).collect::<String>();
    let files = [
        ("g", format!("a,b\n{long},b\n"), "65536 bytes"),
        ("g", format!("*Vertices 1\n1 {long}\n"), "65536 bytes"),
        ("g", format!("graph [ node [ id 1 label \"{long}\" ] ]"), "65536 bytes"),
        (
            "g",
            format!("<gexf><graph><nodes><node id='1' label='{long}'/></nodes></graph></gexf>"),
            "65536 bytes",
        ),
        ("g", format!("graph {{ a -- {long} }}"), "65536 bytes"),
        ("g.sif", format!("a pp {long}\n"), "65536 bytes"),
        ("g.tgf", format!("1 {long}\n#\n"), "65536 bytes"),
        ("g.jsonl", format!("{{\"src\": 1, \"dst\": \"{long}\"}}\n"), "65536 bytes"),
        ("g", format!("{{\"links\": [], \"x\": {deep}}}"), "limit of 100"),
        ("g", format!("{{\"incidences\": [], \"x\": {deep}}}"), "limit of 100"),
        ("g.jsonl", format!("{{\"src\": 1, \"dst\": 2, \"x\": {deep}}}\n"), "limit of 100"),
        ("g", format!("graph {}", "{".repeat(100_000)), "limit of 100"),
        ("g.csv", many(&|at| format!("c{at},")), "limit of 65536"),
        ("g.jsonl", format!("{{{}\"z\": 0}}", many(&|at| format!("\"c{at}\": 0,"))), "limit of 65536"),
        ("g", format!("graph {{ a [{}] }}", many(&|at| format!("c{at}=0 "))), "limit of 65536"),
        ("g", format!("graph {{ {{{0}}} -- {{{0}}} }}", many(&|at| format!("{at} "))), "limit"),
    ];
    for (name, content, limit) in files {
        let refusal = outcome(name, &content, "");
        assert!(refusal.contains(limit), "{}: {}", &content[..30], &refusal[..refusal.len().min(200)]);
    }
}
