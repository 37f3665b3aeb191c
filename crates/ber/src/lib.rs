//! The Basic Encoding Rules (X.690): a reader that borrows from the frame, and a writer that appends to a buffer.
//!
//! [`Reader`] and [`write`](mod@write) handle one element at a time. Above them, [`sequence!`], [`choice!`], [`list!`],
//! [`enumerated!`] and [`bits!`] declare ASN.1 types with implicit tags, a line for each field, and give each its
//! reader, its writer and its display.
//!
//! ```
//! use ber::Flag;
//!
//! ber::sequence! {
//!     pub struct Request {
//!         imsi "imsi": wire::Imsi,
//!         [0] vectors "numberOfVectors": Option<u8> where 1..=5,
//!         ...
//!         [1] urgent "urgent": Flag,
//!     }
//! }
//!
//! let octets = [0x30, 0x08, 0x04, 0x03, 0x00, 0x01, 0x21, 0x80, 0x01, 0x05];
//! let request: Request = ber::decode(&octets, &wire::Arena::new())?;
//! assert_eq!((request.vectors, request.urgent), (Some(5), false));
//!
//! let mut out = Vec::new();
//! ber::encode(&request, &mut out);
//! assert_eq!(out, octets);
//! # Ok::<(), wire::Malformed>(())
//! ```

mod declare;
mod reader;
mod simple;
mod strings;
mod tag;
mod value;
pub mod write;

#[doc(hidden)]
pub mod support;

pub use reader::{Element, MAX_DEPTH, Reader};
pub use simple::{Boolean, Flag, Null, Opaque, non_empty};
pub use strings::{HIDDEN, ObjectIdentifier, Octet, Octets, Secret};
pub use tag::Tag;
pub use value::{Decoder, Field, Value, decode, encode, encoded};
