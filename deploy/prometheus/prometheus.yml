global:
  scrape_interval: 30s
  evaluation_interval: 30s

rule_files: [sudestada-rules.yml]

scrape_configs:
  - job_name: sudestada  # the rules know it by this name
    scrape_timeout: 25s
    file_sd_configs:
      - files: [sudestada-targets.yml]

# Without an Alertmanager, alerts show in Prometheus and on the dashboard, but reach nobody.
# alerting:
#   alertmanagers:
#     - static_configs:
#         - targets: ["127.0.0.1:9093"]
