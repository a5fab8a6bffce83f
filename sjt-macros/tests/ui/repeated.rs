sjt_macros::sjt_kernel!(n = 8, n = 9);

fn main() {}
