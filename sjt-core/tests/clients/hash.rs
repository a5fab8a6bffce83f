//! A hash of a prefix, from which the tests draw keys and cuts. They call it some hundred million times
//! unoptimised, so it calls nothing itself.

#[inline(always)]
#[allow(clippy::manual_rotate)]
pub fn mix(hash: u32, element: usize) -> u32 {
    let product = ((hash ^ element as u32) as u64 * 0x9e37_79b1) as u32;
    product << 13 | product >> 19
}

pub fn hash_of(mut hash: u32, mut member: &[u8]) -> u32 {
    while let [element, rest @ ..] = member {
        (hash, member) = (mix(hash, *element as usize), rest);
    }
    hash
}
