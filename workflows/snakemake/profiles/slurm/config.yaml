executor: slurm
jobs: 200
retries: 2
rerun-incomplete: true
latency-wait: 60
default-resources:
  runtime: 240
  mem_mb: 2048
