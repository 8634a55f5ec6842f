apiVersion: 1
datasources:
  - name: Sudestada's Prometheus
    uid: sudestada-prometheus
    type: prometheus
    access: proxy
    url: $PROMETHEUS_URL
    jsonData: { timeInterval: 30s }
