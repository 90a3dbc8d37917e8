apiVersion: v1
kind: Service
metadata:
  name: users
spec:
  selector: { app.kubernetes.io/name: users }
  ports:
    - { name: http, port: 3001, targetPort: http }
