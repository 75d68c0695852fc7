//! Names and attributes of nodes and edges: how they are read, and that results keep them.

use lexbase_io::{Cell, OutputFormat, Rows, Table, WriteOptions};

use crate::*;

const CYTOSCAPE: &str = r#"{"elements": [{"data": {"id": "63", "name": "TP53"}, "position": {"x": 1, "y": 2}},
    {"data": {"id": "64", "name": "MDM2"}}, {"data": {"id": "e", "source": "63", "target": "64"}}]}"#;

#[test]
fn ids_stay_the_labels_unless_names_are_asked_for() {
    let yed = "<graphml><key for='node' id='d' yfiles.type='nodegraphics'/><graph><node id='n0'><data key='d'>\
        <y:ShapeNode><y:NodeLabel>Ann<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node><node id='n1'/>\
        <edge source='n0' target='n1'/></graph></graphml>";
    check(
        "g",
        &[
            (CYTOSCAPE, "", "63-64"),
            (CYTOSCAPE, "label=name", "TP53-MDM2"),
            (CYTOSCAPE, "label=symbol", "!takes `id`, `name`"),
            (yed, "", "n0-n1"),
            (yed, "label=label", "Ann-n1"),
            ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", "label=id", "1-2"),
            ("a b\n", "label=name", "!does not apply"),
        ],
    );
    check_notices("g", &[(CYTOSCAPE, "", "--label name"), (yed, "", "--label label")]);
    assert_eq!(load("g", CYTOSCAPE, "").display_labels().get(1), "MDM2");
}

#[test]
fn json_dialects() {
    let numbered =
        r#"{"nodes": [{"name": 1}, {"name": 2}, {"name": 0}], "edges": [{"source": 0, "target": 1}]}"#;
    check(
        "g",
        &[
            (
                r#"{"graphs": [{"nodes": {"a": {}}, "edges": [{"source": "a", "target": "b", "metadata": {"weight": 5}}]}]}"#,
                "",
                "a-b=5",
            ),
            (
                r#"{"nodes": [{"id": "NaN", "x": NaN, "y": -Infinity}], "links": [{"source": "NaN", "target": "b"}]}"#,
                "",
                "NaN-b",
            ),
            (r#"{"links": [{"source": "a", "target": "b", "weight": NaN}]}"#, "", "!NaN"),
            (r#"[{"id": 5, "payer": "a", "payee": "b"}]"#, "", "a-b"),
            (numbered, "", "1-2 0"),
            (numbered, "label=name", "0-1 2"),
        ],
    );
    check_notices("g", &[(numbered, "", "--label name")]);
}

#[test]
fn details_of_the_older_formats() {
    let graphml =
        |body: &str| format!("<graphml><key id='w' attr.name='weight'/><graph>{body}</graph></graphml>");
    check(
        "g",
        &[
            (
                "graph [ node [ id 1 label \"M&uuml;ller &c\" ] edge [ source 1 target 2 ] ]",
                "",
                "Müller &c-2",
            ),
            (
                &graphml(
                    "<edge source='a' target='b'><data key='w'><!-- km -->1<![CDATA[2]]>&#51;</data></edge>",
                ),
                "",
                "a-b=123",
            ),
            ("*Vertices 2\n*Edges\n1 2 NaN\n", "", "!NaN"),
            ("*Vertices 2\n*Edges\n1 2 inf\n", "", "!inf"),
            ("*Partition p\n*Vertices 2\n1\n1\n*Network n\n*Vertices 3\n*Edges\n1 2\n", "", "1-2 3"),
            ("A title\n*Vertices 2\n*Edges\n1 2\n", "", "1-2"),
            ("% bip unweighted\n% 1 2 2\n1 1\n", "", "left:1-right:1 left:2 right:2"),
        ],
    );
    check("g.graph", &[("3 7 100\n1 2 3\n1 3\n1 2\n", "keep-loops", "1 1-2 1-3 2-3")]);
    let sized = [
        graphml("<node id='a'><data key='w'>2</data></node><node id='b'><data key='w'>3</data></node>"),
        "graph [ node [ id 1 weight 2 ] node [ id 2 weight 3 ] ]".into(),
        r#"{"nodes": [{"id": 1, "weight": 2}, {"id": 2, "weight": 3}], "links": []}"#.into(),
    ];
    for file in sized {
        assert_eq!(load("g", &file, "declared").network().vertex_weights().unwrap().total(), 5.into());
    }
}

fn written(data: &Dataset, rows: Rows, format: OutputFormat) -> (String, Vec<String>) {
    let mut bytes = Vec::new();
    let table = Table::new(data, rows, &["layer"], &|row, _| Cell::Count(row as u64 + 1));
    let notices = table.write(format, &WriteOptions::default(), &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), notices)
}

#[test]
fn results_are_written_on_the_files_own_graph() {
    let gexf = "<gexf><graph defaultedgetype='directed'><attributes class='node'><attribute id='0' title='layer' type='string'/></attributes>\
        <nodes><node id='7' label='A &amp; B'><attvalues><attvalue for='0' value='top'/></attvalues><viz:position x='1.5' y='-2'/></node>\
        <node id='9' label='C'/></nodes><edges><edge id='e1' source='7' target='9' weight='2'/><edge id='e2' source='9' target='7' weight='3'/>\
        <edge id='e3' source='9' target='9'/></edges></graph></gexf>";
    let data = load("g", gexf, "");
    for format in [OutputFormat::Gexf, OutputFormat::GraphMl] {
        let (text, notices) = written(&data, Rows::Vertices(&[0, 1]), format);
        assert!(
            notices[0].contains("`layer_input`")
                && text.contains("\"directed\"")
                && text.contains("id=\"e2\""),
            "{text}"
        );
        check(
            "g",
            &[
                (&text, "", "A & B-C=5"),
                (&text, "label=id multigraph keep-loops", "7-9=2 9-7=3 9=1"),
                (&text, "label=layer_input", "top-9=5"),
                (&text, "label=layer", "1-2=5"),
            ],
        );
        // The position survives the other format too.
        let again = written(&load("g", &text, ""), Rows::Vertices(&[0]), OutputFormat::Gexf).0;
        assert!(again.contains(r#"<viz:position x="1.5" y="-2" z="0"/>"#), "{again}");
        check(
            "g",
            &[(
                &written(&data, Rows::Edges(&[0]), format).0,
                "weight=layer multigraph",
                "A & B-C=1 C-A & B=1",
            )],
        );
    }
    let text = written(&load("g", CYTOSCAPE, ""), Rows::Vertices(&[0, 1]), OutputFormat::Gexf).0;
    assert!(text.contains(r#"<node id="63" label="TP53">"#) && text.contains(r#"x="1" y="2""#), "{text}");
}
