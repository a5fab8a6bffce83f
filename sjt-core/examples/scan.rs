//! A scan scores each order from left to right, and builds none: the shortest path through ten towns.
//!
//! `cargo run --release -p sjt-core --example scan`

fn main() -> Result<(), sjt_core::Error> {
    let east: [u32; 10] = [12, 40, 7, 33, 25, 2, 48, 19, 30, 9];
    let north: [u32; 10] = [5, 31, 44, 8, 27, 20, 12, 39, 46, 33];
    let blocks = |a: usize, b: usize| east[a].abs_diff(east[b]) + north[a].abs_diff(north[b]);

    let paths = sjt_core::scan(10, 0, |length: u32, _position, previous, town| {
        length + previous.map_or(0, |previous| blocks(previous, town))
    })?;
    if let Some((length, path)) = paths.min_by_key(|length| length) {
        println!("{length} blocks, by {path:?}");
    }
    Ok(())
}
