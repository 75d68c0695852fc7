//! Every text reader. The first byte picks the format or detection, and the second the options.

#![no_main]

use lexbase_io::{Format, ReadOptions, VertexWeights, read_bytes};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [format, flags, content @ ..] = input else { return };
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let mut options = ReadOptions::default();
    options.format = Format::ALL.get(usize::from(format % 32)).copied();
    options.header = flag(0).then_some(flag(1));
    options.weight = flag(2).then(|| "3".into());
    options.source = (flag(1) && !flag(0)).then(|| "2".into());
    options.vertex_weights = flag(3).then_some(VertexWeights::Declared);
    (options.unweighted, options.multigraph, options.keep_loops, options.bipartite) =
        (flag(4), flag(5), flag(6), flag(7));
    if let Ok(data) = read_bytes(["g", "g.graph"][usize::from(format >> 7)], content, &options) {
        let labels = data.labels();
        assert_eq!(labels.len(), data.network().vertex_count());
        if labels.len() < 1000 {
            assert_eq!(
                labels.iter().collect::<std::collections::HashSet<_>>().len(),
                labels.len(),
                "labels differ"
            );
        }
    }
});
