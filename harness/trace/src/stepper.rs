//! Counts instructions by single-stepping, which is exact and needs no performance counters.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

static INSTRUCTIONS: AtomicU64 = AtomicU64::new(0);
static SHUFFLES: AtomicU64 = AtomicU64::new(0);

/// Whether an AVX instruction moves data between the elements of a register. `byte` gives its
/// bytes, and none past its end is asked for.
fn is_shuffle(byte: impl Fn(usize) -> u8) -> bool {
    let (map, opcode) = match byte(0) {
        0xc5 => (1, 2),
        0xc4 => (byte(1) & 0x1f, 3),
        0x62 => (byte(1) & 0x07, 4),
        _ => return false,
    };
    match (map, byte(opcode)) {
        // Unpacks, packs, vpshufd and its kin, and vshufps.
        (1, 0x14 | 0x15 | 0x60..=0x63 | 0x67..=0x6d | 0x70 | 0xc6) => true,
        // Of the shifts, those by whole bytes.
        (1, 0x73) => byte(opcode + 1) >> 3 & 3 == 3,
        // vpshufb and the variable permutes.
        (2, 0x00 | 0x0c | 0x0d | 0x16 | 0x36) => true,
        // The constant permutes, and vpalignr.
        (3, 0x00 | 0x01 | 0x04..=0x06 | 0x0f | 0x46) => true,
        _ => false,
    }
}

extern "C" fn on_step(_: i32, _: *mut libc::siginfo_t, context: *mut libc::c_void) {
    // SAFETY: the kernel passes a handler the interrupted context.
    let context: &libc::ucontext_t = unsafe { &*context.cast() };
    let next = context.uc_mcontext.gregs[libc::REG_RIP as usize] as *const u8;
    INSTRUCTIONS.fetch_add(1, Relaxed);
    // SAFETY: these are bytes of the instruction that runs next, and code is readable.
    SHUFFLES.fetch_add(is_shuffle(|i| unsafe { *next.add(i) }).into(), Relaxed);
}

/// The instructions that `work` runs on this thread, and the shuffles among them. Only one thread
/// may count at a time. Each instruction takes some microseconds.
pub fn count(work: &dyn Fn()) -> Option<[u64; 2]> {
    let before: [u64; 2] = [INSTRUCTIONS.load(Relaxed), SHUFFLES.load(Relaxed)];
    // SAFETY: all zeros is a valid `sigaction`, and the handler touches only atomics. The trap flag
    // is set only once that handler is in place, which it then stays.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_step as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        let mut mask: libc::sigset_t = std::mem::zeroed();
        // A trap that is blocked would end the process.
        libc::pthread_sigmask(libc::SIG_BLOCK, std::ptr::null(), &raw mut mask);
        if libc::sigismember(&raw const mask, libc::SIGTRAP) != 0
            || libc::sigaction(libc::SIGTRAP, &raw const action, std::ptr::null_mut()) != 0
        {
            return None;
        }
        std::arch::asm!("pushfq", "or qword ptr [rsp], 0x100", "popfq");
        work();
        std::arch::asm!("pushfq", "and qword ptr [rsp], -0x101", "popfq");
    }
    let counts: [u64; 2] = [
        INSTRUCTIONS.load(Relaxed) - before[0],
        SHUFFLES.load(Relaxed) - before[1],
    ];
    (counts[0] > 0).then_some(counts)
}

#[test]
fn the_yardstick_has_24_shuffles_in_26_instructions() {
    if is_x86_feature_detected!("avx2") {
        let [short, long] =
            [480, 960].map(|count| self::count(&|| _ = super::peak::run(count)).unwrap());
        assert_eq!([long[0] - short[0], long[1] - short[1]], [260, 240]);
    }
    let vpxor = [0xc5, 0xfd, 0xef, 0xc1];
    assert!(!is_shuffle(|i| vpxor[i]));
}
