//! Decoding and encoding the messages of an attach, beside rasn and the `diameter` crate.
//!
//! Each codec first has to write again exactly what it has read, which shows that it reads every field. Decoding includes
//! freeing the value. Encoding starts from the finished value, and goes to a buffer that is used again.

#[cfg(feature = "diameter-crate")]
mod diameter_crate;

use std::hint::black_box;
use std::time::{Duration, Instant};

use bench::{Result, cpus};
use diameter::s6a::{Aia, Air, Ula, Ulr};
use diameter::{Message, Writer};
use lab::asn1;
use wire::Arena;

use crate::cases::Instrument;
use crate::figures::Figures;
use crate::samples::Samples;

/// Calls between two readings of the clock.
const BATCH: u32 = 100;

/// The nanoseconds to decode a message, and to encode it.
type Times = [f64; 2];

#[derive(Clone, Copy)]
struct Timer(Duration);

impl Timer {
    fn time(self, mut call: impl FnMut()) -> f64 {
        let (started, mut calls) = (Instant::now(), 0);
        loop {
            (0..BATCH).for_each(|_| call());
            calls += BATCH;
            if started.elapsed() >= self.0 {
                return started.elapsed().as_nanos() as f64 / f64::from(calls);
            }
        }
    }

    /// `encode` writes the value that has been read from `message`.
    fn codec(
        self,
        message: &[u8],
        mut decode: impl FnMut(&[u8]),
        mut encode: impl FnMut(&mut Vec<u8>),
    ) -> Result<Times> {
        let mut out = Vec::new();
        let encoding = self.time(|| {
            out.clear();
            encode(black_box(&mut out));
        });
        if out != message {
            return Err(format!("{message:02x?} was written again as {out:02x?}").into());
        }
        Ok([self.time(|| decode(black_box(message))), encoding])
    }

    fn rasn<T: rasn::Decode + rasn::Encode>(self, message: &[u8]) -> Result<Times> {
        let value: T = rasn::ber::decode(message).map_err(|why| why.to_string())?;
        let decode = |message: &[u8]| drop(black_box(rasn::ber::decode::<T>(message)));
        self.codec(message, decode, |out| drop(rasn::ber::encode_buf(black_box(&value), out)))
    }
}

/// Our times for a MAP parameter, and rasn's. It is a macro since our types borrow from an arena that is reset.
macro_rules! map {
    ($timer:ident, $message:ident, $ours:ty, $theirs:ty) => {{
        let (kept, mut arena) = (Arena::new(), Arena::new());
        let value = ber::decode::<$ours>($message, &kept)?;
        let decode = |message: &[u8]| {
            arena.reset();
            black_box(&ber::decode::<$ours>(message, &arena));
        };
        [$timer.codec($message, decode, |out| ber::encode(black_box(&value), out))?, $timer.rasn::<$theirs>($message)?]
    }};
}

/// Our times for a Diameter message, and the message without the AVPs that we pass over unread.
macro_rules! diameter {
    ($timer:ident, $message:ident, $body:ty) => {{
        let (kept, mut arena, mut whole) = (Arena::new(), Arena::new(), Vec::new());
        let message = Message::parse($message).map_err(|why| why.to_string())?;
        let value = message.decode::<$body>(&kept).map_err(|why| why.to_string())?;
        let encode = |out: &mut Vec<u8>| {
            let (envelope, body) = black_box(&value);
            Writer::new(out, message.header).envelope(envelope).body(body).finish();
        };
        encode(&mut whole);
        let decode = |message: &[u8]| {
            arena.reset();
            black_box(&Message::parse(message).and_then(|message| message.decode::<$body>(&arena)));
        };
        ($timer.codec(&whole, decode, encode)?, whole)
    }};
}

pub fn prepare(span: Duration, figures: &mut Figures) -> Result<Instrument> {
    if cfg!(not(feature = "diameter-crate")) {
        figures.note("The diameter crate was not measured: this build lacks the feature diameter-crate.");
    }
    let (samples, timer) = (Samples::of_an_attach()?, Timer(span / 100));
    Ok(Box::new(move |figures| cpus::as_gateway(|| measure(timer, &samples, figures))))
}

fn measure(timer: Timer, samples: &Samples, figures: &mut Figures) -> Result<()> {
    let [ask, vectors, update, first, ack, second, _, third, _, updated] = &samples.map;
    let map = [
        map!(timer, ask, map::SendAuthenticationInfoArg<'_>, asn1::SendAuthenticationInfoArg),
        map!(timer, vectors, map::SendAuthenticationInfoRes<'_>, asn1::SendAuthenticationInfoRes),
        map!(timer, update, map::UpdateGprsLocationArg<'_>, asn1::UpdateGprsLocationArg),
        insertion(timer, first)?,
        insertion(timer, second)?,
        insertion(timer, third)?,
        map!(timer, ack, map::InsertSubscriberDataRes<'_>, asn1::InsertSubscriberDataRes),
        map!(timer, updated, map::UpdateGprsLocationRes<'_>, asn1::UpdateGprsLocationRes),
    ];
    add_means(figures, "map", &map.map(|[ours, _]| ours));
    add_means(figures, "rasn", &map.map(|[_, theirs]| theirs));

    let [air, aia, ulr, ula] = &samples.diameter;
    let diameter = [
        diameter!(timer, air, Air<'_>),
        diameter!(timer, aia, Aia<'_>),
        diameter!(timer, ulr, Ulr<'_>),
        diameter!(timer, ula, Ula<'_>),
    ];
    add_means(figures, "diameter", &diameter.each_ref().map(|&(ours, _)| ours));
    #[cfg(feature = "diameter-crate")]
    {
        let theirs = diameter.iter().map(|(_, message)| diameter_crate::times(timer, message));
        add_means(figures, "crate", &theirs.collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}

fn insertion(timer: Timer, part: &[u8]) -> Result<[Times; 2]> {
    Ok(map!(timer, part, &map::InsertSubscriberDataArg<'_>, asn1::InsertSubscriberDataArg))
}

fn add_means(figures: &mut Figures, codec: &str, messages: &[Times]) {
    for (at, way) in ["decode", "encode"].into_iter().enumerate() {
        let sum: f64 = messages.iter().map(|times| times[at]).sum();
        figures.add(&format!("{codec}_{way}_ns"), sum / messages.len() as f64);
    }
}
