//! Frames through the real library, on devices that need no root.

use std::thread;

use dpdk::{BURST, Eal, Error, Port, PortSettings, Queue};

fn eal() -> &'static Eal {
    Eal::start(Eal::WITHOUT_HARDWARE).expect("the EAL starts anywhere")
}

const SMALL: PortSettings =
    PortSettings { queues: 1, mtu: 1500, rx_descriptors: 128, tx_descriptors: 128, offload_checksums: true };

fn pair(settings: &PortSettings) -> [Queue; 2] {
    Port::ring_pair(eal(), settings).expect("rings open").map(|mut end| end.queues.remove(0))
}

fn frame(number: usize) -> Vec<u8> {
    (0..60 + number * 37 % 1459).map(|at| (at + number) as u8).collect()
}

fn offer(queue: &mut Queue, frame: &[u8]) -> bool {
    let Some(buffer) = queue.buffer() else { return false };
    buffer[..frame.len()].copy_from_slice(frame);
    queue.send(frame.len(), None);
    true
}

fn drain(queue: &mut Queue) -> Vec<Vec<u8>> {
    let mut frames = Vec::new();
    while queue.receive(|frame| frames.push(frame.to_vec())) > 0 {}
    frames
}

#[test]
fn a_queue_is_crowded_while_it_is_over_a_quarter_full() {
    let [mut near, mut far] = pair(&SMALL);
    for number in 0..=usize::from(SMALL.rx_descriptors / 4) {
        assert!(!far.is_crowded() && offer(&mut near, &frame(number)));
        near.flush();
    }
    assert!(far.is_crowded() && !near.is_crowded());
    drain(&mut far);
    assert!(!far.is_crowded());
}

#[test]
fn frames_cross_between_two_lcores_whole_and_in_order() {
    const FRAMES: usize = 5000;
    let [mut near, mut far] = pair(&PortSettings::default());
    let reader = thread::spawn(move || {
        eal().register_thread().unwrap();
        let mut seen = Vec::new();
        while seen.len() < FRAMES {
            seen.extend(drain(&mut far));
            thread::yield_now();
        }
        (seen, far.port().statistics().unwrap())
    });
    eal().register_thread().unwrap();
    let mut waiting = (0..FRAMES).map(frame).peekable();
    while !reader.is_finished() {
        while waiting.next_if(|frame| offer(&mut near, frame)).is_some() {}
        near.flush();
        thread::yield_now();
    }
    let (seen, statistics) = reader.join().unwrap();
    assert!(seen.into_iter().eq((0..FRAMES).map(frame)));
    assert_eq!((near.port().statistics().unwrap().tx_frames, statistics.rx_frames), (FRAMES as u64, FRAMES as u64));
}

#[test]
fn a_full_ring_holds_the_sender_back_and_every_buffer_returns() {
    let [mut near, mut far] = pair(&SMALL);
    let buffers = far.free_buffers();
    let taken = (0..).take_while(|&number| offer(&mut near, &frame(number))).count();
    assert_eq!(taken, 127 + BURST);

    let mut seen = drain(&mut far);
    near.flush();
    seen.extend(drain(&mut far));
    assert!(seen.into_iter().eq((0..taken).map(frame)));
    drop(near);
    assert_eq!(far.free_buffers(), buffers);
}

#[test]
fn a_buffer_keeps_its_content_across_a_flush() {
    let [mut near, mut far] = pair(&SMALL);
    assert!(offer(&mut near, &frame(0)));
    near.buffer().unwrap()[..60].fill(9);
    near.flush();
    near.send(60, None);
    near.flush();
    assert_eq!(drain(&mut far), [frame(0), vec![9; 60]]);
}

#[test]
fn buffers_on_small_pages_do_not_take_a_page_each() {
    let [mut near, mut far] = pair(&SMALL);
    assert!((0..100).all(|_| offer(&mut near, &[0; 60])));
    near.flush();
    let mut places = Vec::new();
    while far.receive(|frame| places.push(frame.as_ptr().addr())) > 0 {}
    places.sort_unstable();
    assert!(places.windows(2).any(|pair| pair[1] - pair[0] < 3000));
}

#[test]
fn each_queue_reaches_its_own_twin_with_jumbo_frames() {
    let [mut near, mut far] = Port::ring_pair(eal(), &PortSettings { queues: 2, mtu: 9000, ..SMALL }).unwrap();
    assert!(near.port.link_is_up() && !near.port.offloads_checksums());
    assert_ne!(near.port.mac(), far.port.mac());
    assert!(offer(&mut far.queues[1], &[5; 9018]));
    far.queues[1].flush();
    assert_eq!(near.queues.iter_mut().map(drain).collect::<Vec<_>>(), [vec![], vec![vec![5; 9018]]]);
}

#[test]
fn a_virtual_device_opens_once_and_again_after_closing() {
    for _ in 0..2 {
        let mut looped = Port::open(eal(), "net_ring7", &SMALL).unwrap();
        assert!(Port::open(eal(), "net_ring7", &SMALL).unwrap_err().to_string().contains("it is open already"));
        assert!(offer(&mut looped.queues[0], &frame(1)));
        looped.queues[0].flush();
        assert_eq!(drain(&mut looped.queues[0]), [frame(1)]);
    }
}

#[test]
fn closed_ports_give_back_their_ids_and_their_memory() {
    // More than DPDK's 32 ports, and more than the EAL's memory.
    assert!((0..60).all(|_| Port::ring_pair(eal(), &PortSettings::default()).is_ok()));
}

#[test]
fn each_mistake_has_its_cause() {
    let cause = |error: Error| error.to_string();
    assert!(cause(Port::open(eal(), "net_none0", &SMALL).unwrap_err()).starts_with("cannot attach net_none0"));
    assert!(cause(Port::ring_pair(eal(), &PortSettings { mtu: 65535, ..SMALL }).unwrap_err()).contains("an MTU is"));
    assert!(cause(Port::ring_pair(eal(), &PortSettings { queues: 0, ..SMALL }).unwrap_err()).contains("one queue"));
    assert!(cause(Eal::start(&["--no-pci"]).unwrap_err()).starts_with("cannot start DPDK again"));
}

#[test]
fn a_port_without_flow_rules_says_so() {
    let [near, _far] = Port::ring_pair(eal(), &PortSettings { queues: 2, ..SMALL }).unwrap();
    let refusal = |source: &str, queue| near.port.steer(source.parse().unwrap(), queue).unwrap_err().to_string();
    assert!(refusal("192.0.2.2", 1).starts_with("cannot steer SCTP from 192.0.2.2 to queue 1 of net_ring"));
    assert!(refusal("2001:db8::2", 1).ends_with("Function not implemented"));
    assert!(refusal("192.0.2.2", 2).ends_with("it has 2 queues"));
}

#[test]
fn no_thread_is_left_pinned() {
    let before = core_affinity::get_core_ids();
    eal().register_thread().unwrap();
    assert_eq!(core_affinity::get_core_ids(), before);
    assert_eq!(thread::spawn(core_affinity::get_core_ids).join().unwrap(), before);
}
