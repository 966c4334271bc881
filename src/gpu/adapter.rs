//! Lists the adapters and chooses one.

use wgpu::{Adapter, Backend, DeviceType};

use super::adapter_label::AdapterLabel;
use crate::platform::IS_BROWSER;
use crate::platform::system::System;
use crate::{Error, Result};

const NAME_VARIABLE: &str = "WGPU_ADAPTER_NAME";
const NO_ADAPTER: &str = "no GPU adapter that runs compute shaders was found";

/// Returns every adapter that can run the simulation, best first. It is an error if there is none.
pub(crate) async fn adapters(instance: &wgpu::Instance) -> Result<Vec<Adapter>> {
    let mut found = if IS_BROWSER {
        // A browser offers one adapter, and by default a laptop's slower one.
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        Vec::from_iter(instance.request_adapter(&options).await)
    } else {
        instance.enumerate_adapters(wgpu::Backends::all()).await
    };
    found.retain(|adapter| {
        let flags = adapter.get_downlevel_capabilities().flags;
        flags.contains(
            wgpu::DownlevelFlags::COMPUTE_SHADERS | wgpu::DownlevelFlags::INDIRECT_EXECUTION,
        )
    });
    let low_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
    found.sort_by_key(|adapter| {
        let info = adapter.get_info();
        rank(info.device_type, info.backend, low_power)
    });
    if found.is_empty() {
        return Err(Error::Gpu(format!("{NO_ADAPTER}. {}", System::CURRENT.adapter_advice())));
    }
    Ok(found)
}

/// Returns a sort key, in which lower is better. OpenGL comes after the same kind of device on a
/// modern API.
fn rank(device: DeviceType, backend: Backend, low_power: bool) -> (u8, bool) {
    let kind = match device {
        DeviceType::IntegratedGpu if low_power => 0,
        DeviceType::DiscreteGpu => 1,
        DeviceType::IntegratedGpu => 2,
        DeviceType::VirtualGpu | DeviceType::Other => 3,
        DeviceType::Cpu => 4,
    };
    (kind, backend == Backend::Gl)
}

/// Chooses among the adapters that `wanted` names and that can draw to `surface`. `index` picks one
/// of those that rank best, and wraps round.
pub(super) async fn choose(
    instance: &wgpu::Instance,
    wanted: Option<&str>,
    index: usize,
    surface: Option<&wgpu::Surface<'_>>,
) -> Result<Adapter> {
    let from_env = std::env::var(NAME_VARIABLE).ok();
    let wanted = wanted.or(from_env.as_deref()).unwrap_or_default();
    let all = adapters(instance).await?;
    let labels = AdapterLabel::of_all(&all);
    let mut matching = (all.into_iter().zip(&labels))
        .filter(|(_, label)| label.matches(wanted))
        .map(|(adapter, _)| adapter)
        .peekable();
    if matching.peek().is_none() {
        return Err(Error::Gpu(format!(
            "no adapter matches `{wanted}`. Give --adapter part of one of these: {}",
            Vec::from_iter(labels.iter().map(AdapterLabel::to_string)).join("; ")
        )));
    }
    let usable = matching
        .filter(|adapter| surface.is_none_or(|surface| adapter.is_surface_supported(surface)));
    let mut best = best_of(usable.collect());
    if best.is_empty() {
        let problem = "the adapter cannot draw to this display. Try another with --adapter";
        return Err(Error::Gpu(problem.into()));
    }
    Ok(best.swap_remove(index % best.len()))
}

/// Keeps the adapters with the first one's type and API, because one card may be listed once for
/// each API.
fn best_of(mut adapters: Vec<Adapter>) -> Vec<Adapter> {
    let kind = |adapter: &Adapter| (adapter.get_info().device_type, adapter.get_info().backend);
    let best = adapters.first().map(kind);
    adapters.retain(|adapter| Some(kind(adapter)) == best);
    adapters
}

/// Returns whether the user has named an adapter, with `wanted` or in the environment.
#[cfg(feature = "cli")]
pub(crate) fn adapter_is_named(wanted: Option<&str>) -> bool {
    wanted.is_some() || std::env::var_os(NAME_VARIABLE).is_some()
}

/// Returns how many adapters there are to choose from when none is named.
#[cfg(feature = "cli")]
pub(crate) fn count_best_adapters() -> Result<usize> {
    let instance = super::Gpu::instance(wgpu::InstanceDescriptor::new_without_display_handle());
    Ok(best_of(crate::platform::block_on(adapters(&instance))?).len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discrete_comes_first_and_software_last() {
        let expected = [
            (DeviceType::DiscreteGpu, Backend::Vulkan),
            (DeviceType::IntegratedGpu, Backend::Vulkan),
            (DeviceType::Other, Backend::Gl),
            (DeviceType::Cpu, Backend::Vulkan),
            (DeviceType::Cpu, Backend::Gl),
        ];
        let mut found = expected;
        found.reverse();
        found.sort_by_key(|&(device, backend)| rank(device, backend, false));
        assert_eq!(found, expected);
    }
}
