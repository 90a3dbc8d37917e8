apiVersion: v1
kind: Service
metadata:
  name: roles
spec:
  selector: { app.kubernetes.io/name: roles }
  ports:
    - { name: http, port: 3003, targetPort: http }
