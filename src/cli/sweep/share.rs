//! Decides which of a sweep's runs this process takes, and says how the others get finished.

use super::launcher::{Environment, Rank};
use super::part::Part;
use crate::Result;

/// A job array divides the runs among its tasks, unless `--part` names the share instead. A
/// launcher then divides that share among its ranks.
pub(super) struct Share {
    given: Option<Part>,
    task: Option<Part>,
    rank: Option<Rank>,
    /// A variable of a scheduler that started several processes, but gave them no shares.
    unread_variable: Option<&'static str>,
}

impl Share {
    pub fn find(given: Option<Part>, environment: &Environment) -> Result<Self> {
        let task = if given.is_some() { None } else { environment.array_task()? };
        let rank = environment.rank()?;
        Ok(Self {
            given,
            task: task.filter(|task| task.count > 1),
            rank: rank.filter(|rank| rank.part.count > 1),
            unread_variable: environment.unread_variable(rank.is_some()),
        })
    }

    pub fn part(&self) -> Part {
        let outer = self.given.or(self.task).unwrap_or(Part::WHOLE);
        outer.divided(self.rank.map_or(Part::WHOLE, |rank| rank.part))
    }

    /// Returns the rank among the processes on the same machine, which selects the GPU.
    pub fn local_rank(&self) -> usize {
        self.rank.map_or(0, |rank| rank.local.unwrap_or(rank.part.index))
    }

    /// Returns a warning if other processes are likely to simulate the same runs.
    pub fn warning(&self) -> Option<String> {
        let variable = self.unread_variable.filter(|_| self.given.is_none())?;
        Some(format!(
            "{variable} is set, but baitball cannot tell a share of the runs from it, so other \
             processes may simulate the same ones. Give each a --part I/N, or add \
             --ignore-launcher if each has a sweep of its own"
        ))
    }

    /// Returns sentences that say why this process has left `left` runs, and how to finish them.
    pub fn advice(&self, left: usize) -> String {
        let rank = self.rank.map(|Rank { part, variable, .. }| {
            format!("rank {} of {} ({variable})", part.index, part.count)
        });
        let task =
            self.task.map(|task| format!("part {task} of a job array (SLURM_ARRAY_TASK_ID)"));
        let given = self.given.map(|given| format!("--part {given}"));
        let change = match (self.given, rank.is_some() || task.is_some()) {
            (Some(_), true) => "with --ignore-launcher and without --part",
            (Some(_), false) => "without --part",
            (None, _) => "with --ignore-launcher",
        };
        let own_parts = match (&given, &rank) {
            (Some(_), Some(_)) => {
                ". Ranks divide a --part, so add --ignore-launcher too when each rank has its own"
            }
            _ => "",
        };
        let owner = Vec::from_iter([rank, task, given].into_iter().flatten()).join(" within ");
        format!(
            "This process took only the share of {owner}. The last process to end writes the \
             table, and so does --merge. If no other process is running the {left} left, run the \
             command once more {change}{own_parts}"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SRUN: &str = "SLURM_PROCID=0 SLURM_LOCALID=0 SLURM_STEP_NUM_TASKS=4";

    fn share(given: Option<&str>, environment: &str) -> Result<Share> {
        Share::find(
            given.map(|typed| Part::parse(typed).unwrap()),
            &Environment::parse(environment),
        )
    }

    /// Returns the index, the count and the local rank.
    fn find(environment: &str) -> Option<[usize; 3]> {
        let share = share(None, environment).ok()?;
        Some([share.part().index, share.part().count, share.local_rank()])
    }

    #[test]
    fn schedulers_name_the_share_and_the_gpu() {
        for (environment, expected) in [
            ("", Some([0, 1, 0])),
            ("$ID= PMI_RANK= PMI_SIZE=", Some([0, 1, 0])),
            ("SLURM_PROCID=0 SLURM_NTASKS=8", Some([0, 1, 0])),
            ("SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=8 SLURM_LOCALID=1", Some([5, 8, 1])),
            ("$ID=4 $MIN=1 $MAX=4 $COUNT=4", Some([3, 4, 0])),
            ("$ID=20 $MIN=10 $MAX=30 $STEP=10 $COUNT=3", Some([1, 3, 0])),
            ("$ID=8 $MIN=0 $MAX=15 $STEP=4 $COUNT=4", Some([2, 4, 0])),
            ("$ID=4 $MIN=0 $MAX=12 $STEP=1 $COUNT=4", Some([1, 4, 0])),
            ("$ID=7 $MIN=3 $MAX=7 $STEP=1 $COUNT=2", Some([1, 2, 0])),
            ("$ID=5 $MIN=5 $MAX=5 $STEP=1 $COUNT=1", Some([0, 1, 0])),
            ("$ID=1 $COUNT=3 PMI_RANK=1 PMI_SIZE=2", Some([4, 6, 1])),
            ("$ID=3 $MIN=1 $MAX=9 $COUNT=3", None),
            ("$ID=3", None),
            ("$ID=0 $MAX=0 $COUNT=0", None),
            ("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=2", None),
        ] {
            assert_eq!(find(environment), expected, "{environment}");
        }
    }

    #[test]
    fn the_innermost_launcher_gives_the_rank() {
        let srun = "SLURM_PROCID=1 SLURM_LOCALID=0 SLURM_STEP_NUM_TASKS=2";
        for (inner, expected) in [
            ("PMI_RANK=3 PMI_SIZE=4 MPI_LOCALRANKID=1", [3, 4, 1]),
            ("PMI_RANK=2 PMI_SIZE=4 FLUX_TASK_LOCAL_ID=0", [2, 4, 0]),
            ("PMI_RANK=2 PMI_SIZE=4", [2, 4, 2]),
            ("PMI_RANK=0 PMI_SIZE=1 MPI_LOCALRANKID=0", [0, 1, 0]),
            ("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1", [0, 1, 0]),
            ("MV2_COMM_WORLD_RANK=2 MV2_COMM_WORLD_SIZE=3 MV2_COMM_WORLD_LOCAL_RANK=1", [2, 3, 1]),
            // These two come from `srun --mpi=pmi2`: this step's own, and that of an outer shell.
            ("PMI_RANK=1 PMI_SIZE=2", [1, 2, 0]),
            ("PMI_RANK=0 PMI_SIZE=1", [1, 2, 0]),
        ] {
            assert_eq!(find(&format!("{srun} {inner}")), Some(expected), "{inner}");
        }
    }

    #[test]
    fn a_command_typed_at_a_pty_shell_takes_every_run() {
        for (more, count) in [
            ("SLURM_TASK_PID=6 terminal", 1),
            ("SLURM_TASK_PID=6 terminal PMI_RANK=0 PMI_SIZE=4", 1),
            ("SLURM_TASK_PID=6 terminal PMI_RANK=0 PMI_SIZE=4 MPI_LOCALRANKID=0", 4),
            // These are a further `srun` from that shell, and `srun --pty baitball`.
            ("SLURM_TASK_PID=6", 4),
            ("SLURM_TASK_PID=7 terminal", 4),
        ] {
            assert_eq!(find(&format!("{SRUN} SLURM_PTY_PORT=1 {more}")), Some([0, count, 0]));
        }
    }

    #[test]
    fn no_job_array_repeats_a_run_or_leaves_one_without_an_error() {
        for members in 1..1_u32 << 10 {
            let ids = Vec::from_iter((0..10).filter(|id| members >> id & 1 == 1));
            let (min, max, count) = (ids[0], ids[ids.len() - 1], ids.len());
            let task = |id| format!("$ID={id} $MIN={min} $MAX={max} $STEP=1 $COUNT={count}");
            let shares = Vec::from_iter(ids.iter().filter_map(|id| share(None, &task(id)).ok()));
            let is_even = ids.windows(3).all(|ids| ids[1] - ids[0] == ids[2] - ids[1]);
            assert_eq!(shares.len() == count, is_even, "{ids:?}");
            for run in 0..20 {
                let takers = shares.iter().filter(|share| share.part().has(run)).count();
                assert!(takers == 1 || takers == 0 && !is_even, "{ids:?}");
            }
        }
    }

    #[test]
    fn the_advice_names_each_division_and_what_undoes_it() {
        for (given, environment, words) in [
            (None, SRUN, ["rank 0 of 4 (SLURM_PROCID)", "more with --ignore-launcher"]),
            (Some("1/2"), "$ID=x", ["share of --part 1/2.", "more without --part"]),
            (Some("1/2"), SRUN, ["within --part 1/2", "--ignore-launcher and without --part"]),
            (None, "$ID=1 $COUNT=3", ["part 2/3 of a job array", "with --ignore-launcher"]),
        ] {
            let advice = share(given, environment).unwrap().advice(3);
            assert!(words.iter().all(|word| advice.contains(word)), "{advice}");
        }
    }

    #[test]
    fn a_scheduler_that_gives_no_share_is_named() {
        for (given, environment, is_named) in [
            (None, "PBS_ARRAY_INDEX=2", true),
            (None, "PALS_RANKID=1", true),
            (Some("2/4"), "PBS_ARRAY_INDEX=2", false),
            (None, "SGE_TASK_ID=undefined LSB_JOBINDEX=0", false),
            (None, "PMIX_RANK=1 OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2", false),
        ] {
            let warning = share(given, environment).unwrap().warning();
            assert_eq!(warning.is_some(), is_named, "{environment}");
        }
    }
}
