apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: SERVICE
spec:
  maxUnavailable: 1
  # While a database is away no pod is ready, which must not keep a node from draining.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: SERVICE }
