//! Finds the system's DPDK, generates the bindings, and compiles the inline functions that they need.

use std::env;
use std::error::Error;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

/// The first release with the `RTE_ETH_` names.
const PACKAGE: &str = "libdpdk >= 21.11";

const ADVICE: &str = "\
The dpdk driver needs DPDK 21.11 or later with its headers, pkg-config, a C compiler and libclang.
    Debian, Ubuntu:  apt-get install libdpdk-dev libclang-dev pkg-config build-essential
    Fedora, RHEL:    dnf install dpdk-devel clang-devel pkgconf gcc
To build with the kernel driver alone:  cargo build --no-default-features";

const FUNCTIONS: &[&str] = &[
    "last_errno|link_is_up|more_wait_than|pool_create|steer_source",
    "rte_eal_(init|has_hugepages)",
    "rte_(strerror|thread_register|thread_unregister|dev_probe|dev_remove|rdtsc|get_tsc_hz)",
    "rte_(mempool_free|mempool_avail_count|ring_count|ring_create|ring_free)",
    "rte_pktmbuf_(alloc_bulk|free_bulk)",
    "rte_eth_(from_rings|macaddr_get|stats_get|allmulticast_enable|[rt]x_queue_setup|[rt]x_burst)",
    "rte_eth_dev_(get_port_by_name|info_get|socket_id|configure|adjust_nb_rx_tx_desc|start|stop|close)",
    // Only for capsule.
    "rte_(socket_count|socket_id|socket_id_by_idx|thread_set_affinity|pktmbuf_free)",
    "rte_eth_(allmulticast_disable|promiscuous_enable|promiscuous_disable)",
];
const CONSTANTS: &str = "ETH_(RSS|TX_OFFLOAD)_.*|MBUF_.*|RING_F_S[PC]_..Q|RTE_PKTMBUF_HEADROOM|SOCKET_ID_ANY|EEXIST|ENOENT|ENOTSUP|RTE_MBUF_DEFAULT_BUF_SIZE";

fn main() -> ExitCode {
    let Err(cause) = build() else { return ExitCode::SUCCESS };
    eprintln!("{}\n\n{ADVICE}", cause.to_string().trim_end());
    ExitCode::FAILURE
}

fn build() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=wrapper.h");
    println!("cargo::rerun-if-env-changed=PKG_CONFIG_PATH");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut cflags: Vec<_> = pkg_config("--cflags")?.into_iter().filter_map(portable).collect();
    // Without it, the headers leave out thread affinity.
    cflags.push("-D_GNU_SOURCE".into());

    let bindings = bindgen::builder()
        .header("wrapper.h")
        .clang_args(&cflags)
        .allowlist_function(FUNCTIONS.join("|"))
        .allowlist_var(CONSTANTS)
        .opaque_type("rte_(mbuf|mempool_cache|memzone|ring|device)")
        .derive_default(true)
        .prepend_enum_name(false)
        .generate_comments(false)
        .layout_tests(false)
        .wrap_static_fns(true)
        .wrap_static_fns_path(out.join("inline"));
    // bindgen panics where it finds no libclang.
    let bindings = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| bindings.generate()));
    bindings.map_err(|_| "libclang could not be loaded")??.write_to_file(out.join("bindings.rs"))?;

    let mut inline = cc::Build::new();
    inline.file(out.join("inline.c")).include(".").flags(&cflags).opt_level(3).warnings(false);
    inline.try_compile("dpdk_inline")?;

    for directory in pkg_config("--libs-only-L")? {
        println!("cargo::rustc-link-search=native={}", directory.trim_start_matches("-L"));
    }
    // The EAL loads the drivers, but net_ring is also called by name.
    for library in ["net_ring", "ethdev", "mbuf", "mempool", "ring", "eal"] {
        println!("cargo::rustc-link-lib=rte_{library}");
    }
    Ok(())
}

fn pkg_config(query: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let program = env::var("PKG_CONFIG").unwrap_or_else(|_| "pkg-config".into());
    let output = Command::new(&program).args([query, PACKAGE]).output().map_err(|why| format!("{program}: {why}"))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?.split_whitespace().map(str::to_owned).collect())
}

/// A DPDK built from source asks for the CPU that built it. The least that its headers need keeps the binary portable.
fn portable(flag: String) -> Option<String> {
    match flag.as_str() {
        "-march=native" | "-mcpu=native" => {
            env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64").then(|| "-march=corei7".into())
        }
        _ => Some(flag),
    }
}
