sjt_core::sjt_kernel!();
sjt_core::sjt_kernel!(n);
sjt_core::sjt_kernel!(n =);
sjt_core::sjt_kernel!(14);

fn main() {}
