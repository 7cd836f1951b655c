framework: [cloudformation]
skip-download: true
compact: true
quiet: true
skip-check:
  # Reserved concurrency. A new account has too little to reserve any; the route throttles cap the load.
  - CKV_AWS_115
  # Dead-letter queues serve asynchronous calls, and the gateway's are synchronous.
  - CKV_AWS_116
  # A KMS key for the queues. They are encrypted under SQS's own, and carry only random names.
  - CKV_AWS_27
  # A VPC would have nothing in it: the functions call only public AWS endpoints, over TLS.
  - CKV_AWS_117
  # A customer-managed KMS key for the tables (119), the secret (149), the logs (158) and the
  # variables (173). All four are encrypted at rest under AWS's keys; items are sealed before they
  # are stored, and logs and variables hold nothing private. One more key is one more to lose.
  - CKV_AWS_119
  - CKV_AWS_149
  - CKV_AWS_158
  - CKV_AWS_173
