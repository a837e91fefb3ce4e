# A pod on the volume, for when the job's cluster is gone. Its MLflow UI listens on loopback alone.
#   kubectl cp mec-results:/data/paper paper
#   kubectl port-forward mec-results 5000
apiVersion: v1
kind: Pod
metadata:
  name: mec-results
spec:
  securityContext:
    fsGroup: 1000
  containers:
    - name: results
      image: mec-experiments:0.5.0
      command: [python, -m, mec_experiments.cli.ui, "5000"]
      env:
        - name: MLFLOW_TRACKING_URI
          value: sqlite:////data/mlflow.db
      resources:
        requests: {cpu: 500m, memory: 2Gi}
      volumeMounts:
        - name: data
          mountPath: /data
  volumes:
    - name: data
      persistentVolumeClaim:
        claimName: mec-experiments
