//! The choices that change how fast an exact shader runs, but none of its arithmetic.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exact {
    /// Whether storing a float or casting it must change no bit, which makes every operation
    /// slower. A shader that keeps an integer in a float needs this.
    pub keeps_bits: bool,
    pub underflow: Underflow,
}

/// How much help an adapter needs with numbers below 2^-126, which exact arithmetic takes as zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Underflow {
    /// It needs none.
    Native,
    /// It flushes denormals, but has another rule for a product that rounds up to 2^-126.
    MendedProducts,
    /// The shader does it all, which is right on every adapter.
    Emulated,
}

impl Exact {
    /// The constants that `wgsl/exact/primitives.wgsl` reads.
    pub(in crate::gpu) fn wgsl(self) -> String {
        let switches = [
            ("KEEPS_BITS", self.keeps_bits),
            ("MENDS_PRODUCTS", self.underflow != Underflow::Native),
            ("FLUSHES_OPERANDS", self.underflow == Underflow::Emulated),
        ];
        switches.map(|(name, is_on)| format!("const EXACT_{name} = {is_on};")).join("\n")
    }
}
