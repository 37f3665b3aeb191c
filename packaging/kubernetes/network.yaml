# Signalling: a virtual function for each pod. It has no IPAM, since the gateway takes its addresses from iwf.toml.
apiVersion: k8s.cni.cncf.io/v1
kind: NetworkAttachmentDefinition
metadata:
  name: signalling
  annotations:
    # A pool of the SR-IOV network device plugin, whose functions are bound to vfio-pci.
    k8s.v1.cni.cncf.io/resourceName: intel.com/signalling
spec:
  config: '{"cniVersion": "1.0.0", "name": "signalling", "type": "sriov"}'
---
# Metrics, on the pod network. A pod without a link is the one most worth scraping.
apiVersion: v1
kind: Service
metadata:
  name: iwf
  labels:
    app.kubernetes.io/name: iwf
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: iwf
  ports:
    - name: metrics
      port: 9464
      targetPort: metrics
