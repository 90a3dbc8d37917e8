apiVersion: apps/v1
kind: Deployment
metadata:
  name: roles
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app.kubernetes.io/name: roles }
  template:
    metadata:
      labels: { app.kubernetes.io/name: roles }
    spec:
      # Otherwise Kubernetes sets ROLES_PORT to the Service's address.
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
            matchLabels: { app.kubernetes.io/name: roles }
      initContainers:
        - name: migrate
          image: tybatis/roles
          args: [migrate]
          env:
            - name: ROLES_DATABASE_URL
              valueFrom: { secretKeyRef: { name: roles, key: ROLES_DATABASE_URL } }
          resources: &resources
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext: &restricted
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      containers:
        - name: roles
          image: tybatis/roles
          ports:
            - { name: http, containerPort: 3003 }
          envFrom:
            - configMapRef: { name: services }
          env:
            - name: ROLES_DATABASE_URL
              valueFrom: { secretKeyRef: { name: roles, key: ROLES_DATABASE_URL } }
            - name: REDIS_URL
              valueFrom: { secretKeyRef: { name: roles, key: REDIS_URL } }
            - name: SCRAPE_TOKEN
              valueFrom: { secretKeyRef: { name: roles, key: SCRAPE_TOKEN, optional: true } }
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
  name: roles
spec:
  selector: { app.kubernetes.io/name: roles }
  ports:
    - { name: http, port: 3003, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: roles
spec:
  maxUnavailable: 1
  # While a database is away no pod is ready, which must not keep a node from draining.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: roles }
