apiVersion: apps/v1
kind: Deployment
metadata:
  name: orders
spec:
  template:
    spec:
      initContainers:
        - name: migrate
          env: &databases
            - name: ORDERS_DATABASE_URL
              valueFrom: { secretKeyRef: { name: orders, key: ORDERS_DATABASE_URL } }
            - name: CATALOG_DATABASE_URL
              valueFrom: { secretKeyRef: { name: orders, key: CATALOG_DATABASE_URL } }
      containers:
        - name: orders
          env: *databases
