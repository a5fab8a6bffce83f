sjt_macros::sjt_kernel!(size = 8);
sjt_macros::sjt_kernel!(n = 8, lanes = 2);

fn main() {}
