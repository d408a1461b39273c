//! Wall time and peak memory of whole processes.

use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Debug, Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub megabytes: f64,
}

#[expect(clippy::zombie_processes, reason = "wait4 reaps it")]
fn once(command: &[String]) -> Usage {
    let start = Instant::now();
    let child = Command::new(&command[0])
        .args(&command[1..])
        .stdout(Stdio::null())
        .spawn()
        .expect("the command starts");
    // SAFETY: `rusage` is plain data, and both pointers are valid for the call.
    let (status, usage) = unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        (status, usage)
    };
    assert!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) < 2, "{command:?} failed");
    let bytes_per_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Usage { seconds: start.elapsed().as_secs_f64(), megabytes: usage.ru_maxrss as f64 * bytes_per_unit / 1e6 }
}

/// Runs the commands in turn, `rounds` times, and gives each one's median time and highest memory.
pub fn side_by_side<const N: usize>(commands: [&[String]; N], rounds: usize) -> [Usage; N] {
    let runs: Vec<[Usage; N]> = (0..rounds).map(|_| commands.map(once)).collect();
    std::array::from_fn(|index| {
        let mut seconds: Vec<f64> = runs.iter().map(|run| run[index].seconds).collect();
        seconds.sort_by(f64::total_cmp);
        Usage {
            seconds: seconds[rounds / 2],
            megabytes: runs.iter().map(|run| run[index].megabytes).fold(0.0, f64::max),
        }
    })
}
