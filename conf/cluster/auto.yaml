# The cluster at RAY_ADDRESS if that is set, else a Ray of our own on this machine.
cpus: null
address: ${oc.env:RAY_ADDRESS,null}
retries: 3
