# The cluster at RAY_ADDRESS if that is set, else this machine: with Ray, or without for short work.
cpus: null
address: ${oc.env:RAY_ADDRESS,null}
retries: 3
patience: 600
