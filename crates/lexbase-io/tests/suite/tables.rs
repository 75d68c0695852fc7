//! Edge lists, CSV and TSV.

use std::io::Write;

use crate::*;

#[test]
fn separators_and_comments() {
    check(
        "g",
        &[
            ("# c\n% d\n1 2\n\n2\t3 # e\n#4 5\n", "", "1-2 2-3"),
            ("1, 2\n2 ,3\n", "", "1-2 2-3"),
            ("New York,Boston\nBoston,Los Angeles\n", "", "New York-Boston Boston-Los Angeles"),
            ("New York\tBoston, MA\nBoston, MA\tLA\n", "", "New York-Boston, MA Boston, MA-LA"),
            ("a|b\nb|c\n", "", "a-b b-c"),
            ("\"a b\" c\nc 'd e'\no'x c\n", "", "a b-c c-d e o'x-c"),
            ("from,to\n\"a,\"\"x\"\"\",\"b\nc\"\n", "", "a,\"x\"-b\nc"),
            ("source,target\n#rust,#go\n# note\n#go,c\n", "", "#rust-#go #go-c"),
            ("1 2 {'weight': 2.5, 'c': 1}\n2 3 {'weight': np.float64(1.0)}\n", "", "1-2=5/2 2-3=1"),
            ("1 2 {}\n2 3 {}\n", "", "1-2 2-3"),
        ],
    );
}

#[test]
fn headers() {
    check(
        "g",
        &[
            ("Weight,TARGET,note,Source\n2,b,,a\n", "", "a-b=2"),
            ("id_1,id_2\n0,1\n1,2\n", "", "0-1 1-2"),
            ("u v\n0 1\n", "", "0-1"),
            ("ann bo\ncy di\n", "", "ann-bo cy-di"),
            ("ann bo\ncy di\n", "header", "cy-di"),
            ("from to\nto a\n", "no-header", "from-to to-a"),
            (",x,y\n0,a,b\n1,b,c\n", "header", "a-b b-c"),
            (",source,target\n0,a,b\n", "", "a-b"),
            ("# source target weight\n1 2 3\n", "", "1-2=3"),
            ("p,q,n,r\na,b,4,c\n", "source=r target=2 weight=N", "c-b=4"),
            ("origin,destination,count\na,b,4\n", "", "a-b"),
            ("source,target,weight\na,b,-4\n", "unweighted", "a-b"),
            ("source,target\n", "", ""),
            ("source,target\na,b\n", "weight=cost", "!choose from `source`, `target`"),
        ],
    );
}

#[test]
fn size_lines() {
    check(
        "g",
        &[
            ("4 2\n1 2\n2 3\n", "", "1-2 2-3 4"),
            ("3 2\n0 1 5\n1 2 6\n", "weight=3", "0-1=5 1-2=6"),
            ("3 2\na b\nb c\n", "", "a-b b-c"),
            ("4 2\n1 2\n2 3\n", "no-header", "4-2 1-2 2-3"),
            ("1 2\n2 3\n3 4\n", "", "1-2 2-3 3-4"),
            ("3 3 2\n1 2\n2 3\n", "", "1-2 2-3"),
            ("3 9\n1 2 5\n2 3 6\n", "weight=3", "!cut off"),
        ],
    );
    assert!(load("g", "3 9\n1 2\n2 3\n", "").notices()[0].contains("cut off"));
}

#[test]
fn broken_files_are_errors() {
    check(
        "g",
        &[
            ("", "", "!empty"),
            ("# only\n", "", "!only comments"),
            ("\u{0}\u{1}\u{2}ELF", "", "!binary"),
            ("1 2\n2 3\n4", "", "!line 3: the row has 1 field"),
            ("from,to\na,\n", "", "!line 2: an end of the edge is empty"),
            ("from,to\na,b\nb,\"c", "", "!line 3: a quote is never closed"),
            ("from,to\na,b\nb,c,d\n", "", "!line 3"),
            ("from,to,weight\na,b,1\nb,c\n", "", "!line 3"),
        ],
    );
}

#[test]
fn gzip_is_found_by_content_and_must_be_whole() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(b"a b\nb c\n").unwrap();
    let packed = encoder.finish().unwrap();
    assert_eq!(outcome("g", &packed, ""), "a-b b-c");
    assert!(outcome("g", &packed[..packed.len() - 5], "").contains("cut off"));
}
