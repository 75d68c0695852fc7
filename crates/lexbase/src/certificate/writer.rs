//! Writes the lines of a certificate.

use std::io::{self, Write};

use ethnum::U256;

use super::{Claim, MAGIC, VERSION, escape, fingerprint, numbering};
use crate::{Control, Network, Result};

pub(crate) struct Writer<'a> {
    out: &'a mut dyn Write,
    control: Control<'a>,
    lines: usize,
    buffer: Vec<u8>,
    /// The certificate's number for each vertex.
    number: Vec<u32>,
}

impl<'a> Writer<'a> {
    /// Writes the head. The vertices must then be declared in the given order.
    pub(crate) fn start(
        kind: Claim,
        network: Network,
        order: &[u32],
        out: &'a mut dyn Write,
        control: Control<'a>,
    ) -> io::Result<Self> {
        let number = numbering(order);
        writeln!(out, "{MAGIC} {VERSION} {}", kind.word())?;
        writeln!(
            out,
            "graph {} {} {} {} {}",
            network.vertex_count(),
            network.edge_count(),
            network.edge_units().exponent,
            network.vertex_units().exponent,
            fingerprint(network, &number)
        )?;
        Ok(Self { out, control, lines: 0, buffer: Vec::new(), number })
    }

    /// Reports progress, and fails if the work is cancelled.
    pub(crate) fn poll(&self) -> Result<()> {
        self.control.report("writing the certificate", self.lines, None)
    }

    /// Starts a line.
    pub(crate) fn word(&mut self, word: &str) -> &mut Self {
        self.buffer.extend_from_slice(word.as_bytes());
        self
    }

    pub(crate) fn number(&mut self, value: impl Into<U256>) -> &mut Self {
        let value = value.into();
        self.buffer.push(b' ');
        match u64::try_from(value) {
            Ok(small) => self.word(itoa::Buffer::new().format(small)),
            Err(_) => self.word(&value.to_string()),
        }
    }

    pub(crate) fn vertex(&mut self, vertex: u32) -> &mut Self {
        self.number(self.number[vertex as usize])
    }

    pub(crate) fn declare(&mut self, label: &str) -> io::Result<()> {
        self.word("v ").word(&escape(label)).end_line()
    }

    pub(crate) fn end_line(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        if self.lines.is_multiple_of(4096) {
            self.poll().map_err(io::Error::other)?;
        }
        self.lines += 1;
        if self.buffer.len() >= 1 << 16 {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.word("end\n");
        self.out.write_all(&self.buffer)?;
        self.out.flush()
    }
}
