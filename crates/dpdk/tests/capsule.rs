//! Frames through capsule's runtime and port queues.

#![cfg(feature = "capsule")]

use std::panic::{self, AssertUnwindSafe};

use dpdk::capsule::{self, Lent, Queue};
use dpdk::{Eal, Port, PortSettings};

const SMALL: PortSettings =
    PortSettings { queues: 1, mtu: 1500, rx_descriptors: 128, tx_descriptors: 128, offload_checksums: true };

fn eal() -> &'static Eal {
    Eal::start(Eal::WITHOUT_HARDWARE).expect("the EAL starts anywhere")
}

fn cpus() -> Vec<usize> {
    core_affinity::get_core_ids().expect("a process has CPUs").iter().take(4).map(|core| core.id).collect()
}

/// A cable with capsule on the `cpus` at one end, and the plain queues at the other.
fn cable(cpus: &[usize]) -> (Vec<(capsule::Core, Vec<Queue>)>, Vec<dpdk::Queue>) {
    let settings = PortSettings { queues: cpus.len() as u16, ..SMALL };
    let [near, far] = Port::ring_pair(eal(), &settings).expect("rings open").map(|end| end.queues);
    let lent = Lent::ring(near, &settings).expect("nobody else has the port");
    (capsule::start(vec![lent], cpus).expect("capsule starts"), far)
}

fn offer(queue: &mut Queue, frame: &[u8]) {
    queue.buffer().expect("the pool has buffers")[..frame.len()].copy_from_slice(frame);
    queue.send(frame.len());
}

fn drain(queue: &mut dpdk::Queue) -> Vec<Vec<u8>> {
    let mut frames = Vec::new();
    while queue.receive(|frame| frames.push(frame.to_vec())) > 0 {}
    frames
}

#[test]
fn each_core_echoes_its_own_queue_on_its_own_cpu() {
    let (cpus, before) = (cpus(), core_affinity::get_core_ids());
    let (shares, far) = cable(&cpus);
    for (((core, mut queues), mut far), cpu) in shares.into_iter().zip(far).zip(cpus) {
        let frames = [vec![cpu as u8; 60], vec![9; 1518]];
        for frame in &frames {
            far.buffer().unwrap()[..frame.len()].copy_from_slice(frame);
            far.send(frame.len(), None);
        }
        far.flush();
        let pinned = core.run(|| {
            let mut heard = Vec::new();
            queues[0].receive(|frame| heard.push(frame.to_vec()));
            heard.iter().for_each(|frame| offer(&mut queues[0], frame));
            queues[0].flush();
            core_affinity::get_core_ids()
        });
        assert_eq!(pinned, Some(vec![core_affinity::CoreId { id: cpu }]));
        assert_eq!(drain(&mut far), frames);
    }
    assert_eq!(core_affinity::get_core_ids(), before);
}

#[test]
fn what_a_full_ring_refuses_is_counted_and_the_rest_outlives_capsule() {
    let (mut shares, mut far) = cable(&cpus()[..1]);
    let (core, mut queues) = shares.remove(0);
    let unsent = core.unsent();
    core.run(|| {
        (0..200).for_each(|number| offer(&mut queues[0], &[number; 60]));
        queues[0].flush();
    });
    assert_eq!(unsent.load(std::sync::atomic::Ordering::Relaxed), 200 - 127);
    drop((core, queues));
    assert!(drain(&mut far[0]).into_iter().eq((0..127).map(|number| vec![number; 60])));
}

#[test]
fn capsule_starts_more_often_than_there_are_ports_or_memory_for() {
    let null = || Lent::attach(eal(), "net_null0", &PortSettings::default()).unwrap();
    assert!((0..60).all(|_| capsule::start(vec![null()], &cpus()[..1]).is_ok()));
}

#[test]
fn a_queue_has_buffers_only_on_its_core_and_a_panic_there_reaches_the_caller() {
    let (core, mut queues) = cable(&cpus()[..1]).0.remove(0);
    assert!(queues[0].buffer().is_none());
    assert!(panic::catch_unwind(AssertUnwindSafe(|| core.run(|| queues[0].send(60)))).is_err());
    assert!(core.run(|| queues[0].buffer().is_some()));
}

#[test]
fn each_mistake_has_its_cause() {
    let refusal = |cpus: &[usize]| {
        let null = Lent::attach(eal(), "net_null1", &SMALL).unwrap();
        capsule::start(vec![null], cpus).unwrap_err().to_string()
    };
    assert_eq!(refusal(&[]), "cannot start capsule: it needs a CPU");
    assert!(refusal(&[0, 0]).contains("CPU 0 is named twice"));
    assert!(refusal(&[5000]).contains("no such CPU"));
    assert!(refusal(&[1023]).starts_with("cannot start capsule"));
    let jumbo = Lent::attach(eal(), "net_null1", &PortSettings { mtu: 9000, ..SMALL });
    assert!(jumbo.unwrap_err().to_string().ends_with("its MTU is over 1500"));
}
