/* What the bindings are made from: DPDK's headers, and what bindgen cannot take from them as it stands. */

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include <rte_cycles.h>
#include <rte_dev.h>
#include <rte_eal.h>
#include <rte_errno.h>
#include <rte_eth_ring.h>
#include <rte_ethdev.h>
#include <rte_flow.h>
#include <rte_lcore.h>
#include <rte_mbuf.h>

/* Macros that expand to other macros. */
#define EXPORT(name) static const uint64_t name = RTE_##name
EXPORT(ETH_RSS_IP);
EXPORT(ETH_RSS_SCTP);
EXPORT(ETH_RSS_TCP);
EXPORT(ETH_RSS_UDP);
EXPORT(ETH_TX_OFFLOAD_IPV4_CKSUM);
EXPORT(ETH_TX_OFFLOAD_SCTP_CKSUM);
EXPORT(ETH_TX_OFFLOAD_MBUF_FAST_FREE);
EXPORT(MBUF_F_TX_IPV4);
EXPORT(MBUF_F_TX_IPV6);
EXPORT(MBUF_F_TX_IP_CKSUM);
EXPORT(MBUF_F_TX_SCTP_CKSUM);
EXPORT(MBUF_L2_LEN_OFS);
EXPORT(MBUF_L3_LEN_OFS);

/* Releases wrap the fields of an mbuf in different anonymous unions. By its offset, Rust reaches a field in any of
 * them, and without a call. */
#define FIELD(name, field, type) \
    _Static_assert(sizeof(((struct rte_mbuf *)0)->field) == sizeof(type), #field " is not " #type); \
    static const size_t MBUF_##name = offsetof(struct rte_mbuf, field)
FIELD(BUF_ADDR, buf_addr, uint8_t *);
FIELD(BUF_LEN, buf_len, uint16_t);
FIELD(POOL, pool, struct rte_mempool *);
FIELD(DATA_OFF, data_off, uint16_t);
FIELD(DATA_LEN, data_len, uint16_t);
FIELD(PKT_LEN, pkt_len, uint32_t);
FIELD(OL_FLAGS, ol_flags, uint64_t);
FIELD(TX_OFFLOAD, tx_offload, uint64_t);

/* rte_errno is thread-local. */
static inline int last_errno(void)
{
    return rte_errno;
}

/* The status is a bit field, which releases also place differently. */
static inline int link_is_up(uint16_t port)
{
    struct rte_eth_link link;
    return rte_eth_link_get_nowait(port, &link) == 0 && link.link_status == RTE_ETH_LINK_UP;
}

/* Whether more than so many frames wait in a receive queue. Of the virtual devices, none can tell. */
static inline bool more_wait_than(uint16_t port, uint16_t queue, uint16_t frames)
{
    return rte_eth_rx_descriptor_status(port, queue, frames) == RTE_ETH_RX_DESC_DONE;
}

/* On small pages rte_pktmbuf_pool_create starts every buffer on a new page. They would all compete for the same few sets
 * of the CPU's cache, and net_af_xdp, which takes them to be packed, would lose frames. Buffers that no device reaches
 * by DMA may cross pages. */
static inline struct rte_mempool *pool_create(const char *name, unsigned count, unsigned cache, uint16_t room, int node)
{
    if (rte_eal_has_hugepages() || rte_eal_has_pci())
        return rte_pktmbuf_pool_create(name, count, cache, 0, room, node);
    return rte_mempool_create(name, count, sizeof(struct rte_mbuf) + room, cache, sizeof(struct rte_pktmbuf_pool_private),
        rte_pktmbuf_pool_init, NULL, rte_pktmbuf_init, NULL, node, RTE_MEMPOOL_F_NO_IOVA_CONTIG);
}

/* A flow rule that sends SCTP or TCP from a source address of 4 or 16 octets to a queue. It gives zero, or a negated
 * errno and perhaps the driver's reason. */
static inline int steer_source(uint16_t port, const uint8_t *source, size_t length, bool sctp, uint16_t queue,
    const char **reason)
{
    struct rte_flow_item_ipv4 v4 = {0}, v4_mask = {0};
    struct rte_flow_item_ipv6 v6 = {0}, v6_mask = {0};
    struct rte_flow_item ip = {.type = RTE_FLOW_ITEM_TYPE_IPV4, .spec = &v4, .mask = &v4_mask};
    if (length == 4) {
        memcpy(&v4.hdr.src_addr, source, 4);
        memset(&v4_mask.hdr.src_addr, 0xff, 4);
    } else {
        memcpy(&v6.hdr.src_addr, source, 16);
        memset(&v6_mask.hdr.src_addr, 0xff, 16);
        ip = (struct rte_flow_item){.type = RTE_FLOW_ITEM_TYPE_IPV6, .spec = &v6, .mask = &v6_mask};
    }
    const struct rte_flow_attr ingress = {.ingress = 1};
    const struct rte_flow_item pattern[] = {
        {.type = RTE_FLOW_ITEM_TYPE_ETH},
        ip,
        {.type = sctp ? RTE_FLOW_ITEM_TYPE_SCTP : RTE_FLOW_ITEM_TYPE_TCP},
        {.type = RTE_FLOW_ITEM_TYPE_END},
    };
    const struct rte_flow_action_queue to = {.index = queue};
    const struct rte_flow_action actions[] = {
        {.type = RTE_FLOW_ACTION_TYPE_QUEUE, .conf = &to},
        {.type = RTE_FLOW_ACTION_TYPE_END},
    };
    struct rte_flow_error error = {0};
    if (rte_flow_create(port, &ingress, pattern, actions, &error))
        return 0;
    *reason = error.message;
    return rte_errno > 0 ? -rte_errno : -EINVAL;
}
