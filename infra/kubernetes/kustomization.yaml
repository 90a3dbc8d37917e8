# MySQL, Redis, the ingress and a Secret for each service are yours to supply. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources: [users, orders, roles]

images:
  - { name: tybatis/users, newName: registry.example/tybatis/users, newTag: 0.1.0 }
  - { name: tybatis/orders, newName: registry.example/tybatis/orders, newTag: 0.1.0 }
  - { name: tybatis/roles, newName: registry.example/tybatis/roles, newTag: 0.1.0 }

# Its name gets a hash of its content, so a change here replaces the pods.
configMapGenerator:
  - name: services
    literals:
      - USERS_URL=http://users:3001
      - ORDERS_URL=http://orders:3002
      - ROLES_URL=http://roles:3003
      - MIGRATE_ON_START=false
      - SHUTDOWN_DELAY_MS=5000
