//! What the command promises at the edges: bounds, rounded weights, and runs that must end.

use crate::Folder;

#[test]
fn a_printed_upper_bound_is_rounded_up() {
    let out = Folder::with("a b 2\nb c 2\n").run("densest g.txt --weight 3 --method fista").out;
    assert!(out.contains("no set is denser than 1.33334"), "{out}");
}

#[test]
fn an_epsilon_out_of_reach_stops_with_a_notice() {
    let run =
        Folder::with("a b 1000000\n").run("decompose g.txt --weight 3 --method fista --epsilon 0.01 --json");
    assert!(run.out.contains(r#""stopped":"precision""#) && run.err.contains("below what floating point"));
}

#[test]
fn rounded_weights_are_named_in_the_output_and_allowed_for_by_cut() {
    let folder = Folder::with("a b 1e-50\nb c 1\nb a 2e-50\nc d 1e-45\n");
    let cut = folder.json("cut g.txt --weight 3");
    let right = format!("3/1{}", "0".repeat(50));
    assert!(cut["value"] == *right && cut["lower_bound"] == *right && cut["exact"] == false, "{cut}");
    folder.json("decompose g.txt --weight 3 --certificate proof");
    assert!(folder.run("verify g.txt proof --weight 3").out.contains("for the rounded weights"));
    folder.json("report g.txt --weight 3 -o page.html");
    assert!(folder.read("page.html").contains("<dt>Weights</dt><dd><b>rounded"));
}

#[test]
#[cfg(target_os = "linux")]
fn too_little_memory_is_a_refusal() {
    let folder = Folder::with("*Vertices 20000000\n*Edges\n1 2\n");
    let script =
        format!("ulimit -v 500000; exec '{}' decompose g.txt --threads 2", env!("CARGO_BIN_EXE_lexbase"));
    let run =
        std::process::Command::new("sh").args(["-c", &script]).current_dir(folder.0.path()).output().unwrap();
    assert_eq!(run.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&run.stderr).contains("not enough memory"));
}
