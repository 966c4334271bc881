//! An exclusive prefix sum over a buffer, mirroring `wgsl/common/scan.wgsl`.

use super::{Bindings, Buffer, ComputePass, Kernel, Prelude};
use crate::Result;

const LANES: u32 = 64;
/// The number of `vec4u`s that one lane adds up.
const QUADS: u32 = 8;
/// The number of values that one workgroup scans.
const BLOCK: u32 = LANES * QUADS * 4;

#[derive(Debug)]
pub(crate) struct Scan {
    /// The values, which are scanned in place. The buffer is padded to whole blocks.
    pub values: Buffer<u32>,
    blocks: u32,
    sum_blocks: Kernel,
    scan_blocks: Kernel,
}

impl Scan {
    /// Makes a buffer of at least `len` values, and its scratch buffer.
    pub fn new(
        bindings: &mut Bindings,
        [name, scratch]: [&'static str; 2],
        len: u32,
    ) -> Result<Self> {
        let blocks = len.div_ceil(BLOCK).max(1);
        let values = bindings.storage(name, blocks * BLOCK);
        let block_sums = bindings.storage::<u32>(scratch, blocks);

        let mut local = Bindings::new(&bindings.gpu, Prelude::new());
        local.prelude.number("SCAN_LANES", LANES).number("SCAN_QUADS", QUADS);
        local.bind("values", values.raw());
        local.bind("block_sums", block_sums.raw());
        let [sum_blocks, scan_blocks] =
            local.kernels("common/scan.wgsl", ["sum_blocks", "scan_blocks"])?;
        Ok(Self { values, blocks, sum_blocks, scan_blocks })
    }

    pub fn record(&self, pass: &mut ComputePass) {
        if self.blocks > 1 {
            self.sum_blocks.dispatch(pass, [self.blocks, 1, 1]);
        }
        self.scan_blocks.dispatch(pass, [self.blocks, 1, 1]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shader_tests::gpu;

    #[test]
    fn sums_any_length_over_poisoned_scratch() {
        let gpu = gpu();
        for len in [1, 5, BLOCK - 1, BLOCK, BLOCK + 1, LANES * BLOCK, LANES * BLOCK + 1, 3_000_001]
        {
            let mut bindings = Bindings::new(&gpu, Prelude::new());
            let scan = Scan::new(&mut bindings, ["counts", "scratch"], len).unwrap();
            for binding in &bindings.all {
                let wgpu::BindingResource::Buffer(bound) = binding.resource() else { continue };
                gpu.queue().write_buffer(
                    bound.buffer,
                    0,
                    &vec![0xab; bound.buffer.size() as usize],
                );
            }
            let counts: Vec<u32> = (0..len).map(|i| i.wrapping_mul(2_654_435_761) >> 28).collect();
            scan.values.write(&gpu, &counts);
            gpu.record("scan", |recorder| recorder.compute("scan", |pass| scan.record(pass)));

            let sum_before =
                |sum: &mut u32, count: &u32| Some(std::mem::replace(sum, *sum + count));
            let expected: Vec<u32> = counts.iter().scan(0, sum_before).collect();
            assert!(scan.values.read(&gpu, len).unwrap() == expected, "{len} values");
        }
    }
}
