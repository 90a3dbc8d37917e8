# What all the services share. Each gives its own Service, whose name and port take the place of SERVICE and 0.
# It is a component because a plain base cannot read the resources of the folder that uses it.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources: [deployment.yaml, disruption-budget.yaml]

replacements:
  - source: { kind: Service, fieldPath: 'spec.ports.[name=http].port' }
    targets:
      - select: { kind: Deployment }
        fieldPaths: ['spec.template.spec.containers.0.ports.[name=http].containerPort']
  - source: { kind: Service, fieldPath: metadata.name }
    targets:
      - select: { kind: Deployment }
        fieldPaths:
          - metadata.name
          - spec.selector.matchLabels.[app.kubernetes.io/name]
          - spec.template.metadata.labels.[app.kubernetes.io/name]
          - spec.template.spec.topologySpreadConstraints.0.labelSelector.matchLabels.[app.kubernetes.io/name]
          - spec.template.spec.containers.0.name
          - spec.template.spec.initContainers.0.envFrom.1.secretRef.name
          - spec.template.spec.containers.0.envFrom.1.secretRef.name
      - select: { kind: Deployment }
        fieldPaths: [spec.template.spec.initContainers.0.image, spec.template.spec.containers.0.image]
        options: { delimiter: /, index: 1 }
      - select: { kind: PodDisruptionBudget }
        fieldPaths:
          - metadata.name
          - spec.selector.matchLabels.[app.kubernetes.io/name]
