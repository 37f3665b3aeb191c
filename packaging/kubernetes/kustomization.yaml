# kubectl apply --kustomize packaging/kubernetes
#
# These manifests have been checked against Kubernetes' schemas. They have not run on a cluster: see docs/install.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - network.yaml
  - statefulset.yaml
# Its name gets a hash of the files, so a change to any replaces the pods, one at a time.
configMapGenerator:
  - name: iwf
    files:
      - iwf.toml
      - networks.csv
      - identities.csv
images:
  - name: iwf
    newName: registry.example.org/iwf
    newTag: 0.1.0
