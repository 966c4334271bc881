//! The Tune page: a slider for each weight.

use egui::{CollapsingHeader, ComboBox, Id, Slider, SliderClamping, Ui, UiBuilder};

use crate::document::same_key;
use crate::scene::parameters::{self, Parameter};
use crate::viewer::action::Action;
use crate::viewer::live_scene::LiveScene;

#[derive(Default)]
pub(super) struct Form {
    /// The index of the species being tuned, or `None` for the values that all species inherit.
    species: Option<usize>,
}

impl Form {
    pub fn show(&mut self, ui: &mut Ui, live: &LiveScene, actions: &mut Vec<Action>) {
        let names = Vec::from_iter(live.wanted().scene.species_names());
        self.species.take_if(|index| *index >= names.len());
        let name = |species: Option<usize>| species.map_or("All species", |index| names[index]);
        let combo_box = ComboBox::from_id_salt("species").selected_text(name(self.species));
        combo_box.width(ui.available_width()).show_ui(ui, |ui| {
            for species in [None].into_iter().chain((0..names.len()).map(Some)) {
                ui.selectable_value(&mut self.species, species, name(species));
            }
        });
        if self.species.is_none() {
            ui.weak("A species keeps what it sets for itself. Choose one for its speeds too.");
        }
        let model = &live.wanted().scene.model;
        let original = parameters::all_groups(&live.wanted().original.model, self.species);
        for group in parameters::groups(model, self.species) {
            CollapsingHeader::new(group.title).default_open(true).show(ui, |ui| {
                for param in &group.parameters {
                    let mut all = original.iter().flat_map(|group| &group.parameters);
                    let initial = all.find(|old| old.key == param.key).map_or(0.0, |old| old.value);
                    let is_ramp =
                        model.ramps.all.iter().any(|ramp| same_key(&ramp.key, &param.key));
                    // Sliders come and go with each other's values, which must not end a drag.
                    let row = UiBuilder::new().scope_id(Id::unique(("slider", &param.key)));
                    let changed =
                        ui.scope_builder(row, |ui| slider(ui, param, initial, is_ramp)).inner;
                    actions.extend(
                        changed.map(|value| Action::Tune(format!("{}={value:?}", param.key))),
                    );
                }
            });
        }
    }
}

/// Draws a parameter's slider, and returns the new value if the user has changed it. `initial` is
/// its value in the scene as opened.
fn slider(ui: &mut Ui, param: &Parameter, initial: f64, is_ramp: bool) -> Option<f64> {
    let (mut value, name) = (param.value, param.name.replace('_', " "));
    let slider =
        Slider::new(&mut value, param.slider_range(initial)).clamping(SliderClamping::Never);
    let label = if is_ramp { format!("{name} (ramp)") } else { name };
    let hint = if is_ramp { ". It changes over time, until you move this" } else { "" };
    let response = ui.add(slider.update_while_editing(false).text(label));
    let tooltip = format!("{}\n{}, at first {initial}{hint}", param.help(), param.key);
    let response = response.on_hover_text(tooltip.trim_start());
    (response.changed() && value != param.value).then_some(value)
}
