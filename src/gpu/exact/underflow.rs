//! Finds out how an adapter treats denormals, which no API reports.
//!
//! Flushing them in the shader doubles the cost of a step, and many adapters flush them anyway.

use super::operations::{OPERATIONS, evaluate, inputs};
use super::settings::{Exact, Underflow};
use crate::Result;
use crate::gpu::Gpu;

/// The operations that hand a float of any size to the adapter.
const AFFECTED: [&str; 8] =
    ["add", "subtract", "multiply", "compare", "equal", "min and max", "rounding", "to integer"];

impl Underflow {
    /// Returns the least help with which the adapter gives the same results as with all of it, on
    /// every pair of edge cases. Only the first call for a device waits.
    pub async fn of(gpu: &Gpu) -> Result<Self> {
        if let Some(&known) = gpu.underflow.get() {
            return Ok(known);
        }
        let affected = OPERATIONS.iter().copied().filter(|(name, _)| AFFECTED.contains(name));
        let (operations, edges) = (Vec::from_iter(affected), inputs(0));
        let results =
            |underflow| evaluate(gpu, Exact { keeps_bits: false, underflow }, &operations, &edges);
        let right = results(Self::Emulated).await?;
        for candidate in [Self::Native, Self::MendedProducts] {
            if results(candidate).await? == right {
                return Ok(*gpu.underflow.get_or_init(|| candidate));
            }
        }
        Ok(*gpu.underflow.get_or_init(|| Self::Emulated))
    }
}
