groups:
  - name: iwf
    rules:
      - alert: IwfDown
        expr: up{job="iwf"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} is not running, or a worker of it does not answer."

      - alert: IwfNoLink
        expr: max without (link) (iwf_link_up) == 0 unless iwf_draining == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} has no active M3UA link."

      - alert: IwfLinkDown
        expr: iwf_link_up == 0 unless iwf_link_blocked == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The link {{ $labels.link }} is not active, and nobody has blocked it."

      - alert: IwfPeerDown
        expr: iwf_peer_up == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The peer {{ $labels.peer }} is down. `iwf ctl peers` says why."

      - alert: IwfPathDown
        expr: iwf_link_paths{state="inactive"} > 0 or iwf_peer_paths{state="inactive"} > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "An SCTP path of {{ $labels.link }}{{ $labels.peer }} does not answer. See `iwf ctl paths`."

      # A refusal by the subscriber's own network, such as "user unknown", is an answer that was carried faithfully.
      - alert: IwfTransactionsFailing
        expr: |
          sum without (result) (
            rate(iwf_transactions_total{result!~"success|map_error|diameter_error|no_vectors|no_circuit_service"}[5m])
          ) / sum without (result) (rate(iwf_transactions_total[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of {{ $labels.procedure }} fail. `iwf top` has the causes."

      - alert: IwfNetworkFailing
        expr: |
          sum without (result) (rate(iwf_network_transactions_total{result="failure"}[5m]))
            / (sum without (result) (rate(iwf_network_transactions_total[5m])) > 0.1) > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the transactions with {{ $labels.network }} fail."

      - alert: IwfSlow
        expr: histogram_quantile(0.99, rate(iwf_transaction_duration_seconds_bucket[5m])) > 2.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "One {{ $labels.procedure }} in a hundred takes over 2.5 s."

      - alert: IwfBusy
        expr: |
          rate(iwf_events_total{group="failure",name=~"table_full|memory_full|worker_behind|control_busy|rate_limited|congested"}[2m]) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Requests are refused as busy: {{ $labels.name }}."

      - alert: IwfWorkerSaturated
        expr: rate(iwf_worker_busy_seconds_total[5m]) > 0.9
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Worker {{ $labels.worker }} is {{ $value | humanizePercentage }} busy."

      - alert: IwfDroppingFrames
        expr: |
          rate(iwf_events_total{
            group="transport",
            name=~"rx_drop_card_queue_full|rx_drop_card_no_buffer|tx_drop_port_full|frames_for_stalled_worker"
          }[2m]) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Frames are lost for want of room: {{ $labels.name }}."

      - alert: IwfNoNumberForNode
        expr: increase(iwf_events_total{group="failure",name=~"no_number|pool_empty|store_failed|store_unavailable"}[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "A Diameter node could not be given an SS7 number: {{ $labels.name }}."

      - alert: IwfReloadRefused
        expr: increase(iwf_reloads_total{result="failure"}[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: "A reload was refused, and the old configuration stays. The log has the mistakes."
