//! Traffic both ways over a network that loses, reorders, duplicates and damages packets, and loses whole paths.

use std::time::Duration;

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use sctp::{Closed, Config, SendError};

use crate::lab::{Lab, Notice, ip, ms, numbered};

/// The seeds to run: the first `usual`, or a range such as `SCTP_SEEDS=0..5000`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("SCTP_SEEDS") else { return 0..usual };
    let (start, end) = range.split_once("..").unwrap();
    start.parse().unwrap()..end.parse().unwrap()
}

fn config(random: &mut StdRng) -> Config {
    Config {
        association_max_retransmits: 100,
        max_init_retransmits: 100,
        shutdown_guard: ms(3_600_000),
        initial_tsn: random.random_bool(0.5).then(|| u32::MAX - random.random_range(0..200)),
        mtu: *[576, 1500, 9000].choose(random).unwrap(),
        receive_window: *[1500, 20_000, 4 << 20].choose(random).unwrap(),
        send_buffer: *[12_000, 4 << 20].choose(random).unwrap(),
        max_message: 10_000,
        max_data_chunks_per_packet: *[1, usize::MAX].choose(random).unwrap(),
        max_burst: *[1, 4, 256].choose(random).unwrap(),
        ..Config::default()
    }
}

fn disturb(lab: &mut Lab, mut random: StdRng) {
    let (loss, jitter) = (random.random_range(0.0..0.2), *[1, 2000, 80_000].choose(&mut random).unwrap());
    let cut = (lab.stp.addresses.len() > 1).then(|| ip(["10.0.0.2", "10.0.1.2"].choose(&mut random).unwrap()));
    let cut_from = wire::Instant::ZERO + ms(random.random_range(0..3000));
    lab.network = Box::new(move |frame| {
        if random.random_bool(loss / 4.0) {
            let at = random.random_range(0..frame.bytes.len());
            frame.bytes[at] ^= 1 << random.random_range(0..8);
        }
        let is_cut = cut.is_some_and(|cut| frame.touches(cut)) && (cut_from..cut_from + ms(8000)).contains(&frame.at);
        let copies = if is_cut || random.random_bool(loss) { 0 } else { 1 + usize::from(random.random_bool(0.05)) };
        (0..copies).map(|_| Duration::from_micros(100 + random.random_range(0..jitter))).collect()
    });
}

fn simulate(seed: u64) {
    let mut random = StdRng::seed_from_u64(seed);
    let mut lab = if seed.is_multiple_of(2) { Lab::new } else { Lab::multihomed }(config(&mut random));
    disturb(&mut lab, StdRng::from_rng(&mut random));
    lab.begin();
    let mut sent = [Vec::new(), Vec::new()];
    while sent.iter().any(|messages| messages.len() < 100) {
        assert!(lab.now < wire::Instant::ZERO + ms(3_600_000), "seed {seed} stalls");
        for (node, sent) in [&mut lab.asp, &mut lab.stp].into_iter().zip(&mut sent) {
            let Some(id) = node.heard.id.filter(|_| sent.len() < 100) else { continue };
            for _ in 0..random.random_range(0..12) {
                let longest = *[8, 400, 400, 10_000].choose(&mut random).unwrap();
                let (stream, message) =
                    (random.random_range(0..3), numbered(sent.len(), random.random_range(1..=longest)));
                let fits = node.endpoint.room(id).is_some_and(|room| message.len() <= room);
                assert_eq!(
                    node.endpoint.send(id, stream, 3, &message),
                    fits.then_some(()).ok_or(SendError::Full),
                    "seed {seed}"
                );
                sent.extend(fits.then_some((stream, message)));
            }
        }
        lab.run(ms(random.random_range(0..100)));
    }
    lab.asp.shutdown();
    lab.run(ms(3_600_000));
    for (node, mut sent) in [&mut lab.stp, &mut lab.asp].into_iter().zip(sent) {
        sent.sort_by_key(|(stream, _)| *stream);
        node.heard.messages.sort_by_key(|(stream, _)| *stream);
        assert_eq!(node.last_notice(), Some(Notice::Down(Closed::Shutdown)), "seed {seed}: {:?}", node.endpoint);
        assert!(node.heard.messages == sent, "seed {seed}: every message once, and each stream in order");
    }
    lab.assert_nothing_is_left();
}

#[test]
fn every_message_arrives_once_and_in_order_and_all_memory_comes_back() {
    seeds(60).for_each(simulate);
}
