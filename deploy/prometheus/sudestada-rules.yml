# Every daemon exports the whole store's metrics, so rules take the `max` or `min` of a centre and never a sum.
# On made-up data the severity is `synthetic`. A template looks that up, as a join could drop the alert.
groups:
  - name: sudestada-processes
    rules:
      - alert: SudestadaDown
        expr: max by (centre) (up{job="sudestada"}) unless max by (centre) (sudestada_info)
        for: 3m
        labels: &critical
          severity: >-
            {{ if printf "sudestada_info{centre=%q, synthetic='true'}" $labels.centre | query -}}
            synthetic{{ else }}critical{{ end }}
        annotations:
          summary: "No daemon gives metrics. It is down, or cannot read its database"
          runbook: docs/runbook.md#sudestadadown

      - alert: SudestadaNotScraped
        expr: absent(up{job="sudestada"})
        for: 5m
        labels: *critical
        annotations:
          summary: "Prometheus has no Sudestada to watch"
          runbook: docs/runbook.md#sudestadanotscraped

      - alert: SudestadaNoLeader
        expr: max by (centre) (sudestada_leaders) == 0
        for: 3m
        labels: *critical
        annotations:
          summary: "No daemon leads, so nothing is fetched or scheduled"
          runbook: docs/runbook.md#sudestadanoleader

      - alert: SudestadaStageFailing
        expr: max by (centre, role) (sudestada_stages_failing) > 0
        for: 10m
        labels: *critical
        annotations:
          summary: "A stage of a {{ $labels.role }} keeps failing"
          runbook: docs/runbook.md#sudestadastagefailing

      - alert: SudestadaDaemonDown
        expr: up{job="sudestada"} == 0 and on (centre) sudestada_info
        for: 10m
        labels: &warning
          severity: >-
            {{ if printf "sudestada_info{centre=%q, synthetic='true'}" $labels.centre | query -}}
            synthetic{{ else }}warning{{ end }}
        annotations:
          summary: "{{ $labels.instance }} gives no metrics, while another does"
          runbook: docs/runbook.md#sudestadadaemondown

      - alert: SudestadaRestarting
        expr: changes(process_start_time_seconds{job="sudestada"}[30m]) >= 3
        labels: *warning
        annotations:
          summary: "{{ $labels.instance }} has started three times or more in half an hour"
          runbook: docs/runbook.md#sudestadarestarting

      - alert: SudestadaWorkerLost
        expr: |
          max by (centre) (sudestada_processes{role="worker"})
          < max by (centre) (quantile_over_time(0.5, sudestada_processes{role="worker"}[1d]))
        for: 10m
        labels: *warning
        annotations:
          summary: "There are fewer workers than for most of the last day"
          runbook: docs/runbook.md#sudestadaworkerlost

      - alert: SudestadaReloadRefused
        expr: max by (centre, role) (sudestada_reloads_refused) > 0
        for: 5m
        labels: *warning
        annotations:
          summary: "A {{ $labels.role }} refused the new configuration and keeps its old one"
          runbook: docs/runbook.md#sudestadareloadrefused

  - name: sudestada-disk
    rules:
      - alert: SudestadaDiskFull
        expr: max by (centre) (sudestada_alerts{name="low_disk"}) > 0 or min by (centre) (sudestada_disk_free_bytes) < 200 * 2^20
        for: 2m
        labels: *critical
        annotations:
          summary: "The disk is full, so no new data are taken in"
          runbook: docs/runbook.md#sudestadadiskfull

      - alert: SudestadaDiskFilling
        expr: |
          sudestada_disk_free_bytes < 5 * 2^30
          or (predict_linear(sudestada_disk_free_bytes[1d], 3 * 86400) < 0 and sudestada_disk_free_bytes offset 1d)
        for: 30m
        labels: *warning
        annotations:
          summary: "The disk of {{ $labels.instance }} has under 5 GiB free, or will be full in three days"
          runbook: docs/runbook.md#sudestadadiskfilling

      - alert: SudestadaBackupOld
        expr: time() - max by (centre) (sudestada_last_backup_timestamp_seconds) > 50 * 3600
        for: 10m
        labels: *warning
        annotations:
          summary: "The last backup is over two days old"
          runbook: docs/runbook.md#sudestadabackupold

      - alert: SudestadaBrokerDown
        expr: min by (centre) (sudestada_queue_up) == 0
        for: 5m
        labels: *critical
        annotations:
          summary: "The broker cannot be reached, so nothing new is decoded or published"
          runbook: docs/runbook.md#sudestadabrokerdown

      - alert: SudestadaEventsStuck
        expr: max by (centre) (sudestada_outbox_age_seconds) > 600
        for: 5m
        labels: *critical
        annotations:
          summary: "Events have waited over ten minutes to go out"
          runbook: docs/runbook.md#sudestadaeventsstuck

      - alert: SudestadaQueueBacklog
        expr: max by (centre, queue) (sudestada_queue_depth) > 500
        for: 30m
        labels: *warning
        annotations:
          summary: "Queue {{ $labels.queue }} has held over 500 messages for half an hour"
          runbook: docs/runbook.md#sudestadaqueuebacklog

      - alert: SudestadaDeadMessages
        expr: max by (centre, queue) (sudestada_queue_dead) > 0
        for: 5m
        labels: *warning
        annotations:
          summary: "Queue {{ $labels.queue }} has set messages aside after all their tries"
          runbook: docs/runbook.md#sudestadadeadmessages

  - name: sudestada-feeds
    rules:
      - alert: SudestadaFeedFailing
        expr: max by (centre, feed) (sudestada_feed_up) == 0
        for: 30m
        labels: *warning
        annotations:
          summary: "{{ $labels.feed }} has given errors for half an hour"
          runbook: docs/runbook.md#sudestadafeedfailing

      - alert: SudestadaFeedSilent
        expr: max by (centre, feed) (sudestada_feed_silent) == 1
        for: 5m
        labels: *warning
        annotations:
          summary: "Feed {{ $labels.feed }} has brought nothing good for longer than it may"
          runbook: docs/runbook.md#sudestadafeedsilent

      - alert: SudestadaQuarantineGrowing
        expr: max by (centre, feed) (sudestada_items_quarantined - min_over_time(sudestada_items_quarantined[1d])) > 0
        for: 30m
        labels: *warning
        annotations:
          summary: "Feed {{ $labels.feed }} has brought items that cannot be read"
          runbook: docs/runbook.md#sudestadaquarantinegrowing

      - alert: SudestadaBadReports
        expr: |
          max by (centre, feed) (
            increase(sudestada_reports_flagged_total[6h]) + increase(sudestada_reports_rejected_total[6h])
            > 20 + 0.25 * (increase(sudestada_reports_total[6h]) + increase(sudestada_reports_rejected_total[6h]))
          )
        for: 30m
        labels: *warning
        annotations:
          summary: "Over a quarter of the reports of feed {{ $labels.feed }} are flagged or unreadable"
          runbook: docs/runbook.md#sudestadabadreports

  - name: sudestada-products
    rules:
      # Six hours to the next cycle, its wait_hours of 5.5, and time to run. A store with no cycle yet gives 0.
      - alert: SudestadaWaveCycleLate
        expr: time() - max by (centre) (sudestada_last_cycle_timestamp_seconds{product="waves"}) > 13 * 3600
        for: 10m
        labels: *critical
        annotations:
          summary: "There is no wave forecast from a cycle of the last 13 hours"
          runbook: docs/runbook.md#sudestadawavecyclelate

      - alert: SudestadaWaveDegraded
        expr: max by (centre) (sudestada_alerts{origin="waves", name="degraded"}) > 0
        for: 5m
        labels: *warning
        annotations:
          summary: "The wave forecast ran on old or incomplete inputs"
          runbook: docs/runbook.md#sudestadawavedegraded

      - alert: SudestadaJobFailed
        expr: max by (centre, product) (increase(sudestada_jobs_failed_total[6h])) > 0
        labels: *critical
        annotations:
          summary: "A {{ $labels.product }} job has failed in the last six hours"
          runbook: docs/runbook.md#sudestadajobfailed

      - alert: SudestadaJobExpired
        expr: max by (centre, product) (increase(sudestada_jobs_expired_total[6h])) > 0
        labels: *warning
        annotations:
          summary: "The inputs of a {{ $labels.product }} job did not come by its deadline"
          runbook: docs/runbook.md#sudestadajobexpired

      - alert: SudestadaJobOverdue
        expr: max by (centre, product) (sudestada_job_overdue_seconds) > 3600
        for: 5m
        labels: *warning
        annotations:
          summary: "A {{ $labels.product }} job has waited over an hour for a worker"
          runbook: docs/runbook.md#sudestadajoboverdue

      - alert: SudestadaWaveSkillFalling
        expr: max by (centre) (sudestada_alerts{name="falling_skill"}) > 0
        for: 30m
        labels: *warning
        annotations:
          summary: "The wave forecast's error has grown in the last days"
          runbook: docs/runbook.md#sudestadawaveskillfalling

      - alert: SudestadaSensorDrifting
        expr: max by (centre) (sudestada_alerts{name="drifting_sensor"}) > 0
        for: 30m
        labels: *warning
        annotations:
          summary: "A buoy or altimeter has drifted against the wave model"
          runbook: docs/runbook.md#sudestadasensordrifting

      - alert: SudestadaProductAlert
        expr: |
          max by (centre, origin, name) (
            sudestada_alerts{name!~"low_disk|dead_messages|feed_silent|degraded|falling_skill|drifting_sensor", origin!="ducts"}
            or sudestada_alerts{name="degraded", origin!="waves"}
          ) > 0
        for: 5m
        labels: *warning
        annotations:
          summary: "{{ $labels.origin }} has raised the alert {{ $labels.name }}"
          runbook: docs/runbook.md#sudestadaproductalert
