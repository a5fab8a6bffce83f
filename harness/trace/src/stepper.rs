//! Records the registers before each instruction, by the trap flag.

#![allow(unsafe_code)]

use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use iced_x86::{Decoder, DecoderError, DecoderOptions, Instruction};

const MOST_STEPS: usize = 1 << 20;
const LONGEST_INSTRUCTION: usize = 15;
const PAGE: usize = 4096;

/// The general registers in the system's order, and then the instruction pointer.
pub struct Step([i64; libc::REG_RIP as usize + 1]);

impl Step {
    /// `index` is one of `libc::REG_*`.
    pub fn register(&self, index: i32) -> u64 {
        self.0[index as usize] as u64
    }

    /// The instruction that ran next.
    pub fn instruction(&self) -> Instruction {
        let at: u64 = self.register(libc::REG_RIP);
        let decode = |len: usize| -> (Instruction, DecoderError) {
            // SAFETY: code is readable, and stays mapped. These bytes lie in the page of an
            // instruction that ran, or in the next page if that instruction reaches into it.
            let bytes: &[u8] = unsafe { std::slice::from_raw_parts(at as *const u8, len) };
            let mut decoder = Decoder::with_ip(64, bytes, at, DecoderOptions::NONE);
            (decoder.decode(), decoder.last_error())
        };
        match decode(LONGEST_INSTRUCTION.min(PAGE - at as usize % PAGE)) {
            (_, DecoderError::NoMoreBytes) => decode(LONGEST_INSTRUCTION).0,
            (instruction, _) => instruction,
        }
    }
}

/// Where the handler writes, while `ONE_AT_A_TIME` is held.
static STEPS: AtomicPtr<Vec<Step>> = AtomicPtr::new(std::ptr::null_mut());
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

extern "C" fn on_step(_: i32, _: *mut libc::siginfo_t, context: *mut libc::c_void) {
    // SAFETY: the kernel passes a handler the interrupted context. Only the stepped thread traps,
    // and it leaves the vector alone meanwhile.
    let (context, steps): (&libc::ucontext_t, Option<&mut Vec<Step>>) =
        unsafe { (&*context.cast(), STEPS.load(Relaxed).as_mut()) };
    // A handler must not allocate.
    if let Some(steps) = steps.filter(|steps| steps.len() < MOST_STEPS) {
        steps.push(Step(std::array::from_fn(|i| context.uc_mcontext.gregs[i])));
    }
}

/// Steps this thread until it is dropped, by a panic too.
struct Trap;

impl Trap {
    fn set(steps: *mut Vec<Step>) -> Option<Self> {
        // SAFETY: all zeros is a valid `sigaction`. The trap flag is set only once the handler is in
        // place, which it then stays.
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
            STEPS.store(steps, Relaxed);
            std::arch::asm!("pushfq", "or qword ptr [rsp], 0x100", "popfq");
        }
        Some(Self)
    }
}

impl Drop for Trap {
    fn drop(&mut self) {
        // SAFETY: it only clears the trap flag.
        unsafe { std::arch::asm!("pushfq", "and qword ptr [rsp], -0x101", "popfq") };
        STEPS.store(std::ptr::null_mut(), Relaxed);
    }
}

pub fn record(work: &dyn Fn()) -> Option<Vec<Step>> {
    let _turn = ONE_AT_A_TIME.lock().ok()?;
    let mut steps: Vec<Step> = Vec::new();
    steps.try_reserve_exact(MOST_STEPS).ok()?;
    let trap: Trap = Trap::set(&raw mut steps)?;
    work();
    drop(trap);
    (1..MOST_STEPS).contains(&steps.len()).then_some(steps)
}
