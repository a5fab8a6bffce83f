//! Turns a plan into code. The code is generic over the vector type, so it serves every
//! instruction set, and it holds no `unsafe`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::plan::{Placement, Plan, Row};

pub fn kernel(plan: &Plan) -> TokenStream {
    let name: Ident = format_ident!("Kernel{}", plan.n);
    let doc: String = format!("The permutation kernel for n = {}.", plan.n);
    let n: Literal = Literal::usize_unsuffixed(plan.n);
    let placements = plan.placements.iter().map(placement);
    let ladder: TokenStream = unrolled(format_ident!("ladder"), &plan.ladder);
    let seed_ladder: TokenStream = unrolled(format_ident!("seed_ladder"), &plan.seed_ladder);
    let paper_ladder: TokenStream = chained(plan);
    let seeds: TokenStream = match &plan.seeds {
        Some(seeds) => {
            let seeds = seeds.iter().map(row);
            quote!(::core::option::Option::Some(&[#(*#seeds),*]))
        }
        None => quote!(::core::option::Option::None),
    };
    quote! {
        #[doc = #doc]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        pub struct #name;

        impl ::sjt_core::Kernel<#n> for #name {
            fn placements() -> &'static [::sjt_core::__private::Placement] {
                static PLACEMENTS: &[::sjt_core::__private::Placement] = &[#(#placements),*];
                PLACEMENTS
            }

            #[inline(always)]
            fn seeds() -> ::core::option::Option<&'static [::sjt_core::__private::Row]> {
                const { #seeds }
            }

            #paper_ladder
            #ladder
            #seed_ladder
        }
    }
}

/// Byte strings keep the token count, and with it the build time, low.
fn row(row: &Row) -> Literal {
    Literal::byte_string(row)
}

fn placement(placement: &Placement) -> TokenStream {
    let mask: Literal = row(&placement.mask);
    let deltas = placement.deltas.iter().map(row);
    let [i, j] = placement.swap_to_next;
    quote! {
        ::sjt_core::__private::Placement {
            mask: *#mask,
            deltas: [#(*#deltas),*],
            swap_to_next: [#i, #j],
        }
    }
}

/// Every rung is a shuffle of the base itself, so none waits for another.
fn unrolled(name: Ident, masks: &[Row]) -> TokenStream {
    let rungs = masks.iter().enumerate().map(|(position, mask)| {
        let mask: Literal = row(mask);
        quote!(__rung(#position, __base.shuffle(__base.splat(#mask)));)
    });
    ladder(name, quote!(#(#rungs)*))
}

/// The paper's ladder, in which every rung is a shuffle of the one before.
fn chained(plan: &Plan) -> TokenStream {
    let front: Literal = row(&std::array::from_fn(|i| {
        if i == 0 { plan.n as u8 - 1 } else { 0 }
    }));
    let rungs = plan
        .paper_ladder
        .iter()
        .enumerate()
        .map(|(position, mask)| {
            let mask: Literal = row(mask);
            let next: TokenStream = quote!(__base.shuffle(__base.splat(#mask)));
            let next: TokenStream = match position {
                0 => quote!(::sjt_core::Words::xor(#next, __base.splat(#front))),
                _ => next,
            };
            quote!(let __base: V = #next; __rung(#position, __base);)
        });
    ladder(format_ident!("paper_ladder"), quote!(#(#rungs)*))
}

fn ladder(name: Ident, body: TokenStream) -> TokenStream {
    quote! {
        #[inline(always)]
        fn #name<V: ::sjt_core::__private::Vector>(
            __base: V,
            mut __rung: impl ::core::ops::FnMut(::core::primitive::usize, V),
        ) {
            #body
        }
    }
}
