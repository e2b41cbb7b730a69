server:
  port: 8080
  requestsPerMinute: 600
log:
  level: debug
privacy:
  retentionDays: 365
features:
  - search
  - debug-panel
