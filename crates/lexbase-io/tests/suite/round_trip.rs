//! Seeded round trips: what is written in any format reads back as the same graph.

use fastrand::Rng;
use lexbase_io::{Cell, OutputFormat, Rows, Table, WriteOptions};

use crate::*;

/// Distinct pairs of the vertices `0..count`, a path through all first, with weights in hundredths.
fn random_edges(rng: &mut Rng, count: usize) -> Vec<(usize, usize, String)> {
    let pairs: Vec<_> = (0..count)
        .flat_map(|v| (0..v).map(move |u| (u, v)))
        .filter(|&(u, v)| u + 1 == v || rng.bool())
        .collect();
    pairs.into_iter().map(|(u, v)| (u, v, format!("{}.{:02}", rng.u32(0..50), rng.u32(1..100)))).collect()
}

/// The edges in any order and direction.
fn canonical(data: &Dataset) -> Vec<(Vec<String>, String)> {
    let network = data.network();
    let edge = |edge| {
        let mut ends: Vec<_> =
            network.members(edge).iter().map(|&vertex| data.labels().get(vertex).into_owned()).collect();
        ends.sort();
        (ends, network.edge_weights().map_or(String::new(), |weights| weights.get(edge).to_string()))
    };
    let mut edges: Vec<_> = (0..network.edge_count()).map(edge).collect();
    edges.sort();
    edges
}

fn written(table: &Table, format: OutputFormat, raw_labels: bool) -> (Vec<u8>, Vec<String>) {
    let (mut options, mut bytes) = (WriteOptions::default(), Vec::new());
    options.raw_labels = raw_labels;
    let notices = table.write(format, &options, &mut bytes).unwrap();
    (bytes, notices)
}

#[test]
fn every_output_format_reads_back_with_awkward_labels() {
    let pieces = [
        "a", "7", "07", "é", "名", ",", ";", "\"", "'", " x ", "\t", "\n", "#", "%", "<b>", "&amp;", "=",
        "\\", "{", "1.5",
    ];
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let labels: Vec<_> = (0..rng.usize(2..9))
            .map(|at| {
                format!(
                    "{}{at}",
                    (0..rng.usize(0..4))
                        .map(|_| pieces[rng.usize(..pieces.len())])
                        .collect::<String>()
                        .trim_start()
                )
            })
            .collect();
        let edges = random_edges(rng, labels.len());
        let links: Vec<_> = edges.iter().map(|(u, v, weight)| serde_json::json!({"source": labels[*u], "target": labels[*v], "weight": weight})).collect();
        let data = load("g", serde_json::json!({"links": links}).to_string(), "");
        let (ids, cell) = (Vec::from_iter(0..edges.len() as u32), |row: usize, _| {
            Cell::Decimal(edges[row].2.parse().unwrap())
        });
        for format in [
            OutputFormat::Csv,
            OutputFormat::Tsv,
            OutputFormat::Json,
            OutputFormat::Parquet,
            OutputFormat::GraphMl,
            OutputFormat::Gexf,
        ] {
            let table = Table::new(&data, Rows::Edges(&ids), &["amount"], &cell);
            let bytes = written(&table, format, true).0;
            assert_eq!(
                canonical(&load("g", &bytes, "weight=amount")),
                canonical(&data),
                "{format:?}, seed {seed}"
            );
            if format == OutputFormat::Parquet {
                assert!(outcome("g", &bytes[..bytes.len() - 9], "").contains("cut off"));
            }
        }
    }
}

#[test]
fn every_numbered_format_reads_as_the_same_graph() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(3..12);
        let edges = random_edges(rng, count);
        let lines = |line: &dyn Fn(usize, usize, &str) -> String| {
            edges.iter().map(|(u, v, weight)| line(u + 1, v + 1, weight) + "\n").collect::<String>()
        };
        let weight = |u: usize, v: usize| {
            edges.iter().find(|edge| (edge.0, edge.1) == (u.min(v), u.max(v))).map(|edge| &*edge.2)
        };
        let rows = |cell: &dyn Fn(usize, Option<&str>) -> String| {
            (0..count)
                .map(|u| (0..count).map(|v| cell(v + 1, weight(u, v))).collect::<String>() + "\n")
                .collect::<String>()
        };
        let (plain, size) = (lines(&|u, v, weight| format!("{u} {v} {weight}")), edges.len());
        let expected = canonical(&load("g", format!("source target weight\n{plain}"), ""));
        let files = [
            ("", format!("% sym posweighted\n% {size} {count} {count}\n{plain}")),
            ("", format!("%%MatrixMarket matrix coordinate real symmetric\n{count} {count} {size}\n{plain}")),
            ("", format!("*Vertices {count}\n*Edges\n{plain}")),
            ("", format!("p sp {count} {size}\n{}", lines(&|u, v, weight| format!("a {u} {v} {weight}")))),
            (
                "",
                format!(
                    "graph [\n{}]",
                    lines(&|u, v, weight| format!("edge [ source {u} target {v} weight {weight} ]"))
                ),
            ),
            (
                "",
                format!(
                    "{count} {size} 1\n{}",
                    rows(&|v, weight| weight.map_or(String::new(), |weight| format!("{v} {weight} ")))
                ),
            ),
            ("format=matrix", rows(&|_, weight| format!("{} ", weight.unwrap_or("0")))),
            (
                "format=hmetis",
                format!("{size} {count} 1\n{}", lines(&|u, v, weight| format!("{weight} {u} {v}"))),
            ),
        ];
        for (flags, content) in files {
            assert_eq!(canonical(&load("g", &content, flags)), expected, "{content}");
        }
    }
}

#[test]
fn a_formula_is_written_as_text_unless_it_is_wanted_raw() {
    let data = load("g", "from,to\n=1+1,@x\n-5,+cmd\n", "");
    let table = Table::new(&data, Rows::Vertices(&[0, 1, 2, 3]), &[], &|_, _| Cell::Count(0));
    let (bytes, notices) = written(&table, OutputFormat::Csv, false);
    assert_eq!(bytes, b"vertex\n'=1+1\n'@x\n-5\n'+cmd\n");
    assert!(notices[0].contains("3 labels") && notices[0].contains("--raw-labels"));
    assert_eq!(
        written(&table, OutputFormat::Csv, true),
        (b"vertex\n=1+1\n@x\n-5\n+cmd\n".to_vec(), Vec::new())
    );
}
