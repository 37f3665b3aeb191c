//! An application other than the gateway, on a configured driver.

use engine::Assignment;
use transport::Application;

use super::{Error, drivers};
use crate::config::Driver;
use crate::driver::Worker;
use crate::driver::tls::{self, Tls};

/// Opens the driver for one worker, and runs `application` on the calling thread until it has finished.
pub fn alone(
    driver: &Driver,
    tls: Option<&tls::Settings>,
    worker: &Worker,
    mut application: impl Application + Send,
) -> Result<(), Error> {
    let io = drivers::open(driver, &Assignment::to_first(1), std::slice::from_ref(worker))?.remove(0);
    match tls {
        Some(tls) => io.drive(worker, &mut Tls::new(tls, application)).map(drop),
        None => io.drive(worker, &mut application).map(drop),
    }
}
