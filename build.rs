//! Tells Cargo about the shaders, and sizes the main thread's stack on Windows.

use std::env;

/// The main thread's stack on Linux and macOS. Windows gives 1 MB, and naga's parser recurses.
const STACK_BYTES: u32 = 8 << 20;

fn main() {
    // Cargo cannot see into `include_dir!`.
    println!("cargo::rerun-if-changed=wgsl");

    // A larger thread would not do, because a window's event loop belongs on the main one.
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let is_msvc = env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc");
        let flag = if is_msvc { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg-bins={flag}{STACK_BYTES}");
    }
}
