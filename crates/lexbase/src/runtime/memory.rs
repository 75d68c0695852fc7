//! How much memory a job may count on.

use std::fs::read_to_string;

/// The free memory in bytes, within the container's limit. Where that is unknown, 8 GiB.
pub(crate) fn available() -> u64 {
    let free = || {
        let info = read_to_string("/proc/meminfo").ok()?;
        let kibibytes: u64 = info.split_once("MemAvailable:")?.1.split_whitespace().next()?.parse().ok()?;
        Some(kibibytes << 10)
    };
    let limit = || read_to_string("/sys/fs/cgroup/memory.max").ok()?.trim().parse().ok();
    free().unwrap_or(8 << 30).min(limit().unwrap_or(u64::MAX))
}
