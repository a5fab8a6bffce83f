//! Says what each step of a trace did.

use std::collections::HashMap;

use iced_x86::{InstructionInfoFactory, Mnemonic, OpAccess, Register, UsedMemory};

use crate::Counts;
use crate::forwarding::StoreQueue;
use crate::stepper::Step;

/// In the order of `Register::number`.
const GENERAL: [i32; 16] = {
    use libc::*;
    [
        REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI, REG_R8, REG_R9,
        REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15,
    ]
};

/// How the names of the AVX shuffles begin. The two last shift by whole bytes.
const SHUFFLES: [&str; 9] = [
    "Vpshuf", "Vshuf", "Vperm", "Vpalignr", "Vpunpck", "Vunpck", "Vpack", "Vpslldq", "Vpsrldq",
];

fn is_shuffle(mnemonic: Mnemonic) -> bool {
    let name: String = format!("{mnemonic:?}");
    SHUFFLES.iter().any(|start| name.starts_with(start))
}

/// A segment counts as starting at 0, which keeps thread-locals apart from all else. A gather has no
/// one address.
fn address(memory: &UsedMemory, step: &Step) -> Option<u64> {
    memory.virtual_address(0, |register: Register, _, _| match register.is_gpr() {
        true => Some(step.register(GENERAL[register.full_register().number()])),
        false => register.is_segment_register().then_some(0),
    })
}

pub fn count(steps: &[Step]) -> Counts {
    let mut factory = InstructionInfoFactory::new();
    let mut decoded: HashMap<u64, (bool, Vec<UsedMemory>)> = HashMap::new();
    let (mut counts, mut queue) = (Counts::default(), StoreQueue::default());
    for step in steps {
        let (shuffles, used) = decoded
            .entry(step.register(libc::REG_RIP))
            .or_insert_with(|| {
                let instruction = step.instruction();
                let used: Vec<UsedMemory> = factory.info(&instruction).used_memory().to_vec();
                (is_shuffle(instruction.mnemonic()), used)
            });
        counts.instructions += 1;
        counts.shuffles += u64::from(*shuffles);
        for memory in used.iter() {
            let Some(start) = address(memory, step) else {
                continue;
            };
            let bytes = start..start.saturating_add(memory.memory_size().size() as u64);
            let (loads, stores): (bool, bool) = match memory.access() {
                OpAccess::Read | OpAccess::CondRead => (true, false),
                OpAccess::Write | OpAccess::CondWrite => (false, true),
                OpAccess::ReadWrite | OpAccess::ReadCondWrite => (true, true),
                _ => (false, false),
            };
            counts.blocked_loads += u64::from(loads && queue.blocks(counts.instructions, &bytes));
            if stores {
                queue.store(counts.instructions, bytes);
            }
        }
    }
    counts
}

#[test]
fn shuffles_are_told_from_other_vector_instructions() {
    use Mnemonic::*;
    assert!(
        [Vpshufb, Vpslldq, Vpermq, Vpunpcklqdq]
            .into_iter()
            .all(is_shuffle)
    );
    assert!(![Vpxor, Vpslld, Vpsllq, Vmovdqa].into_iter().any(is_shuffle));
}
