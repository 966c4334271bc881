//! Cargo cannot see into `include_dir!`, so this tells it that the shaders are source too.

fn main() {
    println!("cargo::rerun-if-changed=wgsl");
}
