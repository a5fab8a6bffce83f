//! Reads `n = 14`, and points each error at the token that caused it.

use std::ops::RangeInclusive;

use proc_macro2::{Span, TokenTree};
use syn::parse::{Parse, ParseStream};
use syn::{Error, LitInt, Result, Token};

/// 16 bytes fill a lane; the lower bound is the paper's.
pub const SIZES: RangeInclusive<usize> = 6..=16;

pub struct Arguments {
    pub n: usize,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut n: Option<usize> = None;
        while !input.is_empty() {
            let name: TokenTree = input.parse()?;
            match &name {
                TokenTree::Ident(ident) if ident == "n" => {}
                TokenTree::Ident(ident) => {
                    return Err(error(ident.span(), &format!("unknown argument `{ident}`")));
                }
                _ => return Err(error(name.span(), "expected the argument's name")),
            }
            if n.is_some() {
                return Err(error(name.span(), "`n` is given twice"));
            }
            if input.parse::<Token![=]>().is_err() || input.is_empty() {
                return Err(error(name.span(), "`n` has no value"));
            }
            n = Some(size(input)?);
            if !input.is_empty() && input.parse::<Token![,]>().is_err() {
                return Err(error(input.span(), "`n` must be a single literal"));
            }
        }
        n.map(|n| Self { n })
            .ok_or_else(|| error(Span::call_site(), "missing argument `n`"))
    }
}

fn size(input: ParseStream) -> Result<usize> {
    let span: Span = input.span();
    let literal: LitInt = input
        .parse()
        .map_err(|_| error(span, "`n` is not an integer literal"))?;
    match literal.base10_parse() {
        Ok(n) if SIZES.contains(&n) => Ok(n),
        _ => Err(error(
            literal.span(),
            &format!("n = {literal} is out of range"),
        )),
    }
}

fn error(span: Span, problem: &str) -> Error {
    let (min, max) = (SIZES.start(), SIZES.end());
    Error::new(
        span,
        format!("{problem}: write `n = N` once, with N an integer literal from {min} to {max}"),
    )
}
