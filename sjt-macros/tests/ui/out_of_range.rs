sjt_macros::sjt_kernel!(n = 5);
sjt_macros::sjt_kernel!(n = 17);
sjt_macros::sjt_kernel!(n = -6);
sjt_macros::sjt_kernel!(n = 99999999999999999999999);

fn main() {}
