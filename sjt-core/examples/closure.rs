//! Your own closure on each permutation: the magic squares of three by three.
//!
//! `cargo run --release -p sjt-core --example closure`

fn main() {
    sjt_core::permutations::<9>().for_each(|square: &[u8; 9]| {
        let sum = |first: usize, step: usize| (0..3).map(|i| square[first + i * step]).sum::<u8>();
        let rows_and_columns: bool = (0..3).all(|i| sum(3 * i, 1) == 12 && sum(i, 3) == 12);
        if rows_and_columns && sum(0, 4) == 12 && sum(2, 2) == 12 {
            println!("{:?}", square.map(|cell| cell + 1));
        }
    });
}
