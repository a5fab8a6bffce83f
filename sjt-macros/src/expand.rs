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
    let paper_ladder: TokenStream = paper_ladder(plan);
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
            const SEEDS: ::core::option::Option<&'static [::sjt_core::__private::Row]> = #seeds;

            fn placements() -> &'static [::sjt_core::__private::Placement] {
                static PLACEMENTS: &[::sjt_core::__private::Placement] = &[#(#placements),*];
                PLACEMENTS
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
    quote! {
        #[inline(always)]
        fn #name<V: ::sjt_core::__private::Vector>(
            __base: V,
            mut __rung: impl ::core::ops::FnMut(::core::primitive::usize, V),
        ) {
            #(#rungs)*
        }
    }
}

/// Every rung is a shuffle of the one before. The visitor gets them in twos, since one that computes
/// fills its registers from two.
fn paper_ladder(plan: &Plan) -> TokenStream {
    let n: Literal = Literal::usize_unsuffixed(plan.n);
    let largest: Literal = row(&u128::from(plan.n as u8 - 1).to_le_bytes());
    let rungs = plan.paper_ladder.iter().enumerate().map(|(position, mask)| {
        let (mask, ends_ladder) = (row(mask), position == plan.n - 1);
        let shuffled: TokenStream = quote!(__rung.shuffle(__rung.splat(#mask)));
        match position {
            0 => quote!(let __rung: V = ::sjt_core::Words::xor(#shuffled, __rung.splat(#largest));),
            _ if position % 2 == 1 => quote! {
                let (__before, __rung): (V, V) = (__rung, #shuffled);
                __visitor.__visit_two_rungs(__before, __rung, #n, #ends_ladder);
            },
            _ if ends_ladder => quote!(__visitor.__visit_rung(#shuffled, #n, true);),
            _ => quote!(let __rung: V = #shuffled;),
        }
    });
    quote! {
        #[inline(always)]
        fn paper_ladder<V: ::sjt_core::__private::Vector>(
            __rung: V,
            __visitor: &mut impl ::sjt_core::Visitor,
        ) {
            #(#rungs)*
        }
    }
}
