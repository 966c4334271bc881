//! Falls back to the system's fonts for scripts that egui's own fonts lack.

use std::sync::{LazyLock, Mutex};

use cosmic_text::fontdb::Source;
use cosmic_text::{Attrs, Buffer, FontSystem, Metrics, Shaping};
use egui::epaint::text::{FallbackRequest, FontData, FontInsert};

/// The system's fonts. Listing them is slow, so it is put off until a glyph is missing.
static SYSTEM: LazyLock<Mutex<FontSystem>> = LazyLock::new(|| FontSystem::new().into());

/// Returns a system font that can draw the requested characters, if there is one.
pub(crate) fn fallback(request: &FallbackRequest) -> Option<FontInsert> {
    let fonts = &mut *SYSTEM.lock().ok().filter(|fonts| !fonts.db().is_empty())?;
    let mut buffer = Buffer::new(fonts, Metrics::new(16.0, 16.0));
    buffer.set_text(request.cluster, &Attrs::new(), Shaping::Advanced, None);
    buffer.shape_until_scroll(fonts, false);
    // Glyph 0 is `.notdef`, which a font gives for a character that it lacks.
    let glyph = buffer.layout_runs().next()?.glyphs.first().filter(|glyph| glyph.glyph_id != 0)?;
    let face = fonts.db().face(glyph.font_id)?;
    // Shaping has mapped the file into memory. It is shared rather than copied, because macOS keeps
    // its emoji and its Chinese in very large files.
    let (Source::SharedFile(_, bytes) | Source::Binary(bytes)) = &face.source else { return None };
    let data = FontData::from_blob(bytes.clone(), face.index);
    Some(FontInsert::new(&face.post_script_name, data, Vec::new()))
}

#[cfg(all(test, feature = "full-tests"))]
mod tests {
    use super::*;

    #[test]
    fn a_font_of_the_system_is_found_and_not_copied() {
        let bytes = |cluster| {
            let request = FallbackRequest { cluster, family: &egui::FontFamily::Proportional };
            fallback(&request).unwrap().data.font
        };
        assert!(std::sync::Arc::ptr_eq(&bytes("東"), &bytes("京")));
    }
}
