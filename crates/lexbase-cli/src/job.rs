//! What every command does around its solver: read, watch, write files, print.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use lexbase::{Control, Network};
use lexbase_io::{Dataset, Labels, OutputFormat, PendingFile, Table, WriteOptions};

use crate::args::{Input, Output, Usage};
use crate::json::Object;
use crate::progress::Display;
use crate::summary::{Summary, counted, printable};

/// One run of a command on one graph.
pub(crate) struct Job<'a> {
    input: &'a Input,
    output: &'a Output,
    data: Dataset,
    start: Instant,
    reading: Duration,
}

/// Files that are written but not yet in place. They are moved there together, once all are whole.
#[derive(Default)]
pub(crate) struct Files {
    pending: Vec<(PathBuf, PendingFile)>,
}

impl Files {
    pub(crate) fn write<T>(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> Result<T> {
        let _display = Display::start("writing");
        let (file, value) = PendingFile::write(path, write)?;
        self.pending.push((path.into(), file));
        Ok(value)
    }
}

impl<'a> Job<'a> {
    /// Checks that `-o` and the `other` files can be written, then reads the graph.
    pub(crate) fn start(input: &'a Input, output: &'a Output, other: &[&Option<PathBuf>]) -> Result<Self> {
        if let Some(Err(error)) = output.path.as_deref().map(OutputFormat::of) {
            return Err(Usage(error.to_string()).into());
        }
        let mut taken: Vec<_> =
            std::iter::once(&input.file).chain(&input.vertex_weights).map(|path| identity(path)).collect();
        for path in other.iter().copied().chain([&output.path]).flatten() {
            if taken.contains(&identity(path)) {
                return Err(Usage(format!(
                    "{} would be overwritten while it is in use; choose another path",
                    path.display()
                ))
                .into());
            }
            taken.push(identity(path));
            PendingFile::check(path)?;
        }
        let start = Instant::now();
        let display = Display::start("reading");
        let data = lexbase_io::read(&input.file, &input.read_options())?;
        drop(display);
        data.notices().iter().for_each(|text| notice(text));
        Ok(Self { input, output, data, start, reading: start.elapsed() })
    }

    pub(crate) fn network(&self) -> Network<'_> {
        self.data.network()
    }

    pub(crate) fn labels(&self) -> &Labels {
        self.data.labels()
    }

    /// Vertex names for certificates.
    pub(crate) fn names(&self) -> impl Fn(u32) -> String {
        |vertex| self.labels().get(vertex).into_owned()
    }

    /// Runs a solver with a progress line.
    pub(crate) fn solve<T>(&self, solver: impl FnOnce(Control) -> lexbase::Result<T>) -> Result<T> {
        let display = Display::start("solving");
        let hook = |progress| {
            display.update(progress);
            ControlFlow::Continue(())
        };
        Ok(solver(Control::with_hook(&hook))?)
    }

    /// Whether `-o` was given.
    pub(crate) fn wants_table(&self) -> bool {
        self.output.path.is_some()
    }

    /// Writes the file of `-o`, if there is one.
    pub(crate) fn write_table(&self, files: &mut Files, table: &Table) -> Result<()> {
        let Some(path) = &self.output.path else { return Ok(()) };
        let mut options = WriteOptions::default();
        options.raw_labels = self.output.raw_labels;
        let format = OutputFormat::of(path)?;
        files.write(path, |out| table.write(format, &options, out))?.iter().for_each(|text| notice(text));
        Ok(())
    }

    /// Puts the files in place and prints the result, as JSON or for a person.
    pub(crate) fn finish(
        &self,
        files: Files,
        exact: bool,
        json: impl FnOnce(&mut Object) -> io::Result<()>,
        summary: impl FnOnce(&mut Summary),
    ) -> Result<()> {
        let mut written = Vec::new();
        for (path, file) in files.pending {
            file.commit()?;
            written.push(path.display().to_string());
        }
        let network = self.network();
        if self.output.json {
            let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
            let mut object = Object::new(&mut out);
            object
                .field("vertices", network.vertex_count())?
                .field("edges", network.edge_count())?
                .field("exact", exact)?;
            for (key, weights) in
                [("edge_rounding", network.edge_weights()), ("vertex_rounding", network.vertex_weights())]
            {
                if let Some(error) = weights.and_then(|weights| weights.rounding_error()) {
                    object.field(key, error.to_string())?;
                }
            }
            json(&mut object)?;
            object.close()?;
            return Ok(out.flush()?);
        }
        let mut text = Summary::default();
        text.line("File", format!("{}: {}", self.input.file.display(), self.data.description()));
        text.line(
            "Graph",
            format!(
                "{}, {}",
                counted(network.vertex_count(), "vertex"),
                counted(network.edge_count(), "edge")
            ),
        );
        if !network.is_exact() {
            text.line("", "Weights were rounded, so what follows is not exact.");
        }
        summary(&mut text);
        if !written.is_empty() {
            text.line("Wrote", written.join(", "));
        }
        text.line(
            "Time",
            format!(
                "{:.3} s, of which reading {:.3} s",
                self.start.elapsed().as_secs_f64(),
                self.reading.as_secs_f64()
            ),
        );
        Ok(anstream::stdout().write_all(text.0.as_bytes())?)
    }
}

pub(crate) fn notice(text: &str) {
    _ = writeln!(io::stderr(), "note: {}", printable(text));
}

/// One spelling for all paths to a file, which need not exist.
fn identity(path: &Path) -> PathBuf {
    let in_folder =
        || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
