//! The verifier rejects all that is not a proof.

use lexbase::*;

use crate::samples::*;

fn certificate(graph: &Graph) -> String {
    let mut text = Vec::new();
    optimal_orientation(graph, Control::default()).unwrap().write_certificate(name, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub(crate) fn rejection(graph: &Graph, text: &str) -> String {
    match verify(graph, name, text.as_bytes()) {
        Err(Error::Rejected(why)) => why,
        other => panic!("{other:?} for\n{text}"),
    }
}

/// The text with one number raised, or one line dropped or doubled, or cut short, in every way.
pub(crate) fn alterations(text: &str) -> Vec<String> {
    let lines: Vec<_> = text.lines().collect();
    let with = |at: usize, middle: &[&str]| [&lines[..at], middle, &lines[at + 1..]].concat().join("\n");
    let mut altered: Vec<String> =
        (0..text.trim_end().len()).step_by(3).map(|end| text[..end].into()).collect();
    for (at, line) in lines.iter().enumerate() {
        altered.extend([with(at, &[]), with(at, &[line, line])]);
        let fields: Vec<_> = line.split(' ').collect();
        for (field, number) in fields
            .iter()
            .enumerate()
            .filter_map(|(field, text)| Some((field, text.parse::<Fraction>().ok()?)))
        {
            let raised = (number + 1.into()).to_string();
            altered
                .push(with(at, &[&[&fields[..field], &[&*raised], &fields[field + 1..]].concat().join(" ")]));
        }
    }
    altered
}

#[test]
fn every_alteration_is_rejected() {
    for_seeds(60, |rng| {
        let graph = any_graph(rng, 7, 14);
        // `0/2` for `0/1` is the same claim, spelled otherwise.
        for text in alterations(&certificate(&graph)).iter().filter(|text| !text.contains("layer 0 2")) {
            rejection(&graph, text);
        }
    });
}

#[test]
fn a_certificate_for_another_graph_is_rejected() {
    let graph = |last| Graph::new(5, clique(0..4).chain([last]).collect()).unwrap();
    // The layers and shares fit both, so only the fingerprint tells them apart.
    assert!(rejection(&graph([0, 4]), &certificate(&graph([1, 4]))).starts_with("same graph"));
    let heavier = graph([0, 4]).with_edge_weights(Weights::from_integers([10; 7])).unwrap();
    assert!(rejection(&heavier, &certificate(&graph([0, 4]))).starts_with("same graph"));
}

#[test]
fn a_rejection_names_its_condition() {
    let graph = Graph::new(3, vec![[0, 1], [1, 2]]).unwrap();
    let head = certificate(&graph).lines().take(2).collect::<Vec<_>>().join("\n");
    let condition = |body: &str| {
        rejection(&graph, &format!("{head}\n{}\nend\n", body.replace(';', "\n")))
            .split(':')
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(condition("layer 2 3;v 0;v 1;v 2;e 0 1 1 2;e 1 1 2 2"), "loads");
    assert_eq!(condition("layer 2 3;v 0;v 1;v 2;e 0 2 1 2;e 1 0 2 2"), "shares");
    assert_eq!(condition("layer 1 2;v 0;v 1;layer 1 1;v 2;e 0 1 1 1"), "order");
    assert_eq!(condition("layer 1 1;v 0;v 1;layer 0 1;v 2;e 0 1 1 0;e 1 1 2 0"), "direction");
    assert_eq!(condition("layer 2 0;v 0;v 1;v 2"), "format");
}

#[test]
fn names_carry_a_certificate_to_another_numbering() {
    let names = ["a b", "line\nbreak\\n", ""];
    let mut text = Vec::new();
    let graph = Graph::new(3, vec![[0, 1], [0, 1], [1, 0], [1, 2]]).unwrap();
    let orientation = optimal_orientation(&graph, Control::default()).unwrap();
    orientation.write_densest_certificate(|vertex| names[vertex as usize].into(), &mut text).unwrap();
    let reversed = Graph::new(3, vec![[0, 1], [2, 1], [2, 1], [2, 1]]).unwrap();
    let Ok(Verified::Densest(densest)) = verify(&reversed, |vertex| names[2 - vertex as usize].into(), &text)
    else {
        panic!()
    };
    assert_eq!((densest.members(), densest.density()), (&[1, 2][..], &Fraction::new(3, 2)));
}

#[test]
fn writing_and_verifying_can_be_cancelled() {
    let graph = grid(9, 9);
    let stop = |_| std::ops::ControlFlow::Break(());
    let stop = Control::with_hook(&stop);
    let is_cancelled =
        |outcome: std::io::Result<()>| outcome.unwrap_err().downcast().ok() == Some(Error::Cancelled);
    let orientation = optimal_orientation(&graph, Control::default()).unwrap();
    let (loads, mut text) = (trees::ideal_loads(&graph, Control::default()).unwrap(), Vec::new());
    assert!(is_cancelled(orientation.write_certificate_with(name, Vec::new(), stop)));
    assert!(is_cancelled(orientation.write_densest_certificate_with(name, Vec::new(), stop)));
    assert!(is_cancelled(loads.write_certificate_with(&graph, name, Vec::new(), stop)));
    loads.write_certificate(&graph, name, &mut text).unwrap();
    for text in [text, certificate(&graph).into_bytes()] {
        assert_eq!(verify_with(&graph, name, &text, stop), Err(Error::Cancelled));
    }
}
