sjt_macros::sjt_kernel!(n = SIZE);
sjt_macros::sjt_kernel!(n = "8");
sjt_macros::sjt_kernel!(n = 8.0);
sjt_macros::sjt_kernel!(n = 7 + 1);

fn main() {}
