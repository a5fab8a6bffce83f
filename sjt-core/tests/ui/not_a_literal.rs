sjt_core::sjt_kernel!(n = SIZE);
sjt_core::sjt_kernel!(n = "8");
sjt_core::sjt_kernel!(n = 8.0);
sjt_core::sjt_kernel!(n = 7 + 1);

fn main() {}
