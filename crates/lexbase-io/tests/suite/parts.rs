//! Folders of parts, and packed files.

use std::io::Write;

use crate::saved::zipped;
use crate::*;

fn folder(files: &[(&str, &str)], flags: &str) -> String {
    let root = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    lexbase_io::read(root.path(), &options(flags))
        .map_or_else(|error| error.to_string(), |data| spelled(&data))
}

#[test]
fn a_folder_is_one_table_and_its_subfolders_add_columns() {
    let files = [
        ("year=2023/part-0.csv", "src,dst\na,b\n"),
        ("year=2023/part-1.csv", ""),
        ("year=2024/part-0.csv", "dst,src\nc,b\n"),
        ("year=2024/part-1.csv", "src,dst\n"),
        ("year=2024/.part-0.csv.crc", "x y\n"),
        ("_SUCCESS", "x y\n"),
        ("README.md", "x y\n"),
    ];
    assert_eq!(folder(&files, ""), "a-b b-c");
    assert_eq!(folder(&files, "where=year>2023 weight=year"), "b-c=2024");
    assert_eq!(
        folder(&[("src=a%2Fb/0.csv", "dst,weight\nc,2\n"), ("src=c/0.csv", "dst,weight\nd,3\n")], ""),
        "a/b-c=2 c-d=3"
    );
    assert_eq!(folder(&[("0", "1 2\n2 3\n"), ("1", "3 1\n")], ""), "1-2 2-3 3-1");
    assert_eq!(
        folder(&[("0.json", "{\"src\":1,\"dst\":2}\n"), ("1.json", "{\"src\":2,\"dst\":3}\n")], ""),
        "1-2 2-3"
    );
}

#[test]
fn a_faulty_part_is_named() {
    assert!(
        folder(&[("a.csv", "src,dst\na,b\n"), ("b.csv", "src,dst\nb,c\nc,\n")], "").contains("b.csv, line 3")
    );
    assert!(
        folder(&[("edges.csv", "src,dst\na,b\n"), ("nodes.csv", "id,name\na,Ann\n")], "")
            .contains("nodes.csv: this part has `id`, `name`")
    );
    assert!(folder(&[("a.csv", "1,2\n"), ("nodes.csv", "id,name\n1,Ann\n")], "").contains("nodes.csv"));
    assert!(folder(&[("_delta_log/0.json", "{}"), ("a.csv", "a,b\n")], "").contains("Delta"));
    assert!(folder(&[("_SUCCESS", "")], "").contains("no parts"));
}

#[test]
fn xz_padded_gzip_and_a_zip_with_a_readme() {
    let mut xz = liblzma::write::XzEncoder::new(Vec::new(), 1);
    xz.write_all(b"a b\n").unwrap();
    let xz = xz.finish().unwrap();
    assert_eq!(outcome("g", &xz, ""), "a-b");
    assert!(outcome("g", &xz[..xz.len() - 5], "").contains("cut off"));

    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    assert_eq!(
        outcome("g", [gzip("a b\n"), vec![0; 9], gzip("b c\n"), vec![0; 500]].concat(), ""),
        "a-b b-c"
    );
    assert!(outcome("g", [gzip("a b\n"), b"junk".to_vec()].concat(), "").contains("damaged"));
    assert_eq!(
        outcome("g.zip", zipped(&[("readme.html", "<p>"), ("g/LICENSE", "x"), ("g/g.edges", "a b\n")]), ""),
        "a-b"
    );
}
