//! Types that users spell by name, on the command line and in TOML files.

use nom::bytes::complete::is_not;
use nom::character::complete::char;
use nom::combinator::all_consuming;
use nom::multi::separated_list1;
use nom::sequence::separated_pair;
use nom::{IResult, Parser};

use crate::error::{Result, error};
use crate::text::{listed, quote};

/// The choice whose `name` is `text`, in any case. `kind` says what was asked for, such as "bus".
pub fn choose<T: Copy>(text: &str, kind: &str, choices: &[T], name: fn(T) -> &'static str) -> Result<T> {
    let found = choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(text.trim()));
    found.ok_or_else(|| {
        let names = listed(choices.iter().copied().map(name));
        error!("{} is not a known {kind}; choose from {names}", quote(text))
    })
}

/// Splits `a=b,c=d`.
pub fn assignments(text: &str) -> Result<Vec<(&str, &str)>> {
    fn list(text: &str) -> IResult<&str, Vec<(&str, &str)>> {
        let pair = separated_pair(is_not("=,").map(str::trim), char('='), is_not(",").map(str::trim));
        all_consuming(separated_list1(char(','), pair)).parse(text)
    }
    list(text).map(|(_, pairs)| pairs).map_err(|_| error!("{} is not a list such as rs=0,e=2", quote(text)))
}

/// Gives an enum with strum's `IntoStaticStr` and `VariantArray` its `ALL`, `name` and `FromStr`.
macro_rules! spelled_by_name {
    ($name:ty, $kind:literal) => {
        impl $name {
            pub(crate) const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

            pub(crate) fn name(self) -> &'static str {
                self.into()
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                $crate::names::choose(text, $kind, Self::ALL, Self::name)
            }
        }
    };
}

/// Lets TOML files spell a type the way the command line does.
macro_rules! deserialize_from_str {
    ($name:ty) => {
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(source: D) -> std::result::Result<Self, D::Error> {
                String::deserialize(source)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use {deserialize_from_str, spelled_by_name};
