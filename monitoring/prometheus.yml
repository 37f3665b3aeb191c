# The least that Prometheus needs to watch gateways. The alerts and the dashboard expect the job's name to be iwf.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: iwf
    static_configs:
      - targets: ["127.0.0.1:9464"]
