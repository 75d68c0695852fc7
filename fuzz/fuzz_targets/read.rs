//! The readers of text and of Arrow files, and the writers that keep their attributes.
//!
//! The first byte picks the format or detection, and the next two the options.

#![no_main]

use lexbase::Merge;
use lexbase_io::{
    Cell, Format, OutputFormat, ReadOptions, Rows, Table, VertexWeights, WriteOptions, read_bytes,
};

// The reader turns Arrow's panics on damaged files into errors. Any panic that gets out is still a finding.
libfuzzer_sys::fuzz_target!(init: std::panic::set_hook(Box::new(|_| {})), |input: &[u8]| {
    let [format, flags, more, content @ ..] = input else { return };
    let flag = |bit: u8| u16::from_le_bytes([*flags, *more]) >> bit & 1 == 1;
    let mut options = ReadOptions::default();
    options.format = Format::ALL.get(usize::from(format % 32)).copied();
    options.header = flag(0).then_some(flag(1));
    options.weight = flag(2).then(|| "3".into());
    options.source = (flag(1) && !flag(0)).then(|| "2".into());
    options.vertex_weights = flag(3).then_some(VertexWeights::Declared);
    (options.unweighted, options.multigraph, options.keep_loops, options.bipartite) =
        (flag(4), flag(5), flag(6), flag(7));
    options.skip_incomplete = flag(8);
    options.separator = flag(9).then(|| if flag(10) { "::" } else { "é" }.into());
    options.label = (flag(10) && !flag(9)).then(|| "label".into());
    options.merge = flag(11).then_some(if flag(12) { Merge::Mean } else { Merge::Sum });
    let conditions = [(13, "3>=1"), (14, "weight!=2"), (15, "2<2024-01-01")].into_iter();
    options.conditions =
        conditions.filter(|&(bit, _)| flag(bit)).map(|(_, text)| text.parse().unwrap()).collect();
    if let Ok(data) = read_bytes(["g", "g.graph"][usize::from(format >> 7)], content, &options) {
        let labels = data.labels();
        assert_eq!(labels.len(), data.network().vertex_count());
        if labels.len() < 1000 {
            assert_eq!(
                labels.iter().collect::<std::collections::HashSet<_>>().len(),
                labels.len(),
                "labels differ"
            );
            let edges = Vec::from_iter(0..data.network().edge_count().min(1000) as u32);
            let table = Table::new(&data, Rows::Edges(&edges), &["layer"], &|_, _| Cell::Count(1));
            for format in [OutputFormat::GraphMl, OutputFormat::Gexf] {
                _ = table.write(format, &WriteOptions::default(), &mut std::io::sink());
            }
        }
    }
});
