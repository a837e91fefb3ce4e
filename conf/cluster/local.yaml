# A Ray of our own on loopback, whatever RAY_ADDRESS says.
kind: local
cpus: null
retries: 3
