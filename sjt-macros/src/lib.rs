//! The `sjt_kernel!` macro. Use it through `sjt-core`, which the code it emits refers to.

mod expand;
mod parse;
mod plan;

use proc_macro::TokenStream;

/// Emits the kernel for one n from 6 to 16: `sjt_kernel!(n = 14);` defines `pub struct Kernel14`,
/// which implements `sjt_core::Kernel<14>`. `name` and `vis` can give it another name and visibility.
#[proc_macro]
pub fn sjt_kernel(input: TokenStream) -> TokenStream {
    match syn::parse::<parse::Arguments>(input) {
        Ok(arguments) => expand::kernel(&arguments),
        Err(error) => error.into_compile_error(),
    }
    .into()
}
