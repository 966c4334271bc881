//! Reads what Slurm and MPI launchers say of this process: its task in a job array, its rank, and
//! the GPUs that it was given.

use std::collections::HashMap;
use std::io::IsTerminal;

use super::part::Part;
use crate::document::text;
use crate::{Error, Result};

/// The variables in which a launcher gives the rank, the number of ranks, and the rank on this
/// machine.
struct Launcher {
    rank: &'static str,
    size: &'static str,
    local_ranks: &'static [&'static str],
}

const OPEN_MPI: Launcher = Launcher {
    rank: "OMPI_COMM_WORLD_RANK",
    size: "OMPI_COMM_WORLD_SIZE",
    local_ranks: &["OMPI_COMM_WORLD_LOCAL_RANK"],
};
const MVAPICH: Launcher = Launcher {
    rank: "MV2_COMM_WORLD_RANK",
    size: "MV2_COMM_WORLD_SIZE",
    local_ranks: &["MV2_COMM_WORLD_LOCAL_RANK"],
};
/// MPICH, Intel MPI and Flux speak PMI, and so does `srun --mpi=pmi2`, which gives no local rank.
const PMI: Launcher = Launcher {
    rank: "PMI_RANK",
    size: "PMI_SIZE",
    local_ranks: &["MPI_LOCALRANKID", "PMI_LOCAL_RANK", "FLUX_TASK_LOCAL_ID"],
};
/// Only `srun` sets this size. A batch script has `SLURM_PROCID` too, but runs only once.
const SRUN: Launcher = Launcher {
    rank: "SLURM_PROCID",
    size: "SLURM_STEP_NUM_TASKS",
    local_ranks: &["SLURM_LOCALID"],
};

/// Variables that number the tasks of other schedulers' arrays, from which no share is taken.
const OTHER_ARRAYS: [&str; 4] = ["PBS_ARRAY_INDEX", "PBS_ARRAYID", "LSB_JOBINDEX", "SGE_TASK_ID"];
/// Variables that give a rank but, by themselves, not the number of ranks.
const BARE_RANKS: [&str; 5] = ["PMI_RANK", "PMI_ID", "PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE"];

/// A process's place among those that one launcher started.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rank {
    pub part: Part,
    /// The rank among the processes on the same machine, if the launcher gives it.
    pub local: Option<usize>,
    /// The variable that holds the rank.
    pub variable: &'static str,
}

/// What a process can see of how it was started. The default is that of a process on its own.
#[derive(Default)]
pub(super) struct Environment {
    variables: HashMap<String, String>,
    reads_terminal: bool,
    process_id: u32,
}

impl Environment {
    pub fn of_process() -> Self {
        let text = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
        Self {
            variables: std::env::vars_os().map(|(name, value)| (text(name), text(value))).collect(),
            reads_terminal: std::io::stdin().is_terminal(),
            process_id: std::process::id(),
        }
    }

    /// Makes an environment from `NAME=VALUE` pairs between spaces, in which `$` stands for
    /// `SLURM_ARRAY_TASK_`. The word `terminal` puts standard input on one. The process's id is 7.
    #[cfg(test)]
    pub fn parse(pairs: &str) -> Self {
        let pairs = pairs.replace('$', "SLURM_ARRAY_TASK_");
        let variables = pairs.split(' ').filter_map(|pair| pair.split_once('='));
        Self {
            variables: variables.map(|(name, value)| (name.into(), value.into())).collect(),
            reads_terminal: pairs.contains("terminal"),
            process_id: 7,
        }
    }

    /// Returns a variable's value. An empty one counts as unset.
    fn text(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
    }

    fn number(&self, name: &str) -> Result<Option<usize>> {
        let Some(typed) = self.text(name) else { return Ok(None) };
        let number: u32 = typed.parse().map_err(|_| {
            let typed = text::excerpt(typed);
            let problem =
                format!("`{typed}` is no whole number. Unset it, or add --ignore-launcher");
            Error::input(name, problem)
        })?;
        Ok(Some(number as usize))
    }

    /// Returns this task's place in a Slurm job array, if it is in one.
    pub fn array_task(&self) -> Result<Option<Part>> {
        let of_task = |name| self.number(&format!("SLURM_ARRAY_TASK_{name}"));
        let Some(id) = of_task("ID")? else { return Ok(None) };
        let (min, step) = (of_task("MIN")?.unwrap_or(0), of_task("STEP")?.unwrap_or(1).max(1));
        let span = of_task("MAX")?.map(|max| max.saturating_sub(min));
        let count = of_task("COUNT")?.or(span.map(|span| span / step + 1));
        // Slurm gives a list such as 0,4,8,12 a step of 1, and does not pass the list on. It is
        // taken to be evenly spaced. No two tasks then have the same place, and a task that lies
        // between two places shows that the guess was wrong.
        let step = match span.zip(count) {
            Some((span, count @ 2..)) if span / step + 1 != count => {
                Some(span / (count - 1)).filter(|&step| step > 0 && step * (count - 1) == span)
            }
            _ => Some(step),
        };
        let index = (id.checked_sub(min).zip(step))
            .and_then(|(offset, step)| offset.is_multiple_of(step).then(|| offset / step));
        match index.zip(count) {
            Some((index, count)) if index < count => Ok(Some(Part { index, count })),
            _ => Err(Error::input(
                "SLURM_ARRAY_TASK_ID",
                format!(
                    "the job array is not evenly spaced, so task {id} cannot tell which runs are \
                     its own, and they are left. To finish them, submit the same command with \
                     --array=0-{}, or give each task a --part I/N",
                    count.unwrap_or(8).saturating_sub(1)
                ),
            )),
        }
    }

    /// Returns the rank that the innermost launcher gave this process. Under Slurm, `mpirun` starts
    /// one helper on each machine with `srun`, and its ranks inherit that helper's variables.
    pub fn rank(&self) -> Result<Option<Rank>> {
        for launcher in [OPEN_MPI, MVAPICH] {
            if let Some(rank) = self.rank_from(&launcher)? {
                return Ok(Some(rank));
            }
        }
        let srun = self.rank_from(&SRUN)?;
        let is_from_srun = |pmi: &Rank| {
            pmi.local.is_none()
                && srun.is_some_and(|srun| srun.part == pmi.part || pmi.part.count == 1)
        };
        let pmi = self.rank_from(&PMI)?.filter(|pmi| !is_from_srun(pmi));
        Ok(pmi.or(srun.filter(|srun| srun.part.index > 0 || !self.is_in_pty_shell())))
    }

    fn rank_from(&self, launcher: &Launcher) -> Result<Option<Rank>> {
        let (Some(index), Some(count)) = (self.number(launcher.rank)?, self.number(launcher.size)?)
        else {
            return Ok(None);
        };
        if index >= count {
            let problem =
                format!("rank {index} is not among {count}. Unset it, or add --ignore-launcher");
            return Err(Error::input(launcher.rank, problem));
        }
        let local = launcher.local_ranks.iter().find_map(|name| self.number(name).transpose());
        let part = Part { index, count };
        Ok(Some(Rank { part, local: local.transpose()?, variable: launcher.rank }))
    }

    /// Returns whether this command was typed at the shell of `srun --pty`, whose other tasks do
    /// not run it. The tasks of a further `srun` inherit the port, but do not read the terminal.
    fn is_in_pty_shell(&self) -> bool {
        self.text("SLURM_PTY_PORT").is_some()
            && self.reads_terminal
            && self.text("SLURM_TASK_PID") != Some(&self.process_id.to_string())
    }

    /// Returns a variable that shows this process to be one of several, but gives it no share.
    pub fn unread_variable(&self, has_rank: bool) -> Option<&'static str> {
        let ranks = if has_rank { &[][..] } else { &BARE_RANKS };
        // Outside an array, LSF sets its index to 0 and Grid Engine to `undefined`.
        let is_later = |name: &&str| self.number(name).is_ok_and(|index| index > Some(0));
        OTHER_ARRAYS.iter().chain(ranks).copied().find(is_later)
    }

    /// Returns how many GPUs Slurm has given this job on this machine, if it has given any.
    pub fn allocated_gpus(&self) -> Option<usize> {
        let ids = self.text("SLURM_STEP_GPUS").or(self.text("SLURM_JOB_GPUS"))?;
        Some(ids.split(',').count())
    }
}
