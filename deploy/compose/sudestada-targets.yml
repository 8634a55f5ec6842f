- targets: ["daemon:8750"]
  labels: { centre: main }
