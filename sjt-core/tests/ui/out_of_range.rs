sjt_core::sjt_kernel!(n = 5);
sjt_core::sjt_kernel!(n = 17);
sjt_core::sjt_kernel!(n = -6);
sjt_core::sjt_kernel!(n = 99999999999999999999999);

fn main() {}
