sjt_macros::sjt_kernel!();
sjt_macros::sjt_kernel!(n);
sjt_macros::sjt_kernel!(n =);
sjt_macros::sjt_kernel!(14);

fn main() {}
