//! Fetches a table from the page's own site, into the page's files. A data view then follows that
//! file as it follows any other.

use std::path::Path;
use std::time::Duration;

use wasm_bindgen::JsValue;

use super::bridge;
use crate::document::secrets;
use crate::{Error, Result, platform};

/// The time between fetches, which is also the program's default for an address.
const INTERVAL: Duration = Duration::from_secs(5);

fn cause(thrown: JsValue) -> String {
    thrown.as_string().unwrap_or_else(|| format!("{thrown:?}"))
}

/// Fetches the table at `address`, and returns the path under which the page now has it.
pub(super) async fn fetch(address: &str) -> Result<String> {
    let refuse = |thrown| Error::input(secrets::hide(address), cause(thrown));
    let path = bridge::own_path(address).map_err(refuse)?;
    let bytes = bridge::fetch_own(&path).await.map_err(refuse)?;
    platform::store(Path::new(&path), Ok(bytes.to_vec().into()));
    Ok(path)
}

/// Fetches the table again and again, whenever it `is_wanted`. A failure is stored in its place, and
/// so shows the data as stale.
pub(super) async fn follow(path: String, is_wanted: impl Fn(&Path) -> bool) {
    loop {
        platform::sleep(INTERVAL).await;
        if is_wanted(Path::new(&path)) {
            let fetched = bridge::fetch_own(&path).await;
            platform::store(
                Path::new(&path),
                fetched.map(|bytes| bytes.to_vec().into()).map_err(cause),
            );
        }
    }
}
