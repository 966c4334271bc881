//! The functions of `web/bridge.js`, where each is described.

use wasm_bindgen::JsValue;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(raw_module = "./bridge.js")]
extern "C" {
    pub(super) fn canvas() -> web_sys::HtmlCanvasElement;
    #[wasm_bindgen(js_name = userAgent)]
    pub(super) fn user_agent() -> String;
    #[wasm_bindgen(js_name = setTitle)]
    pub(super) fn set_title(title: &str);
    #[wasm_bindgen(js_name = showText)]
    pub(super) fn show_text(heading: &str, text: &str);
    #[wasm_bindgen(js_name = showError)]
    pub(super) fn show_error(text: &str);
    #[wasm_bindgen(js_name = showCanvas)]
    pub(super) fn show_canvas();
    pub(super) fn log(message: &str);

    #[wasm_bindgen(js_name = setAddress)]
    pub(super) fn set_address(address: &str, is_new_scene: bool);
    #[wasm_bindgen(js_name = goTo)]
    pub(super) fn go_to(run: &str);
    #[wasm_bindgen(js_name = copyText)]
    pub(super) fn copy_text(text: &str);
    #[wasm_bindgen(js_name = copyLink)]
    pub(super) fn copy_link();
    #[wasm_bindgen(js_name = chooseFiles)]
    pub(super) fn choose_files();
    pub(super) fn download(name: &str, bytes: &[u8]);

    #[wasm_bindgen(catch, js_name = ownPath)]
    pub(super) fn own_path(address: &str) -> Result<String, JsValue>;
    #[wasm_bindgen(catch, js_name = fetchOwn)]
    pub(super) async fn fetch_own(path: &str) -> Result<js_sys::Uint8Array, JsValue>;

    /// A dropped file, pasted text, or a message for the user.
    pub(super) type Arrival;
    #[wasm_bindgen(js_name = takeArrivals)]
    pub(super) fn take_arrivals() -> Vec<Arrival>;
    #[wasm_bindgen(method, getter)]
    pub(super) fn kind(this: &Arrival) -> String;
    #[wasm_bindgen(method, getter)]
    pub(super) fn text(this: &Arrival) -> String;
    #[wasm_bindgen(method, getter)]
    pub(super) fn bytes(this: &Arrival) -> Vec<u8>;
}
