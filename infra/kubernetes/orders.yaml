apiVersion: apps/v1
kind: Deployment
metadata:
  name: orders
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app.kubernetes.io/name: orders }
  template:
    metadata:
      labels: { app.kubernetes.io/name: orders }
    spec:
      # Otherwise Kubernetes sets ORDERS_PORT to the Service's address.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # Longer than SHUTDOWN_DELAY_MS and the 20 seconds that requests in flight are given.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: orders }
      initContainers:
        - name: migrate
          image: tybatis/orders
          args: [migrate]
          env:
            - name: ORDERS_DATABASE_URL
              valueFrom: { secretKeyRef: { name: orders, key: ORDERS_DATABASE_URL } }
            - name: CATALOG_DATABASE_URL
              valueFrom: { secretKeyRef: { name: orders, key: CATALOG_DATABASE_URL } }
          resources: &resources
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext: &restricted
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      containers:
        - name: orders
          image: tybatis/orders
          ports:
            - { name: http, containerPort: 3002 }
          envFrom:
            - configMapRef: { name: services }
          env:
            - name: ORDERS_DATABASE_URL
              valueFrom: { secretKeyRef: { name: orders, key: ORDERS_DATABASE_URL } }
            - name: CATALOG_DATABASE_URL
              valueFrom: { secretKeyRef: { name: orders, key: CATALOG_DATABASE_URL } }
            - name: REDIS_URL
              valueFrom: { secretKeyRef: { name: orders, key: REDIS_URL } }
            - name: SCRAPE_TOKEN
              valueFrom: { secretKeyRef: { name: orders, key: SCRAPE_TOKEN, optional: true } }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 2
          resources: *resources
          securityContext: *restricted
---
apiVersion: v1
kind: Service
metadata:
  name: orders
spec:
  selector: { app.kubernetes.io/name: orders }
  ports:
    - { name: http, port: 3002, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: orders
spec:
  maxUnavailable: 1
  # While a database is away no pod is ready, which must not keep a node from draining.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: orders }
