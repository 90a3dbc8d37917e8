apiVersion: apps/v1
kind: Deployment
metadata:
  name: SERVICE
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app.kubernetes.io/name: SERVICE }
  template:
    metadata:
      labels: { app.kubernetes.io/name: SERVICE }
    spec:
      # Otherwise Kubernetes sets USERS_PORT, say, to the Service's address.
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
            matchLabels: { app.kubernetes.io/name: SERVICE }
      initContainers:
        - name: migrate
          image: tybatis/SERVICE
          args: [migrate]
          # Each key of the Secret is a variable, and wins over the shared ones.
          envFrom: &variables
            - configMapRef: { name: services }
            - secretRef: { name: SERVICE }
          resources: &resources
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext: &restricted
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
      containers:
        - name: SERVICE
          image: tybatis/SERVICE
          ports:
            - { name: http, containerPort: 0 }
          envFrom: *variables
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
