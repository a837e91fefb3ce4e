# One sweep as a RayJob, for KubeRay 1.6 or later. Cache, results and MLflow's database stay on the
# claim of volume.yaml, which outlives the job.
#
# KubeRay never runs a finished job again, so `kubectl apply` would do nothing. To resume or repeat:
#   kubectl replace --force --filename rayjob.yaml
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: mec-sweep
spec:
  entrypoint: >-
    mec-job experiment=paper
    cache_dir=/data/cache output_dir=/data/paper tracking.uri=sqlite:////data/mlflow.db
  backoffLimit: 2
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"
        disable-usage-stats: "true"
      template:
        spec:
          securityContext:
            fsGroup: 1000
          containers:
            - name: head
              image: mec-experiments:0.5.0
              # A starting head probes cloud metadata addresses. A closed port as the proxy stops
              # that, and mec-job lifts it for the sweep. Name a site's own proxy in HTTP_PROXY
              # and HTTPS_PROXY, in capitals: the sweep then downloads through it.
              env:
                - name: POD_IP
                  valueFrom:
                    fieldRef:
                      fieldPath: status.podIP
                - name: http_proxy
                  value: http://127.0.0.1:9
                - name: https_proxy
                  value: http://127.0.0.1:9
                - name: no_proxy
                  value: 127.0.0.1,localhost,$(POD_IP),.svc,.cluster.local
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - name: data
                  mountPath: /data
          volumes:
            - name: data
              persistentVolumeClaim:
                claimName: mec-experiments
    workerGroupSpecs:
      - groupName: workers
        replicas: 4
        minReplicas: 4
        maxReplicas: 4
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: mec-experiments:0.5.0
                resources:
                  requests: {cpu: "8", memory: 16Gi}
                  limits: {cpu: "8", memory: 16Gi}
