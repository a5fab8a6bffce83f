//! Facts about this machine and this build.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::{Result, ensure};
use sjt_core::__private::{Allowance, Topology};
use sjt_core::Backend;

use crate::console;
use crate::record::{FORMAT, Machine};
use sjt_probe::counter;

const OPT_LEVEL: &str = env!("BUILD_OPT_LEVEL");

/// The CPUs that this process may keep busy, after its affinity and any container quota.
pub fn cpus() -> usize {
    Allowance::current().threads
}

pub fn cores() -> usize {
    match Topology::detect().cores() {
        0 => cpus(),
        cores => cores.min(cpus()),
    }
}

pub fn require_optimised_build() -> Result<()> {
    check_opt_level(OPT_LEVEL)?;
    if cfg!(debug_assertions) || OPT_LEVEL != "3" {
        console::note(
            "warning: this build has debug assertions or is not at opt-level 3, so its rates are low",
        );
    }
    Ok(())
}

fn check_opt_level(level: &str) -> Result<()> {
    ensure!(
        matches!(level, "2" | "3"),
        "this build is not optimised (opt-level {level}), so it refuses to measure; build it with --release"
    );
    Ok(())
}

/// `options` are the sweep's, spelt out in full.
pub fn describe(options: String) -> Machine {
    let now = time::OffsetDateTime::now_utc();
    let assertions: &str = if cfg!(debug_assertions) {
        "debug-assertions"
    } else {
        ""
    };
    let host: Option<Vec<u8>> = fs::read("/proc/sys/kernel/hostname").ok();
    let binary: Option<Vec<u8>> = std::env::current_exe().and_then(fs::read).ok();
    Machine {
        cpu: cpu_name().unwrap_or_else(|| "unknown".to_owned()),
        cores: cores(),
        cpus: cpus(),
        format: FORMAT,
        fast_cores: match Topology::detect().fast_cores().len() {
            0 => cores(),
            fast => fast.min(cores()),
        },
        hypervisor: has_hypervisor(),
        kernel: Backend::fastest().to_string(),
        counter: counter::NAME.to_owned(),
        counter_hertz: counter::hertz(),
        host_id: fingerprint((host, std::env::var_os("COMPUTERNAME"))),
        target: env!("BUILD_TARGET").to_owned(),
        compiler: env!("BUILD_COMPILER").to_owned(),
        profile: format!("opt-level={OPT_LEVEL} {assertions} {}", env!("BUILD_FLAGS"))
            .trim()
            .to_owned(),
        commit: env!("BUILD_COMMIT").to_owned(),
        build_id: fingerprint(binary),
        options,
        started: format!(
            "{}T{:02}:{:02}:{:02}Z",
            now.date(),
            now.hour(),
            now.minute(),
            now.second()
        ),
    }
}

/// Tells things apart without naming them. Only one build ever compares two of these.
fn fingerprint(value: impl Hash) -> String {
    let mut hasher: DefaultHasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:#018x}", hasher.finish())
}

/// Other processors are taken to have no SMT that a hypervisor could hide.
fn has_hypervisor() -> bool {
    #[cfg(target_arch = "x86_64")]
    return raw_cpuid::CpuId::new()
        .get_feature_info()
        .is_none_or(|features| features.has_hypervisor());
    #[cfg(not(target_arch = "x86_64"))]
    false
}

#[cfg(target_arch = "x86_64")]
fn cpu_name() -> Option<String> {
    let cpuid = raw_cpuid::CpuId::new();
    let (brand, features) = (
        cpuid.get_processor_brand_string()?,
        cpuid.get_feature_info()?,
    );
    Some(format!(
        "{} (family {}, model {})",
        brand.as_str().trim(),
        features.family_id(),
        features.model_id()
    ))
}

#[cfg(not(target_arch = "x86_64"))]
fn cpu_name() -> Option<String> {
    if cfg!(target_os = "macos") {
        let sysctl = std::process::Command::new("sysctl")
            .args(["-n", "machdep.cpu.brand_string"])
            .output()
            .ok()?;
        return Some(String::from_utf8_lossy(&sysctl.stdout).trim().to_owned());
    }
    let info: String = fs::read_to_string("/proc/cpuinfo").ok()?;
    let field = |name: &str| -> Option<&str> {
        Some(
            info.lines()
                .find(|line| line.starts_with(name))?
                .split_once(':')?
                .1
                .trim(),
        )
    };
    Some(format!(
        "implementer {}, part {}",
        field("CPU implementer")?,
        field("CPU part")?
    ))
}

#[test]
fn an_unoptimised_build_refuses_to_measure() {
    let allowed = ["0", "1", "s", "z", "2", "3"].map(|level| check_opt_level(level).is_ok());
    assert_eq!(allowed, [false, false, false, false, true, true]);
}
