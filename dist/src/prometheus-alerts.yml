# Prometheus alert rules for the meters of Eventweaver's metrics=on. Name this file under rule_files,
# and set the thresholds to suit your listeners.
groups:
  - name: eventweaver
    rules:
      # Instances that share an outbox table report the same rows, so these two take the maximum.
      - alert: EventweaverDeadLetters
        expr: max by (job, eventweaver_listener) (eventweaver_outbox_dead) > 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.eventweaver_listener }} has {{ $value }} dead letters"
          description: "Find the cause with: eventweaver outbox PID list --summary. Then retry or discard them."

      - alert: EventweaverBacklogAgeing
        expr: max by (job, eventweaver_listener) (eventweaver_outbox_age_seconds) > 300
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "A delivery to {{ $labels.eventweaver_listener }} has waited for {{ $value | humanizeDuration }}"
          description: "The listener fails, hangs or is too slow. See: eventweaver outbox PID list."

      # A counter appears with its first refusal, which increase() cannot see.
      - alert: EventweaverRefusals
        expr: >
          increase(eventweaver_outbox_refusals_total[10m]) > 0
          or (eventweaver_outbox_refusals_total unless eventweaver_outbox_refusals_total offset 10m)
        labels:
          severity: warning
        annotations:
          summary: "Events for {{ $labels.eventweaver_listener }} are not stored, for a reason of the kind {{ $labels.eventweaver_reason }}"
          description: "The listener runs as written, and a crash may lose its events. The reason is in: eventweaver listeners PID."

      # A full queue's depth dips each time that a delivery ends.
      - alert: EventweaverQueueFull
        expr: eventweaver_queue_depth >= 0.9 * eventweaver_queue_capacity
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "The queue of {{ $labels.eventweaver_listener }} is full, so its publishers are held up"
          description: "The listener hangs or is too slow. See: eventweaver top PID."
