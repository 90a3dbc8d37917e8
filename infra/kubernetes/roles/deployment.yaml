apiVersion: apps/v1
kind: Deployment
metadata:
  name: roles
spec:
  template:
    spec:
      initContainers:
        - name: migrate
          env: &databases
            - name: ROLES_DATABASE_URL
              valueFrom: { secretKeyRef: { name: roles, key: ROLES_DATABASE_URL } }
      containers:
        - name: roles
          env: *databases
