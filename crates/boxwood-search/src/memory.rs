//! How much more memory the process can get, as far as Linux tells.
//!
//! An allocation that fails ends the process, and so does the kernel when memory runs out. So a
//! search must stop while there is still room for its result.

use std::path::Path;

/// Room for all that does not grow with the boxes, and for what is stored between two looks.
const RESERVE: u64 = 8 << 20;

/// Whether too little memory is left to merge and to write boxes that take this many bytes.
pub fn is_short(held: usize) -> bool {
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    spare(&read).is_some_and(|spare| spare < RESERVE + 2 * held as u64)
}

type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// In bytes: the least of what the machine, the process's limits and its control groups leave.
fn spare(read: Read) -> Option<u64> {
    let text = |path: &str| read(Path::new(path)).unwrap_or_default();
    let (machine, limits) = (text("/proc/meminfo"), text("/proc/self/limits"));
    let free = entry(&machine, "MemAvailable:")
        .map(|available| 1024 * (available + entry(&machine, "SwapFree:").unwrap_or(0)));
    let under_limits = [
        ("Max address space", "VmSize:"),
        ("Max data size", "VmData:"),
    ];
    let under_limits = under_limits.into_iter().filter_map(|(limit, used)| {
        let limit = entry(&limits, limit)?;
        Some(limit.saturating_sub(1024 * entry(&text("/proc/self/status"), used)?))
    });
    let groups = text("/proc/self/cgroup");
    let in_groups = groups.lines().filter_map(|line| in_group(line, read));
    under_limits.chain(in_groups).chain(free).min()
}

/// What a control group and its ancestors leave. Cached files count as used, but give way.
fn in_group(line: &str, read: Read) -> Option<u64> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let (root, limit, used, prefix) = match controllers {
        "" => ("", "memory.max", "memory.current", ""),
        "memory" => (
            "memory",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_",
        ),
        _ => return None,
    };
    let groups = Path::new(group.trim_start_matches('/')).ancestors();
    let spare = groups.filter_map(|group| {
        let folder = Path::new("/sys/fs/cgroup").join(root).join(group);
        let number = |file: &str| entry(&read(&folder.join(file))?, "");
        let (limit, used) = (number(limit)?, number(used)?);
        let stat = read(&folder.join("memory.stat")).unwrap_or_default();
        let cached = ["active_file ", "inactive_file "]
            .map(|name| entry(&stat, &format!("{prefix}{name}")).unwrap_or(0));
        Some(limit.saturating_sub(used.saturating_sub(cached[0] + cached[1])))
    });
    spare.min()
}

/// The number that follows a label at the start of a line. `max` and `unlimited` are none.
fn entry(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(files: &[(&str, &str)]) -> Option<u64> {
        let machine = [("/proc/meminfo", "MemAvailable:  90 kB\nSwapFree: 10 kB\n")];
        spare(&|path| {
            let mut all = files.iter().chain(&machine);
            all.find(|file| Path::new(file.0) == path)
                .map(|file| file.1.to_owned())
        })
    }

    #[test]
    fn the_tightest_limit_counts() {
        assert_eq!(spare(&|_| None), None);
        assert_eq!(with(&[]), Some(102_400));
        let limits =
            "Max data size  unlimited  unlimited  bytes\nMax address space  5000  unlimited";
        let process = [
            ("/proc/self/limits", limits),
            ("/proc/self/status", "VmSize:\t 4 kB\nVmData:\t 1 kB"),
        ];
        assert_eq!(with(&process), Some(904));
        let second_version = [
            ("/proc/self/cgroup", "0::/jobs/one\n"),
            ("/sys/fs/cgroup/jobs/one/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/one/memory.current", "100\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "1000\n"),
            ("/sys/fs/cgroup/jobs/memory.current", "900\n"),
            (
                "/sys/fs/cgroup/jobs/memory.stat",
                "inactive_file 20\nactive_file 3\n",
            ),
        ];
        assert_eq!(with(&second_version), Some(123));
        let first_version_in_a_container = [
            ("/proc/self/cgroup", "5:cpu:/a\n4:memory:/hidden/a\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "1000\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "700\n"),
            (
                "/sys/fs/cgroup/memory/memory.stat",
                "inactive_file 1\ntotal_inactive_file 50\n",
            ),
        ];
        assert_eq!(with(&first_version_in_a_container), Some(350));
    }
}
