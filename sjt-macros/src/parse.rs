//! Reads `n = 9, name = Nine, vis = pub(crate)`, and points each error at the token that caused it.

use std::ops::RangeInclusive;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Error, LitInt, Result, Token, Visibility, parse_quote};

/// 16 bytes fill a lane; the lower bound is the paper's.
pub const SIZES: RangeInclusive<usize> = 6..=16;

pub struct Arguments {
    /// The path of `sjt-core`, whose own macro passes it first, after an `@`.
    pub core: TokenStream,
    pub n: usize,
    pub name: Ident,
    pub vis: Visibility,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let core: TokenStream = match input.parse::<Option<Token![@]>>()? {
            Some(_) => input.parse::<TokenTree>()?.into(),
            None => quote!(::sjt_core),
        };
        let (mut n, mut name, mut vis) = (None, None, None);
        while !input.is_empty() {
            let key: Ident = match input.parse()? {
                TokenTree::Ident(key) => key,
                other => return Err(error("n", other.span(), "expected the argument's name")),
            };
            match &*key.to_string() {
                "n" => value(input, &key, &mut n, ("literal", size))?,
                "name" => value(input, &key, &mut name, ("identifier", identifier))?,
                "vis" => value(input, &key, &mut vis, ("visibility", visibility))?,
                _ => return Err(error("", key.span(), &format!("unknown argument `{key}`"))),
            }
        }
        let n: usize = n.ok_or_else(|| error("n", Span::call_site(), "missing argument `n`"))?;
        Ok(Self {
            core,
            n,
            name: name.unwrap_or_else(|| format_ident!("Kernel{n}")),
            vis: vis.unwrap_or_else(|| parse_quote!(pub)),
        })
    }
}

/// Reads `= value` and any comma into `slot`. `kind` is what `read` takes, in a word.
fn value<T>(
    input: ParseStream,
    key: &Ident,
    slot: &mut Option<T>,
    (kind, read): (&str, fn(ParseStream) -> Result<T>),
) -> Result<()> {
    let fail = |span: Span, problem: &str| {
        Err(error(&key.to_string(), span, &format!("`{key}` {problem}")))
    };
    if slot.is_some() {
        return fail(key.span(), "is given twice");
    }
    if input.parse::<Token![=]>().is_err() || input.is_empty() {
        return fail(key.span(), "has no value");
    }
    *slot = Some(read(input)?);
    if !input.is_empty() && input.parse::<Token![,]>().is_err() {
        return fail(input.span(), &format!("must be a single {kind}"));
    }
    Ok(())
}

fn size(input: ParseStream) -> Result<usize> {
    let span: Span = input.span();
    let literal: LitInt = input
        .parse()
        .map_err(|_| error("n", span, "`n` is not an integer literal"))?;
    match literal.base10_parse() {
        Ok(n) if SIZES.contains(&n) => Ok(n),
        _ => Err(error(
            "n",
            literal.span(),
            &format!("n = {literal} is out of range"),
        )),
    }
}

fn identifier(input: ParseStream) -> Result<Ident> {
    let span: Span = input.span();
    input
        .parse()
        .map_err(|_| error("name", span, "`name` is not an identifier"))
}

/// Another macro may pass on a visibility that is empty, which means private.
fn visibility(input: ParseStream) -> Result<Visibility> {
    let (span, start) = (input.span(), input.cursor());
    let vis: Visibility = input.parse()?;
    match input.cursor() == start {
        true => Err(error("vis", span, "`vis` is not a visibility")),
        false => Ok(vis),
    }
}

/// The problem, and how to write `argument`.
fn error(argument: &str, span: Span, problem: &str) -> Error {
    let (min, max) = (SIZES.start(), SIZES.end());
    let advice: String = match argument {
        "n" => format!("write `n = N` once, with N an integer literal from {min} to {max}"),
        "name" => "write it once, as in `name = Nine`".to_owned(),
        "vis" => {
            "write it once, as in `vis = pub(crate)`, or `vis = pub(self)` for private".to_owned()
        }
        _ => "the arguments are `n`, and optionally `name` and `vis`".to_owned(),
    };
    Error::new(span, format!("{problem}: {advice}"))
}
