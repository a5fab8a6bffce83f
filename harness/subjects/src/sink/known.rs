//! Answers that are known beforehand. They check results and are never reported as one.

/// The digest of all n! permutations, by n. A test recomputes those up to n = 10 from the
/// definition. Two algorithms that share no generating code agreed on each of the others.
pub const DIGESTS: [u64; 15] = [
    0x3fea_578b_681c_02bf,
    0x3fea_578b_681c_02bf,
    0x1196_7680_4237_7eee,
    0xc187_c672_2a91_4dff,
    0x57d1_dbab_e718_b4c9,
    0x0ac7_b7ab_e577_7f65,
    0x7715_5462_f16d_d23c,
    0x0d0f_7e77_4e22_7dd5,
    0xb2a0_8850_0d98_ae70,
    0x6a1e_815c_5b77_3dda,
    0x8a38_501a_304a_40c5,
    0xa560_e7b1_ad29_c9d4,
    0x270e_858c_c89b_15f3,
    0xd3d7_ee96_ca45_72a9,
    0x2bdf_6ede_5689_bc87,
];

/// By the recurrence D(k) = k D(k - 1) + (-1)^k.
pub fn derangements(n: usize) -> u64 {
    (1..=n as u64).fold(1, |fewer, k| match k % 2 {
        0 => k * fewer + 1,
        _ => k * fewer - 1,
    })
}

#[cfg(test)]
mod tests {
    use crate::sink::Sink;
    use itertools::Itertools;

    #[test]
    fn derangement_numbers() {
        let counts = [0, 1, 2, 4, 13, 15].map(|n| Sink::Derangements.known(n).unwrap());
        assert_eq!(counts, [1, 0, 1, 9, 2_290_792_932, 481_066_515_734]);
    }

    #[test]
    fn digests_follow_the_documented_formula() {
        let round = |x: u64| (x & 0xffff_ffff) * (x >> 32);
        for n in 0..=10 {
            let packed = |p: Vec<u64>| {
                p.iter()
                    .enumerate()
                    .map(|(i, e)| e << (i % 8 * 8 + i / 8 * 4))
                    .sum::<u64>()
            };
            let mixed = (0..n as u64)
                .permutations(n)
                .map(|p| round(round(packed(p) ^ 0x9e37_79b9_7f4a_7c15)));
            assert_eq!(
                Sink::Digest.known(n),
                Some(mixed.fold(0, u64::wrapping_add)),
                "n = {n}"
            );
        }
    }
}
