apiVersion: 1
providers:
  - name: sudestada
    type: file
    options: { path: /etc/grafana/dashboards }
