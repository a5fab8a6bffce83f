sjt_macros::sjt_kernel!(n = 9, name = "Nine");
sjt_macros::sjt_kernel!(n = 9, name = struct);
sjt_macros::sjt_kernel!(n = 9, name = a::Nine);
sjt_macros::sjt_kernel!(name = Nine, n = 9, name = Neun);
sjt_macros::sjt_kernel!(n = 9, vis = private);
sjt_macros::sjt_kernel!(n = 9, vis = pub(everyone));
sjt_macros::sjt_kernel!(n = 9, vis =);

fn main() {}
