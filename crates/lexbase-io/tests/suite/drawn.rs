//! The formats of drawing and analysis tools: SIF, DOT, DL, LGL, GDF and TGF, and those that are refused.

use crate::*;

#[test]
fn sif() {
    check(
        "g.sif",
        &[
            ("a b\tbinds\tc d\te\nf\n", "", "a b-c d a b-e f"),
            ("a x b\nb y c\n", "where=interaction=y", "b-c a"),
            ("a x\n", "", "!line 1"),
        ],
    );
    check("by-content", &[("a pp b c\nb pd c\n", "", "a-b a-c b-c")]);
}

#[test]
fn dot() {
    check(
        "g",
        &[
            (
                "/* c */ strict digraph \"G\" {\n# 1 \"f\"\n a:p:ne -> b -> Zoë; rankdir=LR // d\n x }",
                "",
                "a-b b-Zoë x",
            ),
            ("graph{a--{b c}--d}", "", "a-b a-c b-d c-d"),
            ("graph { subgraph s { a -- b } subgraph s { c } d -- subgraph s {} }", "", "a-b d-a d-b d-c"),
            ("graph { a, b -- \"c\\\"\" + \"d\"; -1.5 -- <<b>e</b>> }", "", "a-c\"d b-c\"d -1.5-<b>e</b>"),
            (
                "graph { edge [weight=2] a -- b { edge [weight=3] b -- c } c -- d; d -- e [x=1; weight=\"0.5\"][y] }",
                "",
                "a-b=2 b-c=3 c-d=2 d-e=1/2",
            ),
            ("strict graph { a -- b [weight=2]; b -- a [weight=5] }", "", "a-b=5"),
            ("graph { node [label=\"\\N\"]; 1 [label=Ann]; 1 -- 2 }", "label=label", "Ann-2"),
            ("graph { a -- b", "", "!cut off"),
            ("graph {\n a -- ; }", "", "!line 2"),
            ("graph { a } graph { b }", "", "!of its own"),
            ("graph tree\ntree leaf\n", "", "graph-tree tree-leaf"),
        ],
    );
}

#[test]
fn dl() {
    check(
        "g",
        &[
            ("DL n=4 format=edgelist1\ndata:\n1 2 1\n2 3\n", "", "1-2 2-3 4"),
            ("dl n = 3, format = edgelist1\nlabels embedded:\ndata:\nann \"b o\" 2.5\n", "", "ann-b o=5/2 3"),
            ("dl n=3\nlabels:\na,b\nc\ndata:\n0 1 1\n1 0 0\n1 0 0\n", "", "a-b a-c"),
            ("dl n=2 format=fullmatrix\nlabels embedded\ndata:\n a b\nb 4 0\na 0 4\n", "", "b-a=4"),
            ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n2\n0 3\n", "", "2-1=2 3-2=3"),
            ("dl n=3 format=upperhalf\ndata:\n0 1 0\n0 1\n0\n", "", "1-2 2-3"),
            ("dl n=3 format=nodelist1\ndata:\n1 2 3\n", "", "1-2 1-3"),
            ("dl nr=1 nc=2\nrow labels:\nann\ncolumn labels:\nx y\ndata:\n1 1\n", "", "ann-x ann-y"),
            ("dl nr=2 nc=1 format=edgelist2\ndata:\n1 1\n2 1\n", "", "row:1-column:1 row:2-column:1"),
            (
                "DL\nN=2 NM=2\nROW LABELS:\na\nb\nCOLUMN LABELS:\na\nb\nLEVEL LABELS:\nx\ny\nDATA:\n0 1 0 0\n0 2 0 0\n",
                "",
                "a-b=3",
            ),
            ("dl n=2\ndata:\n0 1 1\n", "", "!cut off"),
            ("dl n=2 format=edgelist1\ndata:\n1 3\n", "", "!line 3"),
            ("dl n=2 format=blockmatrix\ndata:\n", "", "!`blockmatrix`"),
        ],
    );
}

#[test]
fn lgl_gdf_and_tgf() {
    let gdf = "nodedef>name VARCHAR,label VARCHAR\na,'Lee, Ann'\nb,O'Neil\nc,\nedgedef>node1 VARCHAR,node2 VARCHAR,weight DOUBLE default 2\na,b,0.5\nb,c\n";
    check(
        "g",
        &[
            ("# a\nb 1\nc 2\n# b\nc 5\n# d\n", "", "a-b=1 a-c=2 b-c=5 d"),
            ("# 1\n2\n# 2\n3\n", "", "1-2 2-3"),
            ("# first\n1 2\n# second\n2 3\n", "", "1-2 2-3"),
            (gdf, "", "Lee, Ann-O'Neil=1/2 O'Neil-c=2"),
            (gdf, "label=id unweighted", "a-b b-c"),
            ("1 Ann Lee\n2 Bo\n3\n#\n1 2 knows well\n", "", "Ann Lee-Bo 3"),
        ],
    );
    check("g.lgl", &[("# 1\n2 3\n", "", "1-2=3"), ("2 3\n", "", "!line 1")]);
    check("g.tgf", &[("1 a\n2 b\n", "", "!cut off")]);
}

#[test]
fn a_known_format_that_is_not_read_is_refused_by_name() {
    let files: [(&str, &[u8], &str); 9] = [
        ("g.g6", b"D?{\nDQc\n", "graph6"),
        ("g", b"LEDA.GRAPH\nvoid\nvoid\n", "LEDA"),
        ("g", b"(tlp \"2.0\"\n(nodes 0 1)\n", "Tulip"),
        ("g", b"<http://a> <http://p> <http://b> .\n", "RDF"),
        ("g", b"*Node data\nID age\n", "VNA"),
        ("g", b"graph TD\nA --> B\n", "Mermaid"),
        ("g", b"<?xml version='1.0'?><graph xmlns='http://www.cs.rpi.edu/XGMML'/>", "XGMML"),
        ("g", b"SQLite format 3\0", "SQLite"),
        ("g.csv", b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "Git LFS"),
    ];
    for (name, content, format) in files {
        assert!(outcome(name, content, "").contains(format), "{format}");
    }
    check("g.g6", &[("a b\n", "format=edges", "a-b")]);
}
