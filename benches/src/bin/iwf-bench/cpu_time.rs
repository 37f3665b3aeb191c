use std::fs;
use std::time::Duration;

use bench::Result;

/// The unit of the times in `/proc`, whatever the kernel's own tick is.
const TICK: Duration = Duration::from_millis(10);

/// The user and system time so far of a process with all its threads, named by its id, or of `thread-self`.
pub fn of(whom: impl std::fmt::Display) -> Result<Duration> {
    Ok(parse(&fs::read_to_string(format!("/proc/{whom}/stat"))?).ok_or("the kernel gives no CPU time")?)
}

/// proc(5): fields 14 and 15, where the second is a name in brackets that may hold anything.
fn parse(stat: &str) -> Option<Duration> {
    let mut ticks = stat.rsplit_once(") ")?.1.split(' ').skip(11).map(|field| field.parse::<u32>().ok());
    Some(TICK * (ticks.next()?? + ticks.next()??))
}

#[test]
fn user_and_system_time_are_added() {
    let stat = "7 (a) b) S 1 7 7 0 -1 4194304 101 102 103 104 250 70 1000 2000 20 0 9";
    assert_eq!(parse(stat), Some(Duration::from_millis(3200)));
}
