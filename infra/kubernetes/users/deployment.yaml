apiVersion: apps/v1
kind: Deployment
metadata:
  name: users
spec:
  template:
    spec:
      initContainers:
        - name: migrate
          env:
            - name: USERS_DATABASE_URL
              valueFrom: { secretKeyRef: { name: users, key: USERS_DATABASE_URL } }
          resources: &resources
            requests: { cpu: 500m, memory: 384Mi }
            limits: { memory: 768Mi }
      containers:
        - name: users
          env:
            - name: USERS_DATABASE_URL
              valueFrom: { secretKeyRef: { name: users, key: USERS_DATABASE_URL } }
            # The base's, named to keep their place: a new order would replace the pods.
            - name: REDIS_URL
            - name: SCRAPE_TOKEN
            - name: SIGNING_KEY
              valueFrom: { secretKeyRef: { name: users, key: SIGNING_KEY } }
            - name: ADMIN_PASSWORD
              valueFrom: { secretKeyRef: { name: users, key: ADMIN_PASSWORD, optional: true } }
          resources: *resources
