//! Takes a film's frames from the GPU to its file, without waiting for either.

use super::Film;
use crate::Result;
use crate::gpu::Gpu;
use crate::output::offscreen::PictureQueue;
use crate::output::writer::Writer;

pub(crate) struct FilmWriter {
    /// Each picture that is requested here becomes a frame.
    pub pictures: PictureQueue,
    writer: Writer<Film>,
    /// The pictures are this many times the film's size.
    supersample: u32,
}

impl FilmWriter {
    pub fn start(gpu: &Gpu, film: Film, supersample: u32) -> Result<Self> {
        Ok(Self { pictures: PictureQueue::new(gpu), writer: Writer::start(film)?, supersample })
    }

    /// Hands the pictures that have arrived to the thread that encodes them. With `wait`, it blocks
    /// until all have been encoded, so all must have been submitted.
    pub fn collect(&mut self, wait: bool) -> Result<()> {
        while let Some(copy) = self.pictures.take(wait)? {
            let supersample = self.supersample;
            self.writer.send(copy.bytes(), move |film| {
                film.add(copy.decode()?.downsampled(supersample))
            })?;
        }
        self.writer.check(wait)
    }

    pub fn finish(mut self) -> Result<()> {
        self.collect(true)?;
        self.writer.finish()?.finish()
    }
}
