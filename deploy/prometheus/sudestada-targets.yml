# Every daemon, leading or standing by. Those that share a store must share a `centre`, and no others may.
- targets: ["127.0.0.1:8750"]
  labels: { centre: main }
