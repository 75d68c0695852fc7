//! The structured formats.

use crate::*;

#[test]
fn metis() {
    check(
        "g.graph",
        &[
            ("% c\n4 2\n2\n1 4\n\n2\n", "", "1-2 2-4 3"),
            ("3 1\n2\n1", "", "1-2 3"),
            ("3 2 011 2\n5 6 2 7\n5 6 1 7 3 8\n5 6 2 8\n", "", "1-2=7 2-3=8"),
            ("2 1 100\n9 2\n9 1\n", "", "1-2"),
            ("3 3\n2 3\n1 3\n1 2\n", "", "1-2 1-3 2-3"),
            ("1 2\n2 3\n", "", "1-2 2-3"),
            ("4 3\n2\n1 3\n", "", "!cut off"),
            ("3 2\n2 3\n3\n2\n", "", "!correct"),
            ("2 1 1\n2 5\n1 6\n", "", "!not listed equally"),
            ("2 1\n2\n7\n", "", "!line 3: `7` is not a vertex"),
            ("1000000000000 1\n2\n1\n", "", "!limit"),
            ("2 1 10\n0 2\n1 1\n", "declared", "!line 2: a vertex weight is 0"),
        ],
    );
    check("by-content", &[("4 3\n2 3 4\n1\n1\n1\n", "", "1-2 1-3 1-4")]);
    let weighted = "2 1 10\n3 2\n4 1\n";
    assert_eq!(load("g.graph", weighted, "declared").network().vertex_weights().unwrap().total(), 7.into());
    assert!(load("g.graph", weighted, "").notices()[0].contains("--vertex-weights declared"));
}

#[test]
fn matrix_market() {
    let file = |banner: &str, body: &str| format!("%%MatrixMarket matrix {banner}\n% note\n{body}");
    check(
        "g",
        &[
            (&file("coordinate pattern symmetric", "3 3 1\n2 1\n"), "", "2-1 3"),
            (&file("coordinate real general", "2 2 2\n1 2 1.5D0\n2 1 1.5\n"), "", "1-2=3/2"),
            (
                &file("coordinate integer general", "1 2 2\n1 1 4\n1 2 5\n"),
                "",
                "row:1-column:1=4 row:1-column:2=5",
            ),
            (&file("array real symmetric", "3 3\n0\n2\n0\n0\n3\n0\n"), "", "2-1=2 3-2=3"),
            (&file("array real general", "2 2\n0\n2\n5\n0\n"), "", "2-1=7"),
            (&file("coordinate complex hermitian", "2 2 1\n2 1 1 1\n"), "", "!--unweighted"),
            (&file("coordinate real general", "2 2 2\n1 2 1\n"), "", "!cut off"),
            (&file("coordinate real general", "2 2 1\n1 2 -1\n"), "", "!line 4: the weight"),
            (&file("coordinate pattern general", "1000000000000 1000000000000 0\n"), "", "!limit"),
        ],
    );
}

#[test]
fn pajek() {
    check(
        "g",
        &[
            (
                "*Network n\n*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n*Arcs\n1 2 2.5 c Red\n*Edges\n2 3 c Blue\n",
                "",
                "a b-c=5/2 c-3=1",
            ),
            ("*vertices 3\n*Arcslist\n1 2 3\n", "", "1-2 1-3"),
            ("*Vertices 3 1\n*Matrix\n0 4\n", "", "1-3=4 2"),
            ("*Vertices 2\n1 x\n2 x\n*Edges :1 \"likes\"\n1: 1 2\n", "", "x #1-x #2"),
            ("*Vertices 2\n1 a\n2 b\n*Edges\na b\n*Partition p\n*Vertices 2\n1\n2\n", "", "a-b"),
            ("*Vertices 2\n*Edges\n1 3\n", "", "!line 3"),
            ("*Vertices 3\n1 a\n", "", "!cut off"),
            ("*Vertices 2\n*Matrix\n0 1\n", "", "!cut off"),
        ],
    );
}

#[test]
fn gml() {
    let nodes = "node [ id 1 label \"a &amp; &#233;\" graphics [ id 7 ] ] node [ id 2 ]";
    check(
        "g",
        &[
            (
                &format!("Creator \"x\"\ngraph\n[ {nodes} edge [ source 1 target 2 value 2 ] ]"),
                "",
                "a & é-2=2",
            ),
            (&format!("graph [ {nodes} edge [ source 1 target 2 value 2 weight 3 ] ]"), "", "a & é-2=3"),
            (&format!("graph [ {nodes} edge [ source 1 target 2 cost 5 ] ]"), "weight=cost", "a & é-2=5"),
            (
                &format!("graph [ {nodes} edge [ source 1 target 2 cost 5 ] ]"),
                "weight=w",
                "!choose from `cost`",
            ),
            (&format!("graph [ {nodes}\nedge [ source 1 target 2 weight -5 ] ]"), "", "!line 2: the weight"),
            (&format!("graph [ {nodes} edge [ source 1 target 2 ]"), "", "!cut off"),
            (&format!("graph [ {}", "a [ ".repeat(100_000)), "", "!limit"),
        ],
    );
}

#[test]
fn hyperedge_lists() {
    check(
        "g",
        &[
            ("# c\na,b,c\nd\nb,a,c,c\nc,e\n", "format=hyperedges", "a-b-c c-e d"),
            ("1 2 3\n4\n3 2 1\n", "format=hyperedges multigraph keep-loops", "1-2-3 4 1-2-3"),
        ],
    );
}

#[test]
fn hmetis() {
    check(
        "g.hgr",
        &[
            ("% c\n2 4\n1 2 3\n3 1\n", "", "1-2-3 1-3 4"),
            ("3 2 11\n5 1 2\n7 2\n2 2 1\n8\n9\n", "declared", "1-2=7"),
            ("3 4\n1 2\n", "", "!cut off"),
            ("1 2 10\n1 2\n5\n", "", "!cut off"),
            ("1 2\n1 3\n", "", "!line 2"),
        ],
    );
}

#[test]
fn hif() {
    let pins =
        r#""incidences": [{"edge": 1, "node": "a"}, {"edge": 1, "node": 2}, {"edge": "x", "node": "a"}]"#;
    check(
        "g",
        &[
            (&format!(r#"{{{pins}, "nodes": [{{"node": "z"}}]}}"#), "", "a-2 z"),
            (
                &format!(
                    r#"{{"edges": [{{"edge": 1, "attrs": {{"weight": 0.1}}}}, {{"edge": 9}}], {pins}}}"#
                ),
                "keep-loops",
                "a-2=1/10 a=1",
            ),
            (&format!("{{{pins}"), "", "!cut off"),
            ("{\"incidences\": [\n{\"edge\": 1}]}", "", "!line 2: the record has no `node`"),
        ],
    );
}

#[test]
fn konect() {
    check(
        "out.g",
        &[
            ("% sym posweighted\n% 2 4 4\n1 2 0.5 99\n2 3 2 99\n", "", "1-2=1/2 2-3=2 4"),
            ("% asym unweighted\n1 2 1 1999\n2 1 1 2000\n", "", "1-2"),
            ("% bip unweighted\n% 2 1 2\n1 1\n1 2\n", "", "left:1-right:1 left:1-right:2"),
            ("% sym signed\n1 2 -1\n", "", "!--unweighted"),
            ("% sym unweighted\n% 3 3 3\n1 2\n", "", "!cut off"),
        ],
    );
}

#[test]
fn dimacs() {
    check(
        "g",
        &[
            ("c note\np edge 3 1\nn 1 5\ne 1 2\n", "", "1-2 3"),
            ("p sp 2 2\na 1 2 7\na 2 1 7\n", "", "1-2=7"),
            ("p max 2 1\nn 1 s\nn 2 t\na 1 2 4\n", "", "1-2=4"),
            ("p min 2 1\nn 1 3\na 1 2 0 4 -9\n", "", "1-2=4"),
            ("p tw 3 2\n1 2\n2 3\n", "", "1-2 2-3"),
            ("p sp 3 3\na 1 2 7\n", "", "!cut off"),
            ("p edge 1000000000000 1\ne 1 2\n", "", "!limit"),
        ],
    );
}

#[test]
fn graphml() {
    let file = |keys: &str, body: &str| {
        format!("<?xml version='1.0'?>\n<graphml xmlns='x'>{keys}<graph>{body}</graph></graphml>")
    };
    let weight = "<key id='w' for='edge' attr.name='Weight'><default>2</default></key><key id='n' for='node' attr.name='name'/>";
    check(
        "g",
        &[
            (
                &file(
                    "",
                    "<edge source='a&amp;' target='b'/><node id='b'/><node id='a&amp;'/><node id='c'/>",
                ),
                "",
                "a&-b c",
            ),
            (
                &file(
                    weight,
                    "<edge source='a' target='b'/><edge source='b' target='c'><data key='w'> 0.5 </data></edge>",
                ),
                "",
                "a-b=2 b-c=1/2",
            ),
            (
                &file(
                    weight,
                    "<node id='n0'><data key='n'><![CDATA[<x>]]></data><graph><node id='in'/></graph></node>",
                ),
                "",
                "<x> in",
            ),
            (&file("", "<hyperedge/>"), "", "!HIF"),
            (&file("", "<node id='a'/><node id='a'/>"), "", "!line 2: two nodes"),
            (&file("", "<node id='&bomb;'/>"), "", "!invalid XML"),
            (&file("", &"<a>".repeat(200)), "", "!limit"),
            ("<graphml><graph><node id='a'/>", "", "!cut off"),
        ],
    );
}

#[test]
fn gexf() {
    let file = |edges: &str| {
        let attributes = "<attributes class='edge'><attribute id='0' title='cost'><default>9</default></attribute></attributes>";
        format!(
            "<gexf><graph>{attributes}<nodes><node id='0' label='Ann'/><node id='1'/><node id='2'/></nodes><edges>{edges}</edges></graph></gexf>"
        )
    };
    let costs = "<edge source='0' target='1'><attvalues><attvalue for='0' value='4'/></attvalues></edge><edge source='1' target='2'/>";
    check(
        "g",
        &[
            (
                &file("<edge source='0' target='1' weight='2.5'/><edge source='1' target='2'/>"),
                "",
                "Ann-1=5/2 1-2=1",
            ),
            (&file(costs), "", "Ann-1 1-2"),
            (&file(costs), "weight=cost", "Ann-1=4 1-2=9"),
            (&file("<edge source='0'/>"), "", "!lacks"),
        ],
    );
}

#[test]
fn node_link_json() {
    check(
        "g",
        &[
            (
                r#"{"nodes": [{"id": "a"}, {"id": 7}, {"id": "z"}], "links": [{"source": "a", "target": 7, "value": 0.30000000000000004}]}"#,
                "",
                "a-7=7500000000000001/25000000000000000 z",
            ),
            (
                r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}"#,
                "",
                "b-a",
            ),
            (
                r#"{"nodes": [{"id": 1}, {"id": 0}], "edges": [{"source": 1, "target": 0, "key": 0}]}"#,
                "",
                "1-0",
            ),
            (
                r#"{"nodes": [{"id": [0, 1]}], "edges": [{"source": [0,1], "target": "\u00e9"}]}"#,
                "",
                "[0,1]-é",
            ),
            (
                r#"{"elements": {"nodes": [{"data": {"id": "a"}}], "edges": [{"data": {"source": "a", "target": "b", "weight": "2"}}]}}"#,
                "",
                "a-b=2",
            ),
            (
                r#"{"graph": {"nodes": {"a": {}, "c": {}}, "edges": [{"source": "a", "target": "b"}]}}"#,
                "",
                "a-b c",
            ),
            (r#"[{"From": "a", "To": "b"}]"#, "", "a-b"),
            ("[[1, 2, 5], [2, 3, 6]]", "weight=3", "1-2=5 2-3=6"),
            ("[[0, 1, 1], [1, 0, 1], [1, 1, 0]]", "", "!matrix"),
            (r#"{"nodes": [], "adjacency": []}"#, "", "!node-link"),
            ("{\"links\": [\n{\"source\": 1}]}", "", "!line 2"),
            (&format!("{{\"links\": [{}", "[".repeat(100_000)), "", "!cut off"),
        ],
    );
}

#[test]
fn a_matrix_or_adjacency_list_is_never_taken_for_an_edge_list() {
    let matrices = [
        ("0 1 1\n1 0 0\n1 0 0\n", "1-2 1-3"),
        (",a,b,c\na,0,2,0\nb,2,0,0.5\nc,0,0.5,0\n", "a-b=2 b-c=1/2"),
        ("a b c\n0 1 0\n0 0 1\n0 0 0\n", "a-b b-c"),
        ("\"x\",\"y\"\n\"x\",0,3\n\"y\",3,0\n", "x-y=3"),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0-1 1-2"),
        ("user,p,q,r\nann,1,0,1\nbo,0,1,0\n", "ann-p ann-r bo-q"),
    ];
    for (content, expected) in matrices {
        check("g", &[(content, "", "!--format matrix"), (content, "format=matrix", expected)]);
    }
    for (content, expected) in [
        ("a b c\nb c\nd\n", "a-b a-c b-c d"),
        ("1 2 3\n2 1 3\n3 1 2\n", "1-2 1-3 2-3"),
        ("a: b\nb: c\n", "a-b b-c"),
    ] {
        check(
            "g",
            &[(content, "", "!--format adjacency-list"), (content, "format=adjacency-list", expected)],
        );
    }
}
