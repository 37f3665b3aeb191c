# promtool test rules alerts.test.yml
rule_files:
  - alerts.yml

tests:
  - name: one missed scrape is no outage
    interval: 1m
    input_series:
      - { series: 'up{job="iwf",instance="a"}', values: 1 0 1 0x5 }
      - { series: 'up{job="node",instance="b"}', values: 0x9 }
    alert_rule_test:
      - { alertname: IwfDown, eval_time: 1m }
      - alertname: IwfDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: iwf, instance: a, severity: critical }
            exp_annotations:
              summary: "a is not running, or a worker of it does not answer."

  - name: one link is enough, and a draining gateway needs none
    interval: 1m
    input_series:
      - { series: 'iwf_link_up{instance="a",link="x"}', values: 0x9 }
      - { series: 'iwf_link_up{instance="a",link="y"}', values: 1x3 0x5 }
      - { series: 'iwf_draining{instance="a"}', values: 0x9 }
      - { series: 'iwf_link_up{instance="b",link="x"}', values: 0x9 }
      - { series: 'iwf_draining{instance="b"}', values: 1x9 }
    alert_rule_test:
      - { alertname: IwfNoLink, eval_time: 3m }
      - alertname: IwfNoLink
        eval_time: 6m
        exp_alerts:
          - exp_labels: { instance: a, severity: critical }
            exp_annotations:
              summary: "a has no active M3UA link."

  - name: a blocked link is meant to be down
    interval: 1m
    input_series:
      - { series: 'iwf_link_up{link="x"}', values: 0x9 }
      - { series: 'iwf_link_blocked{link="x"}', values: 0x9 }
      - { series: 'iwf_link_up{link="y"}', values: 0x9 }
      - { series: 'iwf_link_blocked{link="y"}', values: 1x9 }
    alert_rule_test:
      - { alertname: IwfLinkDown, eval_time: 4m }
      - alertname: IwfLinkDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: { link: x, severity: warning }
            exp_annotations:
              summary: "The link x is not active, and nobody has blocked it."

  - name: a peer has time to reconnect
    interval: 1m
    input_series:
      - { series: 'iwf_peer_up{peer="mme"}', values: 0x9 }
      - { series: 'iwf_peer_up{peer="hss"}', values: 0x3 1x5 }
    alert_rule_test:
      - { alertname: IwfPeerDown, eval_time: 4m }
      - alertname: IwfPeerDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: { peer: mme, severity: warning }
            exp_annotations:
              summary: "The peer mme is down. `iwf ctl peers` says why."

  - name: only an inactive path counts
    interval: 1m
    input_series:
      - { series: 'iwf_link_paths{link="x",state="active"}', values: 1x9 }
      - { series: 'iwf_link_paths{link="x",state="inactive"}', values: 1x9 }
      - { series: 'iwf_peer_paths{peer="mme",state="inactive"}', values: 0x9 }
    alert_rule_test:
      - { alertname: IwfPathDown, eval_time: 4m }
      - alertname: IwfPathDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: { link: x, state: inactive, severity: warning }
            exp_annotations:
              summary: "An SCTP path of x does not answer. See `iwf ctl paths`."

  - name: the far end's refusals are no failure of the gateway
    interval: 1m
    input_series:
      - { series: 'iwf_transactions_total{procedure="PURGE_UE",result="success"}', values: 0+90x20 }
      - { series: 'iwf_transactions_total{procedure="PURGE_UE",result="timeout"}', values: 0+10x20 }
      - { series: 'iwf_transactions_total{procedure="NOTIFY",result="map_error"}', values: 0+90x20 }
      - { series: 'iwf_transactions_total{procedure="NOTIFY",result="timeout"}', values: 0+1x20 }
    alert_rule_test:
      - { alertname: IwfTransactionsFailing, eval_time: 4m }
      - alertname: IwfTransactionsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: { procedure: PURGE_UE, severity: critical }
            exp_annotations:
              summary: "10% of PURGE_UE fail. `iwf top` has the causes."

  - name: a network with hardly any traffic is left alone
    interval: 1m
    input_series:
      - { series: 'iwf_network_transactions_total{network="A",result="success"}', values: 0+25x20 }
      - { series: 'iwf_network_transactions_total{network="A",result="failure"}', values: 0+75x20 }
      - { series: 'iwf_network_transactions_total{network="B",result="failure"}', values: 0+1x20 }
    alert_rule_test:
      - { alertname: IwfNetworkFailing, eval_time: 9m }
      - alertname: IwfNetworkFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: { network: A, severity: warning }
            exp_annotations:
              summary: "75% of the transactions with A fail."

  - name: the slowest hundredth decides
    interval: 1m
    input_series:
      - { series: 'iwf_transaction_duration_seconds_bucket{procedure="PURGE_UE",le="2.5"}', values: 0+980x20 }
      - { series: 'iwf_transaction_duration_seconds_bucket{procedure="PURGE_UE",le="5"}', values: 0+1000x20 }
      - { series: 'iwf_transaction_duration_seconds_bucket{procedure="PURGE_UE",le="+Inf"}', values: 0+1000x20 }
      - { series: 'iwf_transaction_duration_seconds_bucket{procedure="NOTIFY",le="2.5"}', values: 0+995x20 }
      - { series: 'iwf_transaction_duration_seconds_bucket{procedure="NOTIFY",le="5"}', values: 0+1000x20 }
      - { series: 'iwf_transaction_duration_seconds_bucket{procedure="NOTIFY",le="+Inf"}', values: 0+1000x20 }
    alert_rule_test:
      - { alertname: IwfSlow, eval_time: 9m }
      - alertname: IwfSlow
        eval_time: 15m
        exp_alerts:
          - exp_labels: { procedure: PURGE_UE, severity: warning }
            exp_annotations:
              summary: "One PURGE_UE in a hundred takes over 2.5 s."

  - name: one burst of refusals passes
    interval: 1m
    input_series:
      - { series: 'iwf_events_total{group="failure",name="table_full"}', values: 0+5x20 }
      - { series: 'iwf_events_total{group="failure",name="rate_limited"}', values: 0x7 9x12 }
    alert_rule_test:
      - { alertname: IwfBusy, eval_time: 4m }
      - alertname: IwfBusy
        eval_time: 9m
        exp_alerts:
          - exp_labels: { group: failure, name: table_full, severity: warning }
            exp_annotations:
              summary: "Requests are refused as busy: table_full."

  - name: each worker is looked at alone
    interval: 1m
    input_series:
      - { series: 'iwf_worker_busy_seconds_total{worker="0"}', values: 0+30x20 }
      - { series: 'iwf_worker_busy_seconds_total{worker="1"}', values: 0+57x20 }
    alert_rule_test:
      - { alertname: IwfWorkerSaturated, eval_time: 9m }
      - alertname: IwfWorkerSaturated
        eval_time: 18m
        exp_alerts:
          - exp_labels: { worker: 1, severity: warning }
            exp_annotations:
              summary: "Worker 1 is 95% busy."

  - name: frames for other hosts are no loss
    interval: 1m
    input_series:
      - { series: 'iwf_events_total{group="transport",name="rx_drop_card_queue_full"}', values: 0+5x20 }
      - { series: 'iwf_events_total{group="transport",name="rx_drop_other_mac"}', values: 0+5x20 }
    alert_rule_test:
      - { alertname: IwfDroppingFrames, eval_time: 4m }
      - alertname: IwfDroppingFrames
        eval_time: 9m
        exp_alerts:
          - exp_labels: { group: transport, name: rx_drop_card_queue_full, severity: warning }
            exp_annotations:
              summary: "Frames are lost for want of room: rx_drop_card_queue_full."

  - name: a single refusal is told at once
    interval: 1m
    input_series:
      - { series: 'iwf_events_total{group="failure",name="pool_empty"}', values: 0x3 1x9 }
    alert_rule_test:
      - { alertname: IwfNoNumberForNode, eval_time: 3m }
      - alertname: IwfNoNumberForNode
        eval_time: 4m
        exp_alerts:
          - exp_labels: { group: failure, name: pool_empty, severity: warning }
            exp_annotations:
              summary: "A Diameter node could not be given an SS7 number: pool_empty."

  - name: a refused reload is told for a quarter of an hour
    interval: 1m
    input_series:
      - { series: 'iwf_reloads_total{result="failure"}', values: 0 1x30 }
      - { series: 'iwf_reloads_total{result="success"}', values: 0+1x30 }
    alert_rule_test:
      - { alertname: IwfReloadRefused, eval_time: 20m }
      - alertname: IwfReloadRefused
        eval_time: 2m
        exp_alerts:
          - exp_labels: { result: failure, severity: warning }
            exp_annotations:
              summary: "A reload was refused, and the old configuration stays. The log has the mistakes."
