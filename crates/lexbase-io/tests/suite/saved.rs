//! Files as people and their programs save them.

use std::io::Write;

use crate::*;

const CLEAN: &str = "source,target,weight\nZoë,\"Smith, J\",1.5\n\"Smith, J\",Al B,1200\n";
const EXPECTED: &str = "Zoë-Smith, J=3/2 Smith, J-Al B=1200";

#[test]
fn encodings_and_line_ends() {
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let marked = format!("\u{feff}{CLEAN}");
    let latin: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    let texts = [
        marked.clone(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        format!("{}\x1a", CLEAN.trim_end()),
    ];
    let encoded = [
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(CLEAN, u16::to_le_bytes),
        latin,
    ];
    for content in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(outcome("g", content, ""), EXPECTED);
    }
    assert_eq!(outcome("g", b"\xc0 \xc1\n", "encoding=windows-1251"), "А-Б");
    assert!(load("g", b"\xc0 \xc1\n", "").notices()[0].contains("--encoding"));
}

#[test]
fn spreadsheet_habits() {
    let forms = [
        "Source;Target;Weight\nZoë;Smith, J;1,5\nSmith, J;Al B;1.200\n",
        "sep=;\nSOURCE;TARGET;WEIGHT\nZoë;Smith, J;1,50\nSmith, J;Al B;1 200\n",
        "Trades in May,,\n,,\nsource,target,weight\nZoë,\"Smith, J\",1.5\n,,\n\"Smith, J\",Al B,\"1,200\"\n,,\n",
        " weight , target , source ,\n 1.5 , \"Smith, J\" , Zoë\u{a0},\n1.2E+03,Al B,\"Smith, J\",\n",
        "\tsource\ttarget\tweight\n\tZoë\tSmith, J\t1.5\n\tSmith, J\tAl B\t1200\n",
    ];
    forms.iter().for_each(|form| check("g", &[(form, "", EXPECTED)]));
    check(
        "g",
        &[
            ("a b 0,5\nb c 2\n", "weight=3", "a-b=1/2 b-c=2"),
            ("My network\n1 2 5\n2 3 6\n", "", "1-2 2-3"),
            ("a b 1,200\n", "weight=3", "!decimal point"),
            ("from;to;weight\na;b;1,5\nb;c;2.5\n", "", "!one decimal mark"),
        ],
    );
}

pub(crate) fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn compressed_files_are_read_whole_or_not_at_all() {
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(CLEAN.as_bytes()).unwrap();
    for packed in [
        bzip2.finish().unwrap(),
        zstd::encode_all(CLEAN.as_bytes(), 1).unwrap(),
        zipped(&[("g.csv", CLEAN), ("__MACOSX/._g.csv", "")]),
    ] {
        assert_eq!(outcome("g", &packed, ""), EXPECTED);
        assert!(outcome("g", &packed[..packed.len() / 2], "").contains("cut off"));
    }
    assert_eq!(outcome("g.zip", zipped(&[("in/g.hgr", "1 3\n1 2 3\n")]), ""), "1-2-3");
    assert!(outcome("g", zipped(&[("a", "1 2"), ("b", "2 3")]), "").contains("2 files"));
}

#[test]
fn a_file_that_unpacks_without_end_is_refused() {
    let frame = zstd::encode_all(&vec![b'\n'; 1 << 24][..], 1).unwrap();
    assert!(outcome("g", frame.repeat(1000), "").contains("the limit"));
}

#[cfg(feature = "xlsx")]
#[test]
fn a_workbook_is_read_from_its_sheet_of_edges() {
    let text = |place: &str, text: &str| format!("<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>");
    let sheet = |cells: String| format!("<worksheet><sheetData><row>{cells}</row></sheetData></worksheet>");
    let edges = [
        text("B2", "A title"),
        text("B4", "From"),
        text("C4", "To"),
        text("D4", "Weight"),
        text("B5", "#a"),
        "<c r='C5'><v>7</v></c><c r='D5'><v>0.1</v></c>".into(),
    ];
    let relation = |id, kind, target| {
        format!(
            "<Relationship Id='{id}' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}' Target='{target}'/>"
        )
    };
    let workbook = zipped(&[
        (
            "_rels/.rels",
            &format!("<Relationships>{}</Relationships>", relation("w", "officeDocument", "xl/workbook.xml")),
        ),
        (
            "xl/workbook.xml",
            "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets><sheet name='Notes' r:id='a'/><sheet name='Edges' r:id='b'/></sheets></workbook>",
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &format!(
                "<Relationships>{}{}</Relationships>",
                relation("a", "worksheet", "worksheets/a.xml"),
                relation("b", "worksheet", "worksheets/b.xml")
            ),
        ),
        ("xl/worksheets/a.xml", &sheet(text("A1", "x") + &text("B1", "y"))),
        ("xl/worksheets/b.xml", &sheet(edges.concat())),
    ]);
    assert_eq!(outcome("g", &workbook, ""), "#a-7=1/10");
    let mut options = ReadOptions::default();
    options.sheet = Some("notes".into());
    assert_eq!(spelled(&read_bytes("g", &workbook, &options).unwrap()), "x-y");
}

#[test]
fn likely_mistakes_get_a_notice_or_an_error() {
    let cases = [
        ("from,to\nAl B,x\nal\u{a0}b,y\n", "differs only"),
        ("from,to\ne\u{301},x\né,y\n", "differs only"),
        ("1 2\n2 3\n3.0 1\n", "`3` and `3.0`"),
        ("from,to\na,NaN\n", "missing value"),
        ("from,to\n(id),(id)\n1,2\n2,3\n", "most labels are numbers"),
    ];
    for (content, words) in cases {
        assert!(load("g", content, "").notices().concat().contains(words), "{content}");
    }
    check(
        "g",
        &[("from,to\n1,2\n#N/A,3\n4,5\n", "", "!line 3"), ("Export\tMay\nid_1\tid_2\n1\t2\n", "", "1-2")],
    );
    assert!(outcome("g", b"Zo\xc3\xab a\nb\xff c\n", "").contains("line 2"));
}
