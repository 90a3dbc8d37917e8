# Hashing passwords takes more CPU and memory than the base allows.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: users
spec:
  template:
    spec:
      containers:
        - name: users
          resources:
            requests: { cpu: 500m, memory: 384Mi }
            limits: { memory: 768Mi }
