//! How a user names an adapter: by its description, by its number among identical cards, or by its
//! PCI address.

use std::fmt;

use wgpu::{Adapter, AdapterInfo, Backend, DeviceType};

/// A line of `baitball adapters`.
pub(crate) struct AdapterLabel {
    pub description: String,
    /// The PCI address, such as `0000:41:00.0`. It is empty where the driver gives none.
    address: String,
    /// The place among the adapters with this description, from 1. They are numbered in order of
    /// address, because a driver may list them in another order from one process to the next.
    number: usize,
    has_twin: bool,
}

impl AdapterLabel {
    pub fn of_all(adapters: &[Adapter]) -> Vec<Self> {
        let infos = adapters.iter().map(Adapter::get_info);
        Self::numbered(&Vec::from_iter(infos.map(|info| (describe(&info), info.device_pci_bus_id))))
    }

    /// Makes a label from each pair of a description and an address.
    fn numbered(cards: &[(String, String)]) -> Vec<Self> {
        let label = |(index, (description, address)): (usize, &(String, String))| {
            let same = cards.iter().enumerate().filter(|(_, card)| card.0 == *description);
            Self {
                description: description.clone(),
                address: address.to_lowercase(),
                has_twin: same.clone().count() > 1,
                number: same.filter(|(other, card)| (&card.1, *other) <= (address, index)).count(),
            }
        };
        cards.iter().enumerate().map(label).collect()
    }

    /// Returns whether `wanted` is part of the description, such a part followed by `#` and this
    /// adapter's number, or its address.
    pub fn matches(&self, wanted: &str) -> bool {
        let (wanted, description) = (wanted.to_lowercase(), self.description.to_lowercase());
        let is_numbered = |(text, rest): (&str, &str)| {
            let number = rest.split_whitespace().next().and_then(|number| number.parse().ok());
            description.contains(text.trim()) && number == Some(self.number)
        };
        description.contains(&wanted)
            || wanted.split_once('#').is_some_and(is_numbered)
            || pci_address(&wanted).is_some_and(|at| Some(at) == pci_address(&self.address))
    }
}

impl fmt::Display for AdapterLabel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { description, address, number, has_twin } = self;
        match (has_twin, address.is_empty()) {
            (false, _) => write!(formatter, "{description}"),
            (true, true) => write!(formatter, "{description} #{number}"),
            (true, false) => write!(formatter, "{description} #{number} at {address}"),
        }
    }
}

/// Parses `[DOMAIN:]BUS:DEVICE.FUNCTION`. `lspci` leaves a domain of 0 out, and `nvidia-smi` writes
/// it with eight digits.
fn pci_address(text: &str) -> Option<[u32; 4]> {
    let fields = text.trim().split([':', '.']).map(|field| u32::from_str_radix(field, 16).ok());
    match fields.collect::<Option<Vec<u32>>>()?[..] {
        [bus, device, function] => Some([0, bus, device, function]),
        [domain, bus, device, function] => Some([domain, bus, device, function]),
        _ => None,
    }
}

/// Returns an adapter's name, API and kind, such as `llvmpipe (LLVM 15.0.6, 256 bits) [Vulkan,
/// software, lavapipe]`.
pub(crate) fn describe(info: &AdapterInfo) -> String {
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => "discrete",
        DeviceType::IntegratedGpu => "integrated",
        DeviceType::VirtualGpu => "virtual",
        DeviceType::Other => "other",
        // Mesa's Vulkan driver reports the name of the rasteriser under it, not its own.
        DeviceType::Cpu if info.backend == Backend::Vulkan && info.name.starts_with("llvmpipe") => {
            "software, lavapipe"
        }
        DeviceType::Cpu => "software",
    };
    format!("{} [{:?}, {kind}]", crate::platform::adapter_name(info), info.backend)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identical_cards_are_told_apart_by_number_or_address() {
        let cards = [
            ("Card 4090 [Vulkan]", "0000:c1:00.0"),
            ("Card 4090 [Vulkan]", "0000:41:00.0"),
            ("Card 4090 [Gl]", ""),
            ("Card 4090 [Gl]", ""),
            ("Other 2 [Vulkan]", "0001:41:00.0"),
        ];
        let labels = AdapterLabel::numbered(&cards.map(|(name, at)| (name.into(), at.into())));
        let matching = |wanted: &str| Vec::from_iter((0..5).filter(|&i| labels[i].matches(wanted)));
        assert_eq!(labels[0].to_string(), "Card 4090 [Vulkan] #2 at 0000:c1:00.0");
        assert_eq!(labels[4].to_string(), cards[4].0);
        for (index, label) in labels.iter().enumerate() {
            assert_eq!(matching(&label.to_string()), [index]);
        }
        for (wanted, expected) in [
            ("4090", &[0, 1, 2, 3][..]),
            ("2", &[4]),
            ("#2", &[0, 3]),
            ("vulkan#1", &[1, 4]),
            ("#3", &[]),
            ("#0", &[]),
            ("00000000:C1:00.0", &[0]),
            ("41:00.0", &[1]),
        ] {
            assert_eq!(matching(wanted), expected, "{wanted}");
        }
    }
}
