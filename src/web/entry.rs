//! Where the page starts: it reads its address, and does what that asks.

use std::path::Path;

use wasm_bindgen::prelude::wasm_bindgen;

use super::address::{Address, Run};
use super::{bridge, feed, timing, viewer};
use crate::document::text;
use crate::{Error, Gpu, GpuOptions, Result, Scene, platform, verify};

/// Runs the page whose address has this query and fragment. `adapter` is the browser's name for the
/// GPU, which wgpu does not learn.
#[wasm_bindgen]
pub async fn run(query: String, fragment: String, adapter: String) {
    std::panic::set_hook(Box::new(|panic| {
        bridge::show_error(&format!("{panic}\n\nThis is a fault in baitball. Please report it."));
    }));
    platform::set_adapter_name(adapter);
    if let Err(error) = execute(&query, &fragment).await {
        bridge::show_error(&error.to_string());
    }
}

async fn execute(query: &str, fragment: &str) -> Result<()> {
    let Address { run, scene, mut overrides, only, files, mut warnings } =
        Address::parse(query, fragment)?;
    if run == Run::Verify {
        return verify(only, &warnings).await;
    }
    for (name, bytes) in files {
        platform::store(Path::new(&name), Ok(bytes.into()));
    }
    if let Some(address) = &overrides.feed {
        overrides.feed = Some(feed::fetch(address).await?);
    }
    let scene = Scene::load(scene, &overrides)?;
    warnings.extend_from_slice(scene.warnings());
    match run {
        Run::Time => timing::run(&scene, &warnings).await,
        _ => viewer::run(scene, overrides.feed, warnings).await,
    }
}

async fn verify(only: Option<String>, warnings: &[String]) -> Result<()> {
    let names = verify::check_names();
    if let Some(only) = only.as_deref().filter(|only| !names.contains(only)) {
        let problem = format!("there is no such check. {}", text::suggest(only, &names));
        return Err(Error::input(format!("only={}", text::excerpt(only)), problem));
    }
    let gpu = Gpu::headless(&GpuOptions::default()).await?;
    let mut progress = |done, total| {
        bridge::show_text("Verifying", &format!("{done} of {total} checks have run."));
        Ok(())
    };
    let report =
        verify::check(&gpu, &verify::Options { only, ..Default::default() }, &mut progress).await?;
    let heading =
        if report.failure_summary().is_none() { "Verified" } else { "Verification failed" };
    let warnings =
        String::from_iter(warnings.iter().map(|warning| format!("\nwarning: {warning}")));
    bridge::show_text(heading, &format!("{report}{warnings}"));
    Ok(())
}
