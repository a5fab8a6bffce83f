//! The `sjt_kernel!` macro. Use it through `sjt-core`, which the code it emits refers to.

mod expand;
mod parse;
mod plan;

use proc_macro::TokenStream;

/// Emits the kernel for one n from 6 to 16: `sjt_kernel!(n = 14);` defines `pub struct Kernel14`,
/// which implements `sjt_core::Kernel<14>`.
#[proc_macro]
pub fn sjt_kernel(input: TokenStream) -> TokenStream {
    match syn::parse::<parse::Arguments>(input) {
        Ok(arguments) => expand::kernel(&plan::Plan::new(arguments.n)),
        Err(error) => error.into_compile_error(),
    }
    .into()
}
