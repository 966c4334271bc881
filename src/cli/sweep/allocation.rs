//! Warns when a process may not be on the GPU that Slurm gave it.
//!
//! Slurm names a job's GPUs in variables that CUDA, ROCm, oneAPI and OpenCL read, but Vulkan does
//! not. It hides the other cards only where `cgroup.conf` has `ConstrainDevices=yes`.

use super::launcher::Environment;
use crate::cli::console;
use crate::gpu::{adapter_is_named, count_best_adapters};
use crate::{Gpu, GpuOptions, Result};

pub(super) fn check(environment: &Environment, options: &GpuOptions, gpu: &Gpu) -> Result<()> {
    if let Some(allocated) = environment.allocated_gpus()
        && !adapter_is_named(options.adapter.as_deref())
    {
        console::warn_all(warning(allocated, count_best_adapters()?, gpu.is_software()));
    }
    Ok(())
}

fn warning(allocated: usize, visible: usize, is_software: bool) -> Option<String> {
    if is_software {
        let warning = "Slurm gave this job a GPU, but only a software adapter was found, so the \
            runs are on the CPU. This machine needs its card's Vulkan driver";
        return Some(warning.into());
    }
    (visible > allocated).then(|| {
        format!(
            "Slurm gave this job {allocated} of the {visible} GPUs that it can see, and Vulkan \
             does not read which, so it may be using another job's. Name the card with --adapter, \
             by its number or PCI address in `baitball adapters`"
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cards_that_slurm_has_not_hidden_are_reported() {
        let allocated = |pairs| Environment::parse(pairs).allocated_gpus();
        assert_eq!(allocated("SLURM_JOB_ID=1"), None);
        assert_eq!(allocated("SLURM_JOB_GPUS=2,3"), Some(2));
        assert_eq!(allocated("SLURM_JOB_GPUS=2,3 SLURM_STEP_GPUS=3"), Some(1));
        assert!(warning(1, 4, false).unwrap().contains("1 of the 4 GPUs"));
        assert!(warning(1, 1, true).unwrap().contains("on the CPU"));
        assert_eq!([warning(1, 1, false), warning(4, 1, false)], [None, None]);
    }
}
